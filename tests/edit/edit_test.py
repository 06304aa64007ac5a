"""The command `xsift edit`: particular inputs, refusals, streams and limits."""

import bz2
import os
import re
import select
import subprocess
import tarfile
from pathlib import Path

import pytest
from lxml import etree

XSIFT = os.environ["XSIFT"]
SHARED = Path(os.environ.get("XSIFT_SHARED", Path(__file__).resolve().parents[3] / "shared"))
DEFAULT = "<!DOCTYPE r [<!ATTLIST a d CDATA 'y'>]>"
ENTITIES = "<!DOCTYPE r [<!ENTITY m 'x<b k=\"1\"/>y'><!ENTITY t 'text'>]>\n"
LATIN = "<?xml version='1.0' encoding='ISO-8859-1'?>\n"
JIS = "<?xml version='1.0' encoding='ISO-2022-JP'?>"


def edit(data, *words):
    data = data.encode() if isinstance(data, str) else data
    return subprocess.run([XSIFT, "edit", *words], input=data, capture_output=True, timeout=120)


def edited(data, *words):
    done = edit(data, *words)
    assert done.returncode == 0, done.stderr
    return done.stdout if isinstance(data, bytes) else done.stdout.decode()


@pytest.mark.parametrize("given, words, expected", [
    ("<r>\r <a/>\r</r>", ["-d", "//a"], "<r>\r</r>"),
    ("<r>\n <a/><a/>\n</r>", ["-d", "//a"], "<r>\n \n</r>"),
    ("\ufeff<!--c-->\n<r/>\n <!--d--> ", ["-d", "/comment()"], "\ufeff<r/>\n"),
    ("<r/>\n<s/>\n<t/>", ["-d", "/s"], "<r/>\n<t/>"),
    ("<r>x\r</r>", ["--append", "/r", "'\ny'"], "<r>x\r&#10;y</r>"),
    ("<r>]]</r>", ["--append", "/r", "'>'"], "<r>]]&gt;</r>"),
    ("<r><a k='1'/></r>", ["--set", "//@k", "'\"\r\n\t"], "<r><a k='&apos;&quot;&#13;&#10;&#9;'/></r>"),
    ("<r><a k=']'/><a/></r>", ["--keep", "//a[ (: [ (::) :) (@k = ']') (: ] :)]"], "<r><a k=']'/></r>"),
    ("<r><a/><b/><a k=''/></r>", ["--keep", "(//a | //b)[(@k) or (self::b)]"], "<r><b/><a k=''/></r>"),
    ("<r><a j=''/><a k=''/><a/></r>", ["--keep", "//a[@j] | //a[@k]"], "<r><a j=''/><a k=''/></r>"),
    ("<r a='1' b='2'/>", ["--rename", "//@a", "b", "--rename", "//@b", "a"], "<r b='1' a='2'/>"),
    ("<r k='1'/>", ["-d", "//@k", "--append", "/r", "attribute k {2}"], '<r k="2"/>'),
    (DEFAULT + "<r><a/></r>", ["--set", "//@d", "z"], DEFAULT + '<r><a d="z"/></r>'),
    (ENTITIES + "<r>&m;<a>&m;</a>1&t;</r>", ["-d", "//a", "--set", "/r/text()[last()]", "z"],
     ENTITIES + "<r>&m;z</r>"),
    ("<r>a & b\x01<a k='&'>&c;</a></r>", ["--recover", "--rename", "//a", "b", "--append", "//a", "attribute j {1}"],
     '<r>a &amp; b\ufffd<b k="&amp;" j="1">&amp;c;</b></r>'),
    ("<r k='1' k='2' j='3'/>", ["--recover", "-d", "//@j"], "<r k='1'/>"),
    ("<r k='1' k='2'/>", ["--recover", "-d", "//@k"], "<r/>"),
    (LATIN + "<r/>", ["--append", "/r", "<a k='€'>€</a>"], LATIN + '<r><a k="&#8364;">&#8364;</a></r>'),
    (JIS + "<r>\x1b(J<a/>\x1b(B</r>", ["--set", "//a", "\\~"], JIS + "<r>\x1b(J<a>&#92;&#126;</a>\x1b(B</r>"),
    ("<r xmlns:p='u'><a k=''/></r>", ["--rename", "//a", "p:a", "--rename", "//@k", "xml:lang"],
     "<r xmlns:p='u'><p:a xml:lang=''/></r>"),
    ("<r><a k=''/></r>", ["-N", "p=u&v", "--rename", "//a | //@k", "p:n"], "<r><p:n p:n='' xmlns:p=\"u&amp;v\"/></r>"),
    ("<r xmlns:p='u'/>", ["-N", "p=u", "--rename", "/r", "p:r"], "<p:r xmlns:p='u'/>"),
    ("<r><a xmlns:p='u' p:k='1'/></r>", ["--append", "/r", "a/@*"],
     "<r xmlns:p=\"u\" p:k=\"1\"><a xmlns:p='u' p:k='1'/></r>"),
    ("<r xmlns='u'/>", ["--append", "/*", "<a/>"], "<r xmlns='u'><a/></r>"),
])
def test_what_is_written(given, words, expected):
    assert edited(given, *words) == expected


def test_a_renamed_element_keeps_the_declarations_that_the_dtd_gave_it():
    doctype = b"<!DOCTYPE a [<!ATTLIST a xmlns:p CDATA 'u' xmlns:q CDATA 'v'>]>"
    assert edited(doctype + b"<a xmlns:q='w'><p:b/></a>", "--rename", "/a", "z") == (
        doctype + b"<z xmlns:q='w' xmlns:p=\"u\"><p:b/></z>")


def test_the_prolog_of_a_path_holds_for_its_expression():
    prolog = "declare namespace n = 'u'; "
    assert edited(b"<r xmlns='u'><a><b>1</b></a><a/></r>", "--keep", prolog + "//n:a[n:b]", "--compute",
                  prolog + "//n:a", "n:b + 1") == b"<r xmlns='u'><a>2</a></r>"


@pytest.mark.parametrize("late, notices", [("<z/>", 0), ("", 1)])
def test_nodes_inside_a_deleted_element_count_as_selected(late, notices):
    done = edit(f"<r><a><b/><b/></a>{late}</r>", "-d", "//a", "--set", "/r[z]//b", "v")
    assert (done.stdout.decode(), done.stderr.count(b"selected nothing")) == (f"<r>{late}</r>", notices)


def test_documents_in_a_row_keep_their_own_encodings():
    def row(value):
        return b"".join(f"<?xml version='1.0' encoding='{name}'?>\n<r>{value}</r>\n".encode(name, "xmlcharrefreplace")
                        for name in ["UTF-8", "ISO-8859-1", "windows-1251", "UTF-8", "GB18030"])
    assert edited(row("old"), "--set", "/r", "éЖ") == row("éЖ")


@pytest.mark.parametrize("given, words, place, cause", [
    ("<r>\n <a j='' k=''/></r>", ["--rename", "//@j", "k"], "2:2", "'k' twice"),
    ("<r k=''/>", ["--append", "/r", "attribute k {1}"], "1:1", "'k' twice"),
    ("<r xmlns:p='u' xmlns:q='u' p:k='' j=''/>", ["--rename", "//@j", "q:k"], "1:1", "twice"),
    ("<r>]<a/>]<a/>></r>", ["-d", "//a"], "1:10", "']]>'"),
    ("<r>x<a/>></r>", ["-d", "//a", "--set", "//text()[1]", "]]"], "1:5", "']]>'"),
    ("<!--c-->\n<r/>", ["-d", "/r"], "2:1", "without an element"),
    ("<r/>\n<?xml version='1.0'?><s/>", ["-d", "/s"], "2:22", "without an element"),
    ("<r><!--c--></r>", ["--set", "//comment()", "a--b"], "1:4", "'--'"),
    ("<r><!--c--></r>", ["--set", "//comment()", "a-"], "1:4", "end with '-'"),
    ("<r><?p?></r>", ["--set", "/r/node()", "?>"], "1:4", "'?>'"),
    ("<?xml version='1.1'?>\n<r>&#1;<!----></r>", ["--compute", "//comment()", ".."], "2:8", "U+0001"),
    (LATIN + "<r><!--c--></r>", ["--set", "//comment()", "€"], "2:4", "lacks"),
    (LATIN + "<r/>", ["--rename", "/r", "Ж"], "2:1", "lacks"),
    (ENTITIES + "<r>&m;</r>", ["-d", "//b"], "2:4", "entity"),
    (ENTITIES + "<r>&m;</r>", ["-d", "//@k"], "2:4", "entity"),
    (ENTITIES + "<r>1&m;</r>", ["-d", "//text()[1]"], "2:4", "entity"),
    (ENTITIES + "<r>&m;2</r>", ["-d", "//text()[2]"], "2:4", "entity"),
    (DEFAULT + "\n<r><a/></r>", ["-d", "//@d"], "2:4", "default from the DTD"),
    ("<r/>", ["--rename", "/r", "p:r"], "1:1", "-N"),
    ("<r xmlns:p='u'/>", ["-N", "p=v", "--rename", "/r", "p:r"], "1:1", "another namespace"),
    ("<r xmlns:p='u'/>", ["-N", "p=v", "--append", "/r", "attribute p:k {1}"], "1:1", "another namespace"),
    ("<r>x</r>", ["--rename", "//text()", "a"], "1:4", "can be renamed"),
    ("<r>x</r>", ["--append", "//text()", "1"], "1:4", "can be appended to"),
    ("<r k=''/>", ["--append", "//@k", "1"], "1:1", "can be appended to"),
    ("<r/>", ["-d", "/"], "1:1", "root node"),
    ("<r/>", ["-d", "/r/namespace::*"], "1:1", "namespace node"),
    ("<r/>", ["--keep", "//a"], "PATH:1:3", "needs a predicate"),
    ("<r/>", ["-d", "count(//a)"], "PATH:1:1", "must be a path"),
    ("<r/>", ["--rename", "/r", "a b"], "NAME:1:1", "no name"),
    ("<r/>", ["--rename", "/r", ""], "NAME:1:1", "no name"),
    ("<r/>", ["--rename", "/r", "a:b>"], "NAME:1:1", "no name"),
    ("<r><a j='' k=''/>&</r>", ["--rename", "//@j", "k"], "1:4", "'k' twice"),
    ("<r/>", ["--rename", "/r", "xmlns:a"], "NAME:1:1", "no name"),
    ("<r/>", ["-N", "p=", "--rename", "/r", "p:r"], "NAME:1:1", "cannot bind"),
    ("<r/>", ["-N", "p=http://www.w3.org/2000/xmlns/", "--rename", "/r", "p:r"], "NAME:1:1", "cannot bind"),
    ("<r/>", ["--set", "/r", "a\x01"], "TEXT:1:2", "does not allow"),
    ("<r/>", ["--append", "/r", "'\x01'"], "EXPR:1:2", "does not allow"),
])
def test_refusals_say_where_and_why(given, words, place, cause):
    done = edit(given, *words)
    assert done.returncode == 2
    assert re.search(f"{place}: .*{re.escape(cause)}", done.stderr.decode())


def assert_given_back(paths, inputs, *words):
    done = edit(b"", "-d", "//*[@no-such]", "--set", "//text()[. = 'no such']", "", *words, *paths)
    assert done.returncode == 0, done.stderr
    assert done.stdout == b"".join(inputs)
    assert done.stderr.count(b"selected nothing") == 2


@pytest.mark.skipif(not SHARED.is_dir(), reason="the shared folder is missing")
def test_an_idle_edit_gives_back_the_samples():
    paths = sorted(path for path in (SHARED / "samples").iterdir() if path.suffix != ".dtd")
    inputs = [bz2.decompress(path.read_bytes()) if path.suffix == ".bz2" else path.read_bytes() for path in paths]
    assert_given_back(paths, inputs)


@pytest.mark.skipif(not SHARED.is_dir(), reason="the shared folder is missing")
def test_an_idle_edit_gives_back_the_well_formed_w3c_cases(tmp_path):
    with tarfile.open(SHARED / "suites" / "xmlconf.tar.xz") as archive:
        files = {member.name: archive.extractfile(member).read() for member in archive if member.isfile()}
    inputs = []
    for catalogue, folder in re.findall(r'SYSTEM\s+"((.*/).*\.xml)', files["xmlconf/xmlconf.xml"].decode()):
        body = re.sub(rb"<\?xml .*?\?>", b"", files["xmlconf/" + catalogue], count=1)
        for case in etree.fromstring(b"<all>" + body + b"</all>").iter("TEST"):
            if (case.get("TYPE") in ("valid", "invalid") and case.get("ENTITIES", "none") == "none"
                    and case.get("EDITION", "5").endswith("5") and case.get("NAMESPACE") != "no"):
                inputs.append(files[os.path.normpath(f"xmlconf/{folder}{case.get('URI')}")])
    assert len(inputs) > 700
    newer = [data for data in inputs if re.match(rb"<\?xml version=.1\.1", data)]
    older = [data for data in inputs if data not in newer]
    # Only --strict reads ISO-8859-1's byte 0x85 as a line end, and it knows no XML 1.1.
    newer = [data for data in newer if b"<foo\x85" not in data]
    for group, words in (older, ["--strict"]), (newer, []):
        paths = [tmp_path / str(number) for number in range(len(group))]
        for path, data in zip(paths, group):
            path.write_bytes(data)
        assert_given_back(paths, group, *words)


@pytest.mark.parametrize("start", [b"<r>", b""])
@pytest.mark.parametrize("words, expected", [
    (["-d", "//a[b]/@k"], b"<a><b>1</b></a>"),
    (["--keep", "//b[. = 2]"], b"<a k='1'></a>"),
    (["--compute", "//@k", "../b + 1", "--append", "//a", "b"], b"<a k='2'><b>1</b><b>1</b></a>"),
])
def test_each_record_of_an_endless_stream_is_written_at_once(start, words, expected):
    with subprocess.Popen([XSIFT, "edit", *words], stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as process:
        for before in [start, b"\n", b"\n"]:
            process.stdin.write(before + b"<a k='1'><b>1</b></a>")
            written = b""
            while len(written) < len(before + expected):
                assert select.select([process.stdout], [], [], 60)[0], written
                written += process.stdout.read(100) or pytest.fail("the output has ended")
            assert written == before + expected


BULK = "<b k='1'>" + "some text " * 50 + "</b>\n"


@pytest.mark.parametrize("content", [BULK * 4000, "x" * 2_000_000, "<![CDATA[" + "x" * 2_000_000 + "]]>",
                                     "<!--" + "x" * 2_000_000 + "-->"], ids=["elements", "text", "cdata", "comment"])
def test_only_an_open_verdict_holds_input(content):
    given, limit = f"<r><a>{content}</a></r>", ["--max-buffer", "512K"]
    assert edited(given, *limit, "-d", "//a") == "<r></r>"
    assert edited(given, *limit, "-d", "//a", "-d", "/r/a[z]/b") == "<r></r>"
    assert edited(given, *limit, "--set", "//a", "v") == "<r><a>v</a></r>"
    assert edited(given, *limit, "--rename", "/r", "s") == f"<s><a>{content}</a></s>"
    assert edited(given, *limit, "--append", "/r", "<z/>") == f"<r><a>{content}</a><z/></r>"
    assert edited(given, *limit, "--append", "/r", "attribute z {1}") == f'<r z="1"><a>{content}</a></r>'
    done = edit(given, *limit, "-d", "//a[z]")
    assert done.returncode == 2
    assert b"what becomes of <a>" in done.stderr and b"--max-buffer" in done.stderr


# Work that grew with the square of these sizes would not end within the time limit.
def test_deep_documents():
    depth = 20_000
    given = "".join(f"<a k='' xmlns:p{number}='u'>" for number in range(depth)) + "<b/>" + "</a>" * depth
    assert (edited(given, "--rename", "//a[.//b]", "c", "-d", "//@k", "--append", "//a", "1")
            == "".join(f"<c xmlns:p{number}='u'>" for number in range(depth)) + "<b/>" + "1</c>" * depth)


def test_many_attributes():
    def tag(value):
        return "<r" + "".join(f" a{number}='{value}'" for number in range(100_000))
    assert edited(tag(1) + "/>", "--set", "//@*", "2", "--append", "/r", "attribute z {3}") == tag(2) + ' z="3"/>'


def test_long_runs_of_blanks():
    blanks = " " * 3_000_000
    assert edited(f"<r>\n{blanks}<a/>{blanks}\n{blanks}<b/></r>", "-d", "//a") == f"<r>\n{blanks}<b/></r>"


def test_threads_change_nothing_in_a_large_file(tmp_path):
    path = tmp_path / "large.xml"
    path.write_text("<r>\n" + ("  " + BULK + "  " + BULK.replace("'1'", "'2'")) * 12_000 + "<b k='3' j=''/></r>")
    words = ["-d", "//b[@k = 1]", "--compute", "//@k", ". * 2", "--rename", "//@k", "j", path]
    one, three = (edit(b"", "-j", threads, *words) for threads in "13")
    assert (one.returncode, one.stdout, one.stderr) == (three.returncode, three.stdout, three.stderr)
    assert one.stdout == ("<r>\n" + ("  " + BULK.replace("k='1'", "j='4'")) * 12_000).encode()
    assert b":24002:1: <b> would have the attribute 'j' twice" in one.stderr
