"""xsift broadcast and xsift tune: through pipes and files, and on a real nats-server."""

import gzip
import os
import random
import re
import shlex
import signal
import socket
import subprocess
import tarfile
import time
import zlib
from contextlib import ExitStack
from pathlib import Path

import pytest

from nats_server import PATIENCE, Background, Server, wait_until, xsift

SHARED = Path(os.environ.get("XSIFT_SHARED", Path(__file__).resolve().parents[3] / "shared"))
BOOKS = "".join(f'<book id="{n}"><title>t{n}</title></book>' for n in range(40))
SHOP = f"<shop><books>{BOOKS}</books><pens>{'<pen>red</pen>' * 40}</pens></shop>"
TITLES = "".join(f"t{n}\n" for n in range(40))
SPLIT = ["--split", "//book", "--split", "//pen"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("shop.xml").write_text(SHOP)


def messages(*words):
    status, out, err = xsift("broadcast", *words)
    assert (status, err) == (0, "")
    return [line + "\n" for line in out.split("\n")[:-1]]


def shuffled(lines):
    return random.Random(1).sample(lines, len(lines))


def tune(lines, *words):
    return xsift("tune", *words, given="".join(lines))


@pytest.mark.skipif(not SHARED.exists(), reason="XPathMark is not there")
@pytest.mark.parametrize("cuts", [[], ["--split", "//item|//person|//listitem|//bidder", "--split", "//keyword"]])
def test_xpathmark_gives_what_a_direct_query_gives(cuts):
    document = str(SHARED / "samples" / "xmark.xml")
    lines = messages(*cuts, document)
    Path("in-order").write_text("".join(lines))
    Path("shuffled").write_text("".join(shuffled(lines + lines[::3])))
    queries = [line.split("\t")[1] for line in (SHARED / "suites" / "xpathmark.tsv").read_text().splitlines()]
    assert len(queries) == 34
    for number, query in enumerate(queries):
        assert xsift("tune", query, ["in-order", "shuffled"][number % 2 == bool(cuts)]) == xsift(query, document), query


@pytest.mark.parametrize("words", [
    "//book", "-t //title", "--json --array title //book", "--wrap all //pen", "-0 //@id", "-c //book",
    "-m 3 //title", "-q //pen", "-H //pen", "-e //pen -e //title", "//missing", "--var n=7 //book[@id=$n]",
    "--backend hlqt //book[title]", "--backend twig //book[title]", "--strict count(//pen)", "root._*.title",
    "'for $b in //book where $b/@id > 37 order by $b/title descending return <b>{$b/title}</b>'",
])
def test_every_output_option_works(words):
    lines = shuffled(messages(*SPLIT, "shop.xml"))
    assert tune(lines, *shlex.split(words))[:2] == xsift(*shlex.split(words), "shop.xml")[:2]


def test_a_saved_stream_may_be_compressed():
    Path("saved.gz").write_bytes(gzip.compress("".join(messages("shop.xml")).encode()))
    assert xsift("tune", "-t", "//title", "saved.gz") == (0, TITLES, "")


def test_a_client_joins_an_endless_broadcast_in_mid_cycle_and_both_end():
    script = f'"$XSIFT" broadcast --cycles 0 {shlex.join(SPLIT)} shop.xml | tail -n +30 | "$XSIFT" tune -t //title'
    done = subprocess.run(["bash", "-c", script], capture_output=True, text=True, timeout=PATIENCE, check=False)
    assert (done.returncode, done.stdout, done.stderr) == (0, TITLES, "")


def test_a_result_is_printed_before_later_fillers_come():
    lines = messages(*SPLIT, "shop.xml")
    with Background([os.environ["XSIFT"], "tune", "-t", "//title"], Path("log")) as client:
        client.feed("".join(line for line in lines if "<title>" not in line or "t0<" in line))
        client.expect("t0\n")
        client.feed("".join(lines))
        assert client.finish() == 0
        assert client.log() == TITLES


def test_the_rate_is_not_exceeded():
    start = time.monotonic()
    size = len("".join(messages(*SPLIT, "--rate", "16K", "shop.xml")))
    assert time.monotonic() - start >= size / (16 * 1024)


def test_a_missing_filler_is_named_after_the_results_before_it():
    status, out, err = tune([line for line in messages(*SPLIT, "shop.xml") if "t2<" not in line], "-t", "//title")
    assert (status, out) == (2, "t0\nt1\n")
    assert re.search(r"ended without filler \d+ \(/shop/books/book\) of shop.xml", err)


def test_a_damaged_message_is_reported_with_its_line():
    lines = messages(*SPLIT, "shop.xml")
    status, out, err = tune([lines[0], lines[5].replace("book", "boot"), *lines], "-t", "//title")
    assert (status, out) == (0, TITLES)
    assert re.search(r":2: the message is damaged.*passed over", err)


@pytest.mark.parametrize("words, given, message", [
    ("tune //a", "xsift/2 anything\n", "version"),
    ("tune //a", SHOP, "no message of a broadcast"),
    ("tune --recover //a", "", "--recover belongs to broadcast"),
    ("tune --channel c //a", "", "--nats and --channel go together"),
    ("broadcast --split //book[1] shop.xml", "", "//book[1]"),
    ("broadcast --json shop.xml", "", "--json does not apply"),
    ("broadcast --cycles 2", SHOP, "only once"),
    ("broadcast nothing.xml", "", "nothing.xml"),
])
def test_misuse_is_explained(words, given, message):
    status, out, err = xsift(*words.split(), given=given)
    assert (status, out) == (2, "")
    assert message in err


@pytest.mark.parametrize("words", [
    "//Book", "/shop/books/book/Title", "//name", "--strict //Title", "-c //Pen", "-e //Title -e /shop/pens/pen",
    "/shop/Pen/x|/shop/pens/pen/x", "//pen/book", "//titel", "/book/title", "//book[title=Emma]", "//books[@x]//pen",
])
def test_the_hint_at_a_near_name_is_that_of_a_direct_query(words):
    Path("shop.xml").write_text(SHOP.replace("<shop>", '<shop xmlns:dc="u">').replace("t1<", "<dc:name/><Pen/><"))
    status, out, err = tune(messages(*SPLIT, "shop.xml"), *words.split())
    assert (status, out, err) == xsift(*words.split(), "shop.xml")
    assert "it has 'book'" in err or words != "//Book"


def archive(*members):
    with tarfile.open("shop.tar", "w") as tar:
        for member in members:
            tar.add("shop.xml", member)


def test_the_name_of_a_document_in_an_archive_has_its_member():
    archive("a.xml", "b.xml")
    lines = messages("--member", "b.xml", "shop.tar")
    assert tune(lines, "-H", "-c", "//pen") == (0, "shop.tar:b.xml:40\n", "")


def test_a_fault_after_the_document_on_a_pipe_reaches_the_clients():
    archive("a.xml", "b.xml")
    status, out, err = xsift("broadcast", given=Path("shop.tar").read_text())
    assert (status, "choose one with --member" in err) == (2, True)
    assert tune([out], "-t", "//title")[:2] == (2, TITLES)


class Air:
    """A NATS server, and the processes that use it."""

    def __init__(self, stack):
        self._stack = stack
        self.server = stack.enter_context(Server(Path("nats").absolute(), jetstream=False))
        self._started = 0

    def _start(self, command, channel, *words):
        self._started += 1
        line = [os.environ["XSIFT"], command, "--nats", self.server.url, "--channel", channel, *words]
        return self._stack.enter_context(Background(line, Path(f"{self._started}.log")))

    def broadcast(self, channel, *words):
        return self._start("broadcast", channel, *words)

    def tune(self, channel, *words):
        client = self._start("tune", channel, *words)
        client.expect("ready:")
        return client


@pytest.fixture
def air():
    with ExitStack() as stack:
        yield Air(stack)


def results(client, status=0):
    assert client.finish() == status, client.log()
    return "".join(line for line in client.log().splitlines(True) if not line.startswith("xsift: "))


def test_two_clients_of_two_servers_join_at_any_time(air):
    Path("zoo.xml").write_text(f"<zoo>{''.join(f'<cat>{n}</cat><dog/>' for n in range(60))}</zoo>")
    air.broadcast("shop", "--cycles", "0", "--rate", "32K", *SPLIT, "shop.xml")
    air.broadcast("zoo", "--cycles", "0", "--rate", "32K", "--split", "/zoo/*", "zoo.xml")
    asked = [("shop", "//title"), ("zoo", "//cat[. mod 7 = 0]"), ("zoo", "count(//dog)"), ("shop", "/shop")]
    clients = [air.tune(channel, query) for channel, query in asked]
    assert [results(client) for client in clients] == [xsift(query, f"{channel}.xml")[1] for channel, query in asked]


def test_two_servers_of_one_edition_share_a_channel(air):
    for _ in range(2):
        air.broadcast("shop", "--cycles", "0", "--rate", "32K", *SPLIT, "shop.xml")
    assert results(air.tune("shop", "-t", "//title")) == TITLES


def test_a_client_that_is_there_first_needs_one_cycle(air):
    client = air.tune("shop", "-t", "//title")
    assert air.broadcast("shop", *SPLIT, "shop.xml").finish() == 0
    assert results(client) == TITLES


def publish(port, subjects_and_lines):
    with socket.create_connection(("127.0.0.1", port), PATIENCE) as link, link.makefile("rb") as replies:
        link.sendall(b'CONNECT {"verbose":false}\r\n')
        for subject, line in subjects_and_lines:
            link.sendall(f"PUB xsift.fragments.shop.{subject} {len(line.strip())}\r\n{line.strip()}\r\n".encode())
        link.sendall(b"PING\r\n")
        while not replies.readline().startswith(b"PONG"):
            pass


def with_subjects(lines):
    """As docs/broadcast.md lays them out."""
    fields = [line.split(" ") for line in lines]
    return [("structure" if each[5] == "structure" else f"{each[3]}.{each[6]}", " ".join(each)) for each in fields]


def test_a_client_subscribes_only_to_what_it_needs_and_takes_a_missed_filler_later(air):
    cycle = with_subjects(messages(*SPLIT, "shop.xml"))
    pens = next(subject for subject, line in cycle if "<pen>" in line)
    books = next(subject for subject, line in cycle if "<book " in line)
    client = air.tune("shop", "-t", "//title")
    publish(air.server.port, [each for each in cycle if "t9<" not in each[1]])
    client.expect("t8\n")
    # A client reports each damaged message that reaches it.
    publish(air.server.port, [(pens, "xsift/1 damaged"), (books, "xsift/1 damaged")])
    client.expect(f"{books}: the message is damaged")
    publish(air.server.port, cycle)
    assert results(client) == TITLES
    assert f"{pens}:" not in client.log()


def test_a_client_that_is_stopped_while_it_waits_completes_its_partial_file(air):
    cycle = with_subjects(messages(*SPLIT, "shop.xml"))
    books = next(subject for subject, line in cycle if "<book " in line)
    client = air.tune("shop", "-t", "//title", "-o", "out.gz")
    publish(air.server.port, [*(each for each in cycle if "t9<" not in each[1]), (books, "xsift/1 damaged")])
    client.expect("the message is damaged")  # so it has had all the others
    assert client.stop() == -signal.SIGTERM and not Path("out.gz").exists()
    assert gzip.decompress(Path("out.gz.partial").read_bytes()).decode() == TITLES.partition("t9")[0]


def test_a_client_is_told_when_its_server_ends_without_a_needed_filler(air):
    cycle = with_subjects(messages(*SPLIT, "shop.xml"))
    client = air.tune("shop", "-t", "//title")
    end = " ".join([*cycle[0][1].split(" ")[2:5], "status", "finished"])
    publish(air.server.port, [*(each for each in cycle if "t2<" not in each[1]),
                              ("status", f"xsift/1 {zlib.crc32(end.encode()):08x} {end}")])
    assert results(client, status=2) == "t0\nt1\n"
    assert "without filler" in client.log()


def test_a_server_says_that_it_is_alive_while_it_waits_and_why_it_ends(air):
    with socket.create_connection(("127.0.0.1", air.server.port), PATIENCE) as link, link.makefile("rb") as replies:
        def await_line(pattern):
            while not re.search(pattern, line := replies.readline().decode()):
                assert line

        link.sendall(b'CONNECT {"verbose":false}\r\nSUB xsift.fragments.*.status 1\r\nPING\r\n')
        await_line("^PONG")
        air.broadcast("slow", "--rate", "1", "shop.xml")
        await_line(r"shop.xml \w+ 1 status alive")
        idle = air.broadcast("idle")
        idle.feed(SHOP[:1000])
        await_line(r"input\) \w+ 1 status alive")
        assert idle.finish() == 2
        await_line(r"input\) \w+ 1 status failed")
        Path("old.xml").write_text(SHOP)
        air.broadcast("changing", "--cycles", "0", "--rate", "64K", "old.xml")
        await_line(r"old.xml \w+ \d+ status alive")
        Path("new.xml").write_text("<new/>")
        Path("new.xml").replace("old.xml")
        await_line(r"old.xml \w+ \d+ status replaced")
        air.broadcast("brief", "shop.xml")
        await_line(r"shop.xml \w+ 1 status finished")


def test_both_sides_outlive_a_restart_of_nats(air):
    client = air.tune("shop", "-t", "//title")
    air.broadcast("shop", "--cycles", "0", "--rate", "8K", *SPLIT, "shop.xml")
    wait_until(lambda: "t1\n" in client.log(), "the first results")
    air.server.stop()
    air.server.start()
    assert results(client) == TITLES


def test_a_channel_is_a_name_and_not_a_pattern(air):
    status, _, err = xsift("tune", "--nats", air.server.url, "--channel", "a.>", "//a")
    assert status == 2
    assert "the channel" in err
