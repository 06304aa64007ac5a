"""-i leaves the old file or the new one, whatever happens."""

import bz2
import gzip
import lzma
import os
import resource
import signal
import stat
import subprocess
import tarfile
import time
import zipfile
from pathlib import Path

import pytest
from layout_model import XSIFT, output_of, xsift

RECORD = b"<a k='1'>" + b"x" * 200 + b"</a>"
OLD = b"<r>" + RECORD * 10_000 + b"</r>"
NEW = {("fmt",): b"<r>" + (b"\n  " + RECORD) * 10_000 + b"\n</r>\n",
       ("edit", "-d", "//@k"): OLD.replace(b" k='1'", b"")}
FILE = Path("in.xml")
each_command = pytest.mark.parametrize("words", NEW, ids=lambda words: words[0])


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    FILE.write_bytes(OLD)


@each_command
def test_the_mode_and_a_link_are_kept(words):
    FILE.chmod(0o741)
    os.mkdir("links")
    os.symlink("../in.xml", "links/link")
    assert output_of(*words, "-i", "links/link") == b""
    assert FILE.read_bytes() == NEW[words] and stat.S_IMODE(FILE.stat().st_mode) == 0o741
    assert os.readlink("links/link") == "../in.xml" and sorted(os.listdir()) == ["in.xml", "links"]


@pytest.mark.parametrize("codec", [gzip, bz2, lzma])
def test_compression_is_kept_whatever_the_name(codec):
    FILE.write_bytes(codec.compress(b"<r><a/></r>"))
    output_of("fmt", "-i", FILE)
    assert codec.decompress(FILE.read_bytes()) == b"<r>\n  <a/>\n</r>\n"


def test_zstd_is_kept_and_a_suffix_adds_no_compression():
    output_of("/r", "-o", "packed.zst", data=b"<r><a/></r>")
    Path("plain.gz").write_bytes(b"<r><a/></r>")
    output_of("fmt", "-i", "packed.zst", "plain.gz")
    assert Path("packed.zst").read_bytes().startswith(b"\x28\xb5\x2f\xfd")
    assert output_of("/r", "packed.zst") == Path("plain.gz").read_bytes() == b"<r>\n  <a/>\n</r>\n"


@each_command
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_file_that_does_not_change_is_not_touched(words, pack):
    FILE.write_bytes(pack(NEW[words]))
    os.utime(FILE, (1, 1))
    inode = FILE.stat().st_ino
    assert xsift(*words, "-i", FILE).returncode == 0
    assert (FILE.stat().st_ino, FILE.stat().st_mtime, os.listdir()) == (inode, 1, ["in.xml"])


@pytest.mark.parametrize("old", [b"<r/>", b"<r/>\n\n"])
def test_a_change_of_the_length_alone_counts(old):
    FILE.write_bytes(old)
    output_of("fmt", "-i", FILE)
    assert FILE.read_bytes() == b"<r/>\n"


@each_command
@pytest.mark.parametrize("bad", [OLD[:-1], OLD + b"<", gzip.compress(OLD)[:-3]], ids=["cut", "more", "gzip"])
def test_a_late_fault_leaves_that_file_and_goes_on_with_the_next(words, bad):
    Path("bad").write_bytes(bad)
    done = xsift(*words, "-i", "bad", "missing", FILE)
    assert done.returncode == 2 and b"xsift: bad" in done.stderr and b"xsift: missing" in done.stderr
    assert Path("bad").read_bytes() == bad and FILE.read_bytes() == NEW[words]
    assert sorted(os.listdir()) == ["bad", "in.xml"]


@each_command
@pytest.mark.parametrize("share", [0, 0.5, 1])
def test_a_full_disk(words, share):
    room = int(share * (len(NEW[words]) - 1))
    done = xsift(*words, "-i", FILE, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)))
    assert done.returncode == 2 and b"cannot write in.xml" in done.stderr
    assert FILE.read_bytes() == OLD and os.listdir() == ["in.xml"]


def written_so_far():
    try:
        return max((entry.stat().st_size for entry in os.scandir() if entry.name != FILE.name), default=-1)
    except FileNotFoundError:
        return -1


@each_command
@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGTERM])
@pytest.mark.parametrize("share", [-1, 0, 0.3, 0.7, 1])
def test_a_signal_at_any_moment(words, number, share):
    with subprocess.Popen([XSIFT, *words, "-i", FILE], stderr=subprocess.DEVNULL) as process:
        while process.poll() is None and written_so_far() < share * len(NEW[words]):
            time.sleep(0.0005)
        process.send_signal(number)
    assert FILE.read_bytes() in (OLD, NEW[words])
    assert number == signal.SIGKILL or os.listdir() == ["in.xml"]


@pytest.mark.parametrize("words, cause", [
    ("in.zip", "archive"), ("in.tar.gz", "archive"), ("pipe", "regular file"), (".", "directory"),
    ("", "standard input"), ("in.xml -", "standard input"), ("in.xml -o out", "-o")])
def test_what_is_refused(words, cause):
    FILE.write_bytes(b"<r><a/></r>")
    with zipfile.ZipFile("in.zip", "w") as zipped, tarfile.open("in.tar.gz", "w:gz") as tarred:
        zipped.write(FILE)
        tarred.add(FILE)
    os.mkfifo("pipe")
    before = {path: path.read_bytes() for path in Path().iterdir() if path.is_file()}
    done = xsift("fmt", "-i", *words.split())
    assert done.returncode == 2 and cause in done.stderr.decode()
    assert {path: path.read_bytes() for path in Path().iterdir() if path.is_file()} == before
