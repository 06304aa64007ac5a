"""xsift subscribe without a server."""

import gzip
import json
import os
import signal
import subprocess
import time
from pathlib import Path

import pytest

from nats_server import PATIENCE, Background, xsift

JOIN = 'j\tfor $a in docType("a")/*, $b in docType("b")/* where $a/@k = $b/@k return $a/v\n'


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def a(key, value):
    return f'<a k="{key}"><v>{value}</v></a>'


def found(output):
    return [tuple(json.loads(line).values()) for line in output.splitlines() if line.startswith("{")]


def subscribe(subscriptions, *words, given=""):
    Path("subs").write_text(subscriptions)
    return xsift("subscribe", "-f", "subs", *words, given=given)


def listen(subscriptions, *words):
    Path("subs").write_text(subscriptions)
    return Background([os.environ["XSIFT"], "subscribe", "-f", "subs", *words], Path("log"))


def test_prints_one_line_for_each_subscription_and_document():
    assert subscribe("v\t//v\n//@k\n", given=a(1, "x") + "<c/>" + '<c><v/><v>"</v></c>') == (0, (
        '{"subscription": "v", "document": 1, "results": ["<v>x</v>"]}\n'
        '{"subscription": "2", "document": 1, "results": ["1"]}\n'
        '{"subscription": "v", "document": 3, "results": ["<v/>", "<v>\\"</v>"]}\n'), "")


def test_files_share_windows_and_numbers_and_may_have_types():
    Path("a=b.xml").write_text(a(1, "x"))
    Path("other.gz").write_bytes(gzip.compress(b'<other k="1"/>'))
    status, output, _ = subscribe(JOIN, "./a=b.xml", "other.gz", "b=other.gz", "a=-",
                                  given='<z k="1"><v>y</v></z>')
    assert (status, found(output)) == (0, [("j", 3, ["<v>x</v>"]), ("j", 4, ["<v>y</v>"])])


@pytest.mark.parametrize("windows, values", [
    ([], "z"), (["2"], "yz"), (["1h"], "xyz"), (["a=3"], "xyz"), (["b=3"], "z"), (["a=2", "1h"], "yz")])
def test_a_window_holds_the_latest_documents(windows, values):
    _, output, _ = subscribe(JOIN, *(f"--window={size}" for size in windows),
                             given=a(1, "x") + a(1, "y") + a(1, "z") + '<b k="1"/>')
    assert found(output) == [("j", 4, [f"<v>{value}</v>" for value in values])]


@pytest.mark.parametrize("window, joined", [("a=20ms", []), ("b=20ms", [("j", 2, ["<v>x</v>"])])])
def test_a_document_leaves_a_window_of_time(window, joined):
    with listen(JOIN + "seen\t/a/@k\n", "--window", window) as run:
        run.feed(a(1, "x"))
        run.expect("seen")
        time.sleep(0.05)
        run.feed('<b k="1"/>')
        assert run.finish() == 0
        assert found(run.log())[1:] == joined


def test_training_changes_no_answer_and_is_not_an_arrival():
    Path("train.xml").write_text(a(1, "t"))
    _, output, _ = subscribe("v\t//v\n", "--train", "train.xml", given=a(1, "x") + "<a><w><v>y</v></w></a>")
    assert found(output) == [("v", 1, ["<v>x</v>"]), ("v", 2, ["<v>y</v>"])]


def test_bad_training_stops_the_run():
    Path("train.xml").write_text("<a>\n</b>")
    status, output, messages = subscribe("//v", "--train", "train.xml", given=a(1, "x"))
    assert (status, output) == (2, "")
    assert messages.startswith("xsift: train.xml:2:")


def test_sighup_changes_the_subscriptions_and_keeps_the_windows():
    with listen(JOIN + "gone\t/*/@k\nchanged\t/b\n") as run:
        run.feed(a(1, "x"))
        run.expect("gone")
        Path("subs").write_text(JOIN + "changed\t/b/@k\n" + JOIN.replace("j\t", "late\t"))
        run.process.send_signal(signal.SIGHUP)
        run.expect("ready: 3 subscriptions")
        run.feed('<b k="1"/>' + a(1, "y"))
        assert run.finish() == 0
        assert found(run.log()) == [("gone", 1, ["1"]), ("j", 2, ["<v>x</v>"]), ("changed", 2, ["1"]),
                                    ("j", 3, ["<v>y</v>"]), ("late", 3, ["<v>y</v>"])]


@pytest.mark.parametrize("how", [signal.SIGHUP, signal.SIGTERM])
def test_a_signal_is_heard_between_the_documents_of_one_read(how):
    Path("subs").write_text(f"old\t'{'x' * 10_000}'\n")
    Path("feed.xml").write_text("<a/>" * 1000)
    with subprocess.Popen([os.environ["XSIFT"], "subscribe", "-f", "subs", "feed.xml"], stdout=subprocess.PIPE,
                          text=True) as run:
        first = run.stdout.readline()  # it cannot get far while the pipe is full
        Path("subs").write_text("new\t/a\n")
        run.send_signal(how)
        names = [name for name, _, _ in found(first + run.stdout.read())]
    assert 0 < names.count("old") < 200
    assert (run.returncode, len(names)) == ((0, 1000) if how == signal.SIGHUP else (-how, names.count("old")))


@pytest.mark.parametrize("text, message", [
    ("new\t//v\nbad\t//v[\n", "subs:2:"), ("# xsift subscriptions 2\n", "version 2"), (None, "No such file")])
def test_sighup_with_a_bad_file_keeps_the_old_subscriptions(text, message):
    with listen("old\t//@k\n") as run:
        run.feed(a(1, "x"))
        run.expect("old")
        Path("subs").unlink()
        if text:
            Path("subs").write_text(text)
        run.process.send_signal(signal.SIGHUP)
        run.expect("the subscriptions stay as they were")
        run.feed(a(2, "y"))
        assert run.finish() == 0
        assert message in run.log()
        assert found(run.log()) == [("old", 1, ["1"]), ("old", 2, ["2"])]


@pytest.mark.parametrize("line", ["bad\t//v[", 'for $a in docType("a")/* return $b', "a.b\t//v", "good\t//w"])
def test_a_bad_subscription_is_reported_with_its_line_before_anything_runs(line):
    status, output, messages = subscribe(f"good\t//v\n\n# note\n{line}\n", given=a(1, "x"))
    assert (status, output) == (2, "")
    assert messages.startswith("xsift: subs:4:")


def test_a_fault_of_one_subscription_names_it_and_ends_the_file_after_the_others_are_answered():
    status, output, messages = subscribe("re\t//v[matches(., @p)]\nok\t//@p\n", given='<c/><v p="("/><v p=""/>')
    assert (status, found(output)) == (2, [("ok", 2, ["("])])
    assert messages.startswith("xsift: (standard input): document 2: subscription 're': ")


def test_the_file_may_state_its_version():
    assert subscribe("# xsift subscriptions 1\n//v\n", given=a(1, "x"))[0] == 0
    assert subscribe("# xsift subscriptions 2\n//v\n", given=a(1, "x")) == (
        2, "", "xsift: subs:1:23: the file has version 2, but this xsift reads version 1; use a newer xsift\n")


def test_status_is_1_without_a_notification():
    assert subscribe("//w", given=a(1, "x")) == (1, "", "")


def test_a_bad_file_gives_status_2_and_the_others_are_read():
    Path("bad.xml").write_text(a(1, "x") + '\n<a k="1"><v>y</v></c>')
    status, output, messages = subscribe(JOIN, "bad.xml", "absent.xml", "-", given='<b k="1"/>')
    assert (status, found(output)) == (2, [("j", 2, ["<v>x</v>"])])
    assert messages.startswith("xsift: bad.xml:2:")
    assert "xsift: absent.xml: No such file" in messages


@pytest.mark.parametrize("words, message", [
    (["--window", "0"], "--window"), (["--window", "5x"], "--window"), (["--window", "=5"], "--window"),
    (["--shard", "1/2"], "add --nats URL"), (["--json"], "does not apply"), (["a="], "names no file"),
    (["--train", "-"], "standard input can give only one")])
def test_bad_options_are_refused(words, message):
    status, output, messages = subscribe("//v", *words, given=a(1, "x"))
    assert (status, output) == (2, "")
    assert message in messages


def test_a_closed_pipe_ends_the_run_quietly():
    Path("subs").write_text("//v")
    reader, writer = os.pipe()
    os.close(reader)
    with subprocess.Popen([os.environ["XSIFT"], "subscribe", "-f", "subs"], stdin=subprocess.PIPE,
                          stdout=writer, stderr=subprocess.PIPE, bufsize=0) as run:
        os.close(writer)
        run.stdin.write(a(1, "x").encode())
        assert run.wait(PATIENCE) == 0
        assert run.stderr.read() == b""
