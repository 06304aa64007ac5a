"""The package without Dask."""

import bz2
import codecs
import gc
import gzip
import io
import json
import os
import pickle
import re
import signal
import subprocess
import sys
import tempfile
import threading
import warnings
import weakref
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import pytest

import xsift

SHOP = ('<shop city="Bath"><book id="b1"><title>Emma</title><by>Austen</by><price>12.5</price></book>\n'
        '<book id="b2"><title>Göd &amp; Omens</title><by>Pratchett</by><by>Gaiman</by></book></shop>').encode()
TITLES = ["Emma", "Göd & Omens"]
PATIENCE = 60


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("shop.xml").write_bytes(SHOP)


def texts(*arguments, **options):
    return [match.text for match in xsift.select(*arguments, **options)]


def command(*words):
    return subprocess.run([os.environ["XSIFT"], *words], capture_output=True, check=True).stdout


class Trickle(io.BufferedIOBase):
    """It inherits a read1() that does not work."""

    def __init__(self, pieces):
        self.pieces = list(pieces)

    def read(self, size):
        piece = self.pieces.pop(0) if self.pieces else b""
        if isinstance(piece, Exception):
            raise piece
        return piece


def test_reads_paths_bytes_and_files_packed_or_not():
    Path("packed").write_bytes(bz2.compress(SHOP))
    spread = memoryview(bytes(byte for each in SHOP for byte in (each, 0)))[::2]
    with open("shop.xml", "rb") as file, bz2.open("packed") as unpacked:
        for source in ["shop.xml", Path("packed"), SHOP, bytearray(SHOP), spread, gzip.compress(SHOP), file, unpacked,
                       io.BytesIO(SHOP), Trickle(bytes([byte]) for byte in SHOP)]:
            assert texts("//title", source) == TITLES
        assert not file.closed


def test_a_match_owns_its_data():
    with zipfile.ZipFile("all.zip", "w") as archive:
        archive.writestr("one.xml", SHOP)
    matches = list(xsift.select(["//book[2]/title", "/*/@city", "count(//by)"], "all.zip"))
    gc.collect()
    assert [(each.kind, each.name, each.text, each.xml, each.query) for each in matches] == [
        ("attribute", "city", "Bath", "Bath", 1),
        ("element", "title", "Göd & Omens", "<title>Göd &amp; Omens</title>", 0), ("number", "", "3", "3", 2)]
    assert (matches[0].offset, matches[0].input) == (6, "all.zip:one.xml")
    assert pickle.loads(pickle.dumps(matches)) == matches
    assert len({*matches, *matches}) == 3 and matches[0] != "Bath"
    assert repr(matches[0]) == "<xsift.Match attribute at 6: 'Bath'>"


@pytest.mark.parametrize("start", [lambda file: xsift.select("//a", file),
                                   lambda file: xsift.table("//a", file, {"v": "."})])
def test_reads_only_when_it_has_nothing_left_to_give(start):
    file = Trickle([b"<r><a>1</a><a>2</a>", b"<a>3</a>", b"</r>"])
    results = start(file)
    assert len(file.pieces) == 3
    assert [(next(results), len(file.pieces))[1] for _ in range(3)] == [2, 2, 1]


def test_gives_a_result_of_a_pipe_that_stays_open():
    source, sink = os.pipe()
    with open(source, "rb") as file, open(sink, "wb", buffering=0) as feed:
        feed.write(b"<r><a>1</a>")
        assert next(xsift.select("//a", file)).text == "1"


def test_takes_the_options_of_the_command():
    Path("x.dtd").write_text('<!ENTITY e "from the DTD">')
    assert texts("//p:a", b"<a xmlns='u'>1</a>", namespaces={"p": "u"}, strict=True) == ["1"]
    assert texts("//a", b"<a xmlns='u'>1</a>", strict=True) == []
    assert texts("//book[title=$t]/@id", SHOP, variables={"t": "Emma"}, encoding=None) == ["b1"]
    assert texts("/a", b"<a>\xe9</a>", encoding="latin1") == ["é"]
    assert texts("/a", b"<a>&e;</a>", dtd=Path("x.dtd")) == ["from the DTD"]
    assert texts("root._*.title", SHOP, syntax="rpeq", threads=2) == texts("//title", SHOP, backend="twig") == TITLES
    assert texts(["//by", "//title"], SHOP + b"</bad>", max_count=1) == ["Emma", "Austen"]
    assert texts("//by", SHOP, max_count=0) == []
    with pytest.warns(xsift.Notice, match="repair") as notices:
        assert texts("/a", b"<a>1 & 2</a>", recover=True) == ["1 & 2"]
    with pytest.warns(xsift.Notice, match="mid-document"):
        assert texts("/a", b"<a>1 < 2", salvage=True) == ["1 < 2"]
    assert notices[0].filename == __file__
    with pytest.raises(xsift.LimitError, match="max_depth"):
        texts("//a", SHOP, max_depth=2)
    with pytest.raises(xsift.LimitError, match="max_buffer"):
        texts("/a[z]", b"<a>" + b"x" * 500000 + b"</a>", max_buffer="64K")


@pytest.mark.parametrize("call, error, message", [
    (lambda: xsift.select("//a", "absent.xml"), FileNotFoundError, "absent.xml"),
    (lambda: xsift.select("//a", "<a/>"), TypeError, "as bytes"),
    (lambda: xsift.select("//a", io.StringIO("<a/>")), TypeError, "'rb'"),
    (lambda: xsift.select("//a", 7), TypeError, "found int"),
    (lambda: texts("//a", "."), IsADirectoryError, "directory"),
    (lambda: texts("//a", Trickle(["<a/>"])), TypeError, "binary"),
    (lambda: texts("//a", Trickle([b" " * 2**22])), xsift.InputError, "the reader returned"),
    (lambda: xsift.select("//a", SHOP, recovery=True), TypeError, "'recovery'"),
    (lambda: xsift.select("//a", SHOP, variables={"n": 1}), TypeError, "variables cannot be"),
    (lambda: xsift.select("//a", SHOP, backend="fast"), ValueError, "'hlqt'"),
    (lambda: xsift.select("//a", SHOP, max_buffer="lots"), ValueError, "'64M'"),
    (lambda: xsift.select("//a", SHOP, max_count=-1), ValueError, "0 or more"),
    (lambda: xsift.select("//a", SHOP, max_count=0.5), TypeError, "whole number"),
    (lambda: xsift.Query("//z").write(SHOP, "out.xml"), TypeError, "open for writing, found str"),
    (lambda: xsift.Query("//title").write(SHOP, Path("out.xml")), TypeError, "open for writing"),
    (lambda: xsift.select("//a", SHOP, strict=True, recover=True), xsift.Error, "strict"),
    (lambda: xsift.table("//a", SHOP, ["@id"]), TypeError, "maps each name"),
])
def test_misuse_is_explained(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_a_fault_comes_after_the_matches_before_it_and_says_where():
    Path("bad.xml").write_bytes(b"<r><a>1</a>\n <a>2 & 3</a></r>")
    matches = xsift.select("//a", "bad.xml")
    assert next(matches).text == "1"
    with pytest.raises(xsift.InputError, match=r"^bad.xml:2:7: .*recover=True") as raised:
        next(matches)
    copy = pickle.loads(pickle.dumps(raised.value))
    assert (copy.input, copy.line, copy.column, copy.offset, str(copy)) == ("bad.xml", 2, 7, 18, str(raised.value))
    assert list(matches) == []


def test_a_bad_pattern_in_the_data_is_a_fault_of_the_input():
    with pytest.raises(xsift.InputError, match="^1:8: not a valid RE2 pattern"):
        texts("//a[matches('x', .)]", b"<r><a>(</a></r>")


def test_a_near_miss_is_told_only_if_nothing_is_found():
    for run in (texts, lambda *arguments: list(xsift.table(*arguments))):
        with pytest.warns(xsift.Notice, match="has no 'Book', but it has 'book'") as notices:
            assert run("//Book", SHOP) == []
        assert len(notices) == 1
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            assert len(run("//Book | //price", SHOP)) == 1


def test_a_bad_query_shows_its_place():
    with pytest.raises(xsift.QueryError) as raised:
        xsift.table("//a", SHOP, {"good": "b", "bad": "b |\né[)]"})
    assert (raised.value.query, raised.value.line, raised.value.column) == (2, 2, 3)
    assert str(raised.value).endswith("\n  é[)]\n    ^")


def test_what_a_file_or_a_warning_raises_reaches_the_caller():
    matches = xsift.select("//a", Trickle([b"<r><a/>", ConnectionError("gone")]))
    next(matches)
    with pytest.raises(ConnectionError, match="gone"):
        next(matches)
    with warnings.catch_warnings(), pytest.raises(xsift.Notice):
        warnings.simplefilter("error")
        texts("/a", b"<a>1 & 2</a>", recover=True)


def test_cells_have_python_types():
    columns = {"city": "../@city", "by": "by", "n": "count(by)", "price": "price div 1", "old": "by='Austen'", "x": "x"}
    first, second = xsift.table("//book", "shop.xml", columns=columns)
    assert repr(first) == repr({"city": "Bath", "by": "Austen", "n": 1, "price": 12.5, "old": True, "x": None})
    assert (second["by"], repr(second["price"])) == (["Pratchett", "Gaiman"], "nan")
    assert list(xsift.table("//book", SHOP, {"by": "by"}, join="; "))[1] == {"by": "Pratchett; Gaiman"}
    assert len(list(xsift.table("//book", SHOP, max_count=1))) == 1
    priced = xsift.table("//book", SHOP, {"priced": "if (price) then true() else false()"})
    assert repr(list(priced)) == repr([{"priced": True}, {"priced": False}])


def test_found_columns_are_those_of_the_command_also_before_a_fault():
    expected = [json.loads(line) for line in command("table", "--format", "jsonl", "//book", "shop.xml").splitlines()]
    assert list(xsift.table("//book", SHOP)) == expected
    rows = []
    with pytest.raises(xsift.InputError):
        rows.extend(xsift.table("//book", SHOP[:-3]))
    assert rows == expected


def test_a_query_is_reused_counted_written_and_pickled():
    query = pickle.loads(pickle.dumps(xsift.Query("//book[by=$by]", variables={"by": "Gaiman"})))
    assert (query.count("shop.xml"), query.count(b"<a/>"), len(list(query.select(SHOP)))) == (1, 0, 1)
    for words, options in [([], {}), (["--json", "--array", "title"], {"format": "json", "arrays": ["title"]}),
                           (["--wrap", "w"], {"wrap": "w"}), (["-t0"], {"format": "text", "null": True})]:
        binary, text = io.BytesIO(), io.StringIO()
        assert query.write(SHOP, binary, **options) == query.write(SHOP, text, **options) == 1
        assert binary.getvalue() == text.getvalue().encode() == command(*words, "//book[2]", "shop.xml")


def test_a_pickled_query_has_the_options_that_it_was_compiled_with(monkeypatch):
    Path("x.dtd").write_text('<!ENTITY e "1">')
    variables, namespaces = {"v": "1"}, {"p": "u"}
    query = xsift.Query("//p:a[. = $v]", variables=variables, namespaces=namespaces, dtd="x.dtd")
    variables["v"] = namespaces["p"] = "other"
    monkeypatch.chdir("..")
    assert pickle.loads(pickle.dumps(query)).count(b"<a xmlns='u'>&e;</a>") == 1


@pytest.mark.parametrize("opened", [lambda: tempfile.NamedTemporaryFile("w+", encoding="utf-8", dir="."),
                                    lambda: tempfile.NamedTemporaryFile("w+b", dir="."),
                                    lambda: codecs.open("out", "w", "utf-8")])
def test_results_are_written_to_a_wrapper_around_a_file(opened):
    with opened() as file:
        assert xsift.Query("//title").write(SHOP, file, format="text") == 2
        file.flush()
        assert Path(file.name).read_text("utf-8").splitlines() == TITLES


def test_a_notebook_gets_the_network_as_a_picture_with_literals_as_text(monkeypatch):
    query = xsift.Query("/a[b='<script>']/c")
    picture = ElementTree.fromstring(query._repr_svg_())
    assert "CH(c)" in "".join(picture.itertext())
    assert not [element for element in picture.iter() if element.tag.endswith("script")]
    monkeypatch.setenv("PATH", "")
    assert query._repr_svg_() is None


def test_an_evaluator_delivers_before_feed_returns():
    seen = []
    evaluator = xsift.Evaluator(xsift.Query("//title"), seen.append)
    for end in range(len(SHOP)):
        evaluator.feed(SHOP[end:end + 1])
        assert len(seen) == SHOP[:end + 1].count(b"</title>")
    assert not evaluator.done
    evaluator.finish()
    assert evaluator.done and [match.text for match in seen] == TITLES


def test_an_evaluator_stops_fails_and_is_collected():
    seen = []
    stopped = xsift.Evaluator("//a", lambda match: seen.append(match) or len(seen) < 5000)
    stopped.feed(b"<r>" + b"<a/>" * 9000 + b"</bad>")
    assert stopped.done and len(seen) == 5000

    failed = xsift.Evaluator("//a", seen.append)
    for _ in range(2):
        with pytest.raises(xsift.InputError):
            failed.feed(b"<r><a/></bad>")
    assert len(seen) == 5001

    for count in (1, 9000):
        with pytest.raises(ZeroDivisionError):
            xsift.Evaluator("//a", lambda match: 1 / 0).feed(b"<a/>" * count)

    box = []
    box.append(xsift.Evaluator("//a", lambda match, box=box: box[0].feed(b"")))
    with pytest.raises(xsift.Error, match="in use"):
        box[0].feed(b"<a/>")
    reference = weakref.ref(box[0])
    del box
    gc.collect()
    assert reference() is None


@pytest.mark.parametrize("scan", [lambda data: texts("//z", data), lambda data: list(xsift.table("//z", data)),
                                  lambda data: xsift.Query("//z").count(data),
                                  lambda data: xsift.Evaluator("//z", print).feed(data)])
def test_another_thread_runs_during_a_scan(scan):
    """With so long an interval, the other thread gets the GIL only if the scan gives it up."""
    data, wake, progress = b"<r>" + b"<a>1</a>" * 500000 + b"</r>", threading.Event(), []
    other = threading.Thread(target=lambda: progress.append(wake.wait(PATIENCE)))
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        other.start()
        wake.set()
        for _ in range(100):
            if not progress:
                scan(data)
        assert progress == [True]
    finally:
        sys.setswitchinterval(interval)
        other.join()


def test_threads_share_a_query():
    query, counts = xsift.Query("//a[b]"), []
    data = b"<r>" + b"<a><b/></a><a/>" * 20000 + b"</r>"
    threads = [threading.Thread(target=lambda: counts.append(len(list(query.select(data))))) for _ in range(3)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert counts == [20000] * 3


@pytest.mark.parametrize("scan", ["next(xsift.select('//z', 'huge'))", "next(xsift.table('//z', 'huge'))",
                                  "xsift.Query('//z', threads=2).count('huge')",
                                  "next(xsift.select('//z', '/dev/stdin'))"])
def test_ctrl_c_ends_a_scan_that_finds_nothing(scan):
    with open("huge", "wb") as file:
        file.write(b"<r/>")
        file.truncate(2**40)  # padding, which takes no room and far longer to read than this test waits
    script = f"import os, threading, xsift\nthreading.Timer(0.2, os.kill, [os.getpid(), 2]).start()\n{scan}"
    with subprocess.Popen([sys.executable, "-c", script], stdin=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        try:
            assert process.wait(PATIENCE) == -signal.SIGINT
            assert b"KeyboardInterrupt" in process.stderr.read()
        finally:
            process.kill()


JOIN = "for $a in a, $b in a, $c in a where $a/@k + $b/@k < $c/@k return 1"


def pushed(query, data):
    evaluator = xsift.Evaluator(query, print)
    evaluator.feed(data)
    evaluator.finish()


@pytest.mark.parametrize("run", [
    lambda data: xsift.Query(f"for $r in //r return count({JOIN.replace(' in a', ' in $r/a')})").count(data),
    lambda data: texts("//a[count(following::a/preceding::a) < @k - 1]", data),
    lambda data: list(xsift.table("//r", data, {"n": f"count({JOIN})"})),
    lambda data: pushed(f"//r[{JOIN}]", data)])
def test_a_signal_ends_a_join_that_reads_no_more_input(run):
    def interrupt(number, frame):
        raise KeyboardInterrupt

    usual = signal.signal(signal.SIGVTALRM, interrupt)
    signal.setitimer(signal.ITIMER_VIRTUAL, 0.3)
    try:
        with pytest.raises(KeyboardInterrupt):
            run(b"<r>" + b"<a k='1'/>" * 3000 + b"</r>")
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, usual)


def test_python_can_exit_while_a_daemon_thread_scans():
    script = ("import threading, time, xsift\ndef scan():\n  while True: list(xsift.select('//z', b'<a/>' * 99999))\n"
              "threading.Thread(target=scan, daemon=True).start(); time.sleep(0.2)")
    assert subprocess.run([sys.executable, "-c", script], timeout=PATIENCE).returncode == 0


def test_public_names_have_docstrings_and_dask_is_optional():
    classes = [xsift.Query, xsift.Evaluator, xsift.Match]
    members = [getattr(each, name) for each in classes for name in vars(each) if not name.startswith("_")]
    assert all(each.__doc__ for each in [*members, *(getattr(xsift, name) for name in xsift.__all__)])
    script = "import sys; sys.modules['dask'] = None; import xsift; print(xsift.__version__); xsift.dask"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout.strip() in command("--version").decode()
    assert re.search("ImportError: xsift.dask needs Dask", done.stderr)


@pytest.mark.parametrize("buffering", [0, -1])
def test_a_non_blocking_pipe_is_read_to_its_real_end(buffering):
    reading, writing = os.pipe()
    os.set_blocking(reading, False)
    found_empty = threading.Event()

    class Watched(io.FileIO):
        def readinto(self, space):
            return self.noted(super().readinto(space))

        def read(self, size=-1):
            return self.noted(super().read(size))

        def noted(self, outcome):
            if outcome is None:
                found_empty.set()
            return outcome

    def write_the_rest():
        found_empty.wait(PATIENCE)
        os.write(writing, b"<a>2</a>")
        os.close(writing)

    os.write(writing, b"<a>1</a>")
    writer = threading.Thread(target=write_the_rest)
    writer.start()
    with io.BufferedReader(Watched(reading)) if buffering else Watched(reading) as file:
        assert texts("//a", file) == ["1", "2"]
    writer.join()
    assert found_empty.is_set()
