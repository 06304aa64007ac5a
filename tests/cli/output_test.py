"""What -o does in a run that meets no fault."""

import os
import random
import shutil
import stat
import subprocess
from pathlib import Path

import pytest

XSIFT = os.environ["XSIFT"]
TOOLS = {"gz": "gzip", "bz2": "bzip2", "xz": "xz", "zst": "zstd"}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def xsift(*words, data=b"<a>1</a>", **streams):
    pipes = dict(stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    return subprocess.run([XSIFT, *words], input=data, timeout=60, **pipes | streams)


def unpacked(suffix, name):
    if not shutil.which(TOOLS[suffix]):
        pytest.skip(f"{TOOLS[suffix]} is not installed")
    return subprocess.run([TOOLS[suffix], "-dc", name], stdout=subprocess.PIPE, check=True).stdout


@pytest.mark.parametrize("suffix", TOOLS)
def test_compressed_bytes_are_standard_and_the_same_on_any_threads(suffix):
    pick = random.Random(1)
    lines = [b"<a>%s</a>\n" % pick.randbytes(500).hex().encode() for _ in range(50)]
    data = b"".join(pick.choices(lines, k=8500 if suffix in ("xz", "zst") else 2200))  # three pieces
    for threads in "13":
        assert xsift("//a", "-j", threads, "-o", f"{threads}.{suffix}", data=data).returncode == 0
    assert Path(f"1.{suffix}").read_bytes() == Path(f"3.{suffix}").read_bytes()
    assert unpacked(suffix, f"1.{suffix}") == data
    assert xsift("//a", "-j3", f"1.{suffix}").stdout == data


@pytest.mark.parametrize("suffix", TOOLS)
def test_no_result_gives_an_empty_file(suffix):
    assert xsift("//b", "-o", f"out.{suffix}").returncode == xsift("//b", "-o", "out").returncode == 1
    assert unpacked(suffix, f"out.{suffix}") == Path("out").read_bytes() == b""


def test_tune_writes_a_file():
    done = xsift("tune", "//a", "-o", "out", data=xsift("broadcast").stdout)
    assert (done.returncode, done.stdout, Path("out").read_text()) == (0, b"", "<a>1</a>\n")


def test_a_link_is_followed_and_the_mode_stays():
    Path("folder").mkdir()
    Path("folder/real").write_text("old")
    os.chmod("folder/real", 0o640)
    os.symlink("real", "folder/link")
    os.symlink("folder/new", "dangling")
    assert xsift("//a", "-o", "folder/link").returncode == xsift("//a", "-o", "dangling").returncode == 0
    assert Path("folder/real").read_text() == Path("folder/new").read_text() == "<a>1</a>\n"
    assert os.path.islink("folder/link") and stat.S_IMODE(os.stat("folder/real").st_mode) == 0o640


@pytest.mark.parametrize("link", [os.symlink, os.link])
def test_a_link_at_the_partial_name_is_not_written_through(link):
    Path("other").write_text("other")
    link("other", "out.partial")
    assert xsift("//a", "-o", "out").returncode == 0
    assert sorted(os.listdir()) == ["other", "out"] and Path("other").read_text() == "other"


def test_devices_and_pipes_are_written_directly():
    os.mkfifo("pipe")
    reader = os.open("pipe", os.O_RDONLY | os.O_NONBLOCK)
    assert xsift("//a", "-o", "pipe").returncode == 0
    assert os.read(reader, 100) == b"<a>1</a>\n" and Path("pipe").is_fifo()
    os.close(reader)
    assert xsift("//a", "-o", "/dev/stdout").stdout == b"<a>1</a>\n"
    Path("log").write_text("before\n")
    with open("log", "a") as log:
        assert xsift("//a", "-o", "/dev/stdout", stdout=log).returncode == 0
    assert Path("log").read_text() == "before\n<a>1</a>\n"


def test_an_input_may_be_replaced_but_not_as_the_partial_file():
    for name in ("in", "out.partial"):
        Path(name).write_text("<r><a/></r>")
    assert xsift("//a", "in", "-o", "in").returncode == 0 and Path("in").read_text() == "<a/>\n"
    for command in (["//a"], ["table", "//a"]):
        assert b"would replace this input" in xsift(*command, "out.partial", "-o", "out").stderr
    assert Path("out.partial").read_text() == "<r><a/></r>"


@pytest.mark.parametrize("words, message", [
    (["-o", "no/out"], "cannot write no/out: No such file or directory"),
    (["-o", "."], "cannot write .: Is a directory"),
    (["-o", "out", "missing"], "missing: No such file or directory"),
    (["-o", "out", "-q"], "-q prints nothing")])
def test_a_run_that_cannot_start_leaves_nothing(words, message):
    done = xsift("//a", *words)
    assert done.returncode == 2 and message in done.stderr.decode() and os.listdir() == []
