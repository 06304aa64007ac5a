"""The command meets a full disk, a closed pipe, a failing input, Ctrl-C and the end of memory."""

import fcntl
import os
import pty
import resource
import signal
import struct
import subprocess
import termios
import time
import tty
from pathlib import Path

import pytest

XSIFT = os.environ["XSIFT"]
PATIENCE = 30
RECORD = "<e id='{0}'><t>{0} " + "x" * 200 + "</t></e>\n"
COMMANDS = {
    "select": ["//t"],
    "json": ["--json", "//e"],
    "table": ["table", "//e", "-C", "id=@id", "-C", "t=t"],
    "subscribe": ["subscribe", "-f", "subscriptions"],
}
each_command = pytest.mark.parametrize("command", COMMANDS.values(), ids=COMMANDS)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "subscriptions").write_text("s\t//t\n")


def records(count):
    return "".join(RECORD.format(number) for number in range(count)).encode()


def file_of(data):
    with open("in.xml", "wb") as file:
        file.write(data)
    return "in.xml"


def output_for(command, data):
    return subprocess.run([XSIFT, *command], input=data, stdout=subprocess.PIPE, check=True).stdout


def start(command, **streams):
    pipes = dict(stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE, bufsize=0)
    # A test runner in the background would hand down an ignored SIGINT.
    return subprocess.Popen(["env", "--default-signal=INT", XSIFT, *command], **pipes | streams)


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def unread(pipe):
    return struct.unpack("i", fcntl.ioctl(pipe, termios.FIONREAD, b"\0" * 4))[0]


def asleep(process):
    threads = Path(f"/proc/{process.pid}/task").glob("*/stat")
    return all(thread.read_text().rpartition(") ")[2].startswith("S") for thread in threads)


def interrupt_when_it_has_read(process, data, number=signal.SIGINT):
    process.stdin.write(data)
    wait_until(lambda: unread(process.stdin) == 0 and asleep(process))  # it has dealt with the data and waits for more
    process.send_signal(number)
    assert process.wait(PATIENCE) == -number
    assert process.stderr.read() == b"xsift: interrupted\n"
    return process.stdout.read()


def assert_whole_lines(written, of):
    assert written.endswith(b"\n") and of.startswith(written) and written != of


@pytest.mark.parametrize("command", [*COMMANDS.values(), ["-c", "//t"], ["paths"], ["broadcast"], ["trace", "//t"],
                                     ["explain", "//t"], ["--help"]], ids=" ".join)
def test_a_full_disk_is_an_error(command):
    with open("/dev/full", "wb") as full:
        done = subprocess.run([XSIFT, *command], input=records(3), stdout=full, stderr=subprocess.PIPE)
    assert done.returncode == 2
    assert done.stderr.count(b"\n") == 1 and b"No space left on device" in done.stderr


@each_command
def test_a_disk_that_fills_keeps_what_fitted(command):
    room, data = 100_000, records(2000)
    with open("out", "wb") as out:
        done = subprocess.run([XSIFT, *command, file_of(data)], stdout=out, stderr=subprocess.PIPE,
                              preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)))
    assert done.returncode == 2 and b"File too large" in done.stderr
    assert open("out", "rb").read() == output_for(command, data)[:room]


@pytest.mark.parametrize("command", [*COMMANDS.values(), ["broadcast"]], ids=" ".join)
def test_a_closed_pipe_ends_the_run_quietly(command):
    process = start([*command, file_of(records(3000))])
    assert process.stdout.readline().endswith(b"\n")
    process.stdout.close()
    assert (process.wait(PATIENCE), process.stderr.read()) == (0, b"")


@each_command
def test_a_file_that_shrinks_between_two_records_is_an_error(command):
    data = records(5000)
    process = start([*command, file_of(data)])
    wait_until(lambda: unread(process.stdout) > 0)  # it stalls on the full pipe, far from the cut
    os.truncate("in.xml", len(records(4000)))
    written, errors = process.communicate(timeout=PATIENCE)
    assert process.returncode == 2
    assert errors.startswith(b"xsift: in.xml") and f"shrank from {len(data)} to".encode() in errors
    assert written == output_for(command, records(4000))


@each_command
def test_an_input_that_becomes_unreadable_gives_the_results_so_far(command):
    ours, theirs = pty.openpty()  # reading the master fails with EIO once the other side is closed
    tty.setraw(theirs)
    os.write(theirs, records(5) + b"<e><t>half")
    os.close(theirs)
    done = subprocess.run([XSIFT, *command], stdin=ours, capture_output=True, timeout=PATIENCE)
    os.close(ours)
    assert done.returncode == 2 and b"Input/output error" in done.stderr
    assert done.stdout == output_for(command, records(5))


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.parametrize("command", [*COMMANDS.values(), ["table", "//e"]], ids=" ".join)
def test_an_interrupt_on_a_pipe_writes_what_was_found(command, number):
    written = interrupt_when_it_has_read(start(command), records(5) + b"<e><t>half", number)
    assert written == output_for(command, records(5))


def test_an_interrupt_leaves_nothing_that_looks_complete():
    assert interrupt_when_it_has_read(start(["-c", "//t"]), records(5)) == b""
    assert interrupt_when_it_has_read(start(["count(//t)"]), records(5)) == b""
    assert interrupt_when_it_has_read(start(["--wrap", "r", "//@id"]), records(2)) == b"<r>\n0\n1\n"
    assert interrupt_when_it_has_read(start(["paths"]), b"<a/>") == b"/a\t?\t\n"


def test_an_interrupt_stops_tune_after_its_results():
    messages = output_for(["broadcast", "--split", "//e", file_of(b"<r>" + records(5) + b"</r>")], b"")
    all_but_one = b"".join(line for line in messages.splitlines(True) if b"<t>4 " not in line)
    assert interrupt_when_it_has_read(start(["tune", "//@id"]), all_but_one) == b"0\n1\n2\n3\n"


@pytest.mark.parametrize("command", [*COMMANDS.values(), ["-j2", "//t"]], ids=" ".join)
def test_an_interrupt_in_a_file_cuts_no_result_in_two(command):
    data = b"<r>" + records(60_000) + b"</r>" if "-j2" in command else records(5000)
    process = start([*command, file_of(data)])
    wait_until(lambda: unread(process.stdout) > 0)
    process.send_signal(signal.SIGINT)
    written, errors = process.communicate(timeout=PATIENCE)
    assert (process.returncode, errors) == (-signal.SIGINT, b"xsift: interrupted\n")
    assert_whole_lines(written, of=output_for(command, data))


def test_an_interrupt_ends_a_run_whose_reader_has_stalled():
    process = start(["//t", file_of(records(5000))])
    wait_until(lambda: unread(process.stdout) > 0)
    process.send_signal(signal.SIGINT)
    assert process.wait(PATIENCE) == -signal.SIGINT


@pytest.mark.parametrize("command", [["//e[t][not(z)]"], *list(COMMANDS.values())[1:], ["table", "//e"]], ids=" ".join)
def test_memory_that_runs_out_is_an_error_after_the_results_so_far(command):
    data = records(5) + b"<e><t>" + b"x" * 6_000_000 + b"</t></e>"
    short = {"LD_PRELOAD": os.environ["FAILING_NEW"], "LARGEST_BLOCK": "3000000",
             "ASAN_OPTIONS": "verify_asan_link_order=0:exitcode=99"}
    done = subprocess.run([XSIFT, *command, file_of(data)], capture_output=True, env=os.environ | short)
    assert done.returncode == 2 and b"out of memory" in done.stderr and b"--max-buffer" in done.stderr
    assert done.stdout == output_for(command, records(5))
