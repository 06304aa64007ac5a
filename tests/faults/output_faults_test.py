"""With -o, a full disk, an interrupt, a kill or bad input damages no file, and what was found is kept."""

import bz2
import gzip
import lzma
import os
import resource
import shutil
import signal
import subprocess
from pathlib import Path

import pytest
from command_faults_test import PATIENCE, XSIFT, asleep, file_of, output_for, records, start, unread, wait_until

OLD = b"an older file\n"
COLUMNS = ["table", "//e", "-C", "id=@id", "-C", "t"]
# Rows with automatic columns wait for the end. The others are written as they come.
STREAMED = {"xml": ["//t"], "csv": COLUMNS, "jsonl": [*COLUMNS, "--format", "jsonl"]}
HELD = {"found csv": ["table", "//e"], "found jsonl": ["table", "//e", "--format", "jsonl"]}
COMMANDS = STREAMED | HELD
LINKED = ["table", "//e", "--linked", "-o", "out"]
each_command = pytest.mark.parametrize("command", COMMANDS.values(), ids=COMMANDS)
each_name = pytest.mark.parametrize("name", ["out", "out.gz", "out.bz2", "out.xz", "out.zst"])
two_names = pytest.mark.parametrize("name", ["out", "out.gz"])


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "tmp").mkdir()
    monkeypatch.setenv("TMPDIR", str(tmp_path / "tmp"))


def run(*words, room=resource.RLIM_INFINITY, **more):
    return subprocess.run([XSIFT, *words], capture_output=True, timeout=PATIENCE, **more,
                          preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)))


def unzstd(data):
    if not shutil.which("zstd"):
        pytest.skip("zstd is not installed")
    return subprocess.run(["zstd", "-dc"], input=data, stdout=subprocess.PIPE, check=True).stdout


def plain(name):
    unpack = {".gz": gzip.decompress, ".bz2": bz2.decompress, ".xz": lzma.decompress, ".zst": unzstd}
    return unpack.get(Path(name.removesuffix(".partial")).suffix, bytes)(Path(name).read_bytes())


def files():
    return {str(path) for path in Path().rglob("*") if path.is_file()} - {"in.xml"}


def kept_beside_the_older(name):
    assert Path(name).read_bytes() == OLD
    assert files() == {name, name + ".partial"}
    return plain(name + ".partial")


def signalled(command, data, number):
    process = start(command)
    process.stdin.write(data)
    wait_until(lambda: unread(process.stdin) == 0 and asleep(process))
    process.send_signal(number)
    assert process.wait(PATIENCE) == -number
    assert process.stdout.read() == b""


@each_command
@each_name
def test_bad_input_keeps_what_was_found(command, name):
    Path(name).write_bytes(OLD)
    done = run(*command, "-o", name, file_of(records(50) + b"<e></f>"))
    assert done.returncode == 2 and b"in.xml:51:" in done.stderr
    assert kept_beside_the_older(name) == output_for(command, records(50))


@each_command
@two_names
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_keeps_what_was_found(command, name, number):
    Path(name).write_bytes(OLD)
    signalled([*command, "-o", name], records(50), number)
    assert kept_beside_the_older(name) == output_for(command, records(50))


@each_command
@two_names
def test_a_kill_damages_nothing_and_the_next_run_clears_up(command, name):
    Path(name).write_bytes(OLD)
    data = records(6000)
    signalled([*command, "-j1", "-o", name], data, signal.SIGKILL)
    kept, whole = kept_beside_the_older(name), output_for(command, data)
    assert whole.startswith(kept) and (kept or command in HELD.values())
    assert run(*command, "-o", name, input=data).returncode == 0
    assert files() == {name} and plain(name) == whole


@each_command
def test_a_full_disk_keeps_what_fitted(command):
    Path("out").write_bytes(OLD)
    done = run(*command, "-o", "out", file_of(records(500)), room=50_000)
    assert (done.returncode, done.stderr) == (2, b"xsift: cannot write out: File too large\n")
    assert kept_beside_the_older("out") == output_for(command, records(500))[:50_000]


@pytest.mark.parametrize("command", STREAMED.values(), ids=STREAMED)
@pytest.mark.parametrize("threads", ["-j1", "-j3"])
def test_a_full_disk_leaves_a_valid_compressed_file(command, threads):
    assert run(*command, "-o", "out.gz", file_of(records(12_000))).returncode == 0
    whole, room = plain("out.gz"), os.path.getsize("out.gz") * 2 // 3
    Path("out.gz").write_bytes(OLD)
    done = run(*command, threads, "-o", "out.gz", "in.xml", room=room)
    assert (done.returncode, done.stderr) == (2, b"xsift: cannot write out.gz: File too large\n")
    kept = kept_beside_the_older("out.gz")
    assert kept and whole.startswith(kept)


@pytest.mark.parametrize("command", HELD.values(), ids=HELD)
@pytest.mark.parametrize("fault", ["full", "missing"])
def test_rows_that_cannot_wait_in_a_temporary_file_are_kept(command, fault, monkeypatch):
    Path("out.gz").write_bytes(OLD)
    if fault == "missing":
        monkeypatch.setenv("TMPDIR", "missing")
    done = run(*command, "-o", "out.gz", "--max-buffer", "1M", file_of(records(20_000)), room=2_000_000)
    assert done.returncode == 2 and done.stderr.count(b"\n") == 1 and b"TMPDIR" in done.stderr
    kept = kept_beside_the_older("out.gz")
    assert kept.count(b"\n") > 100 and kept.endswith(b"\n") and output_for(command, records(20_000)).startswith(kept)


@pytest.mark.parametrize("form", ["csv", "jsonl"])
@pytest.mark.parametrize("fault", ["input", "interrupt", "kill", "disk"])
def test_linked_tables_appear_together_or_not_at_all(form, fault):
    command, names = [*LINKED, "--format", form], [f"out/e.{form}", f"out/e_t.{form}"]
    data = records(300).replace(b"</e>", b"<t>2</t></e>")
    assert run(*command, input=data).returncode == 0 and files() == set(names)
    whole = [plain(name) for name in names]
    for name in names:
        Path(name).write_bytes(OLD)
    if fault == "input":
        assert run(*command, input=data + b"<e></f>").returncode == 2
    elif fault == "disk":
        assert run(*command, input=data, room=30_000).returncode == 2
        # The small table keeps the records up to the one at which the large table met the limit.
        kept = plain(names[0] + ".partial").count(b"\n")
        assert kept > 130
        whole = [b"".join(whole[0].splitlines(keepends=True)[:kept]), whole[1][:30_000]]
    else:
        signalled(command, data, signal.SIGINT if fault == "interrupt" else signal.SIGKILL)
    assert [plain(name) for name in names] == [OLD, OLD]
    partials = [] if fault == "kill" else [name + ".partial" for name in names]
    assert files() == {*names, *partials}
    for partial, expected in zip(partials, whole):
        assert plain(partial) == expected


def test_a_run_does_not_commit_the_file_of_another():
    first = start(["//t", "-o", "out"])
    wait_until(lambda: files() == {"out.partial"})
    assert run("//t", "-o", "out", input=records(1) + b"<e></f>").returncode == 2
    assert b"replaced" in first.communicate(records(2), PATIENCE)[1] and first.returncode == 2
    assert files() == {"out.partial"}
