"""xsift fmt and --pretty, against the indenter of layout_model.py and against json.dumps."""

import bz2
import fcntl
import json
import os
import random
import re
import subprocess
import termios
import time
from pathlib import Path

import pytest
from layout_model import BLANKS, DOCTYPE, MARKUP, TEXTS, XSIFT, indented, output_of, random_element, xsift

MIB = 1 << 20


def random_document(pick, encoding, step="  "):
    """A document, and the same when it is indented. Each has a declaration, so that they can stand in a row."""
    has_doctype = pick.random() < 0.4
    root = random_element(pick, TEXTS + ["&e;", "&s;"] * has_doctype)
    before, between, after = (pick.sample(MARKUP, pick.randint(0, 1)) for _ in range(3))
    prolog = [f'<?xml version="1.0" encoding="{encoding}"?>', *before, *[DOCTYPE] * has_doctype, *between]
    gaps = pick.choices(BLANKS, k=6)
    return ("".join(f"{piece}{gap}" for piece, gap in zip([*prolog, root, *after], gaps)),
            "\n".join([*prolog, indented(root, step), *after, ""]))


def documents(seed, count, encoding="UTF-8", step="  "):
    pick = random.Random(seed)
    return ["".join(each) for each in zip(*(random_document(pick, encoding, step) for _ in range(count)))]


def in_pieces(words, data, pick):
    """The output when each read gives only a few bytes. It must fit into a pipe."""
    reader, writer = os.pipe()
    with subprocess.Popen([XSIFT, *words], stdin=reader, stdout=subprocess.PIPE) as process:
        while data and process.poll() is None:
            data = data[os.write(writer, data[:pick.randint(1, 5)]):]
            while fcntl.ioctl(reader, termios.FIONREAD, bytes(4)) != bytes(4) and process.poll() is None:
                time.sleep(0)
        os.close(writer)
        os.close(reader)
        output = process.stdout.read()
    assert process.returncode == 0
    return output


@pytest.mark.parametrize("words, step", [
    ([], "  "), (["--tab"], "\t"), (["--indent", 0], ""), (["--indent", 5], " " * 5)])
def test_random_documents_in_a_row(words, step):
    source, expected = documents(len(step), 400, step=step)
    assert output_of("fmt", *words, data=source.encode()).decode().split("\n") == expected.split("\n")
    assert output_of("fmt", *words, data=expected.encode()) == expected.encode()


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
@pytest.mark.parametrize("name, codec, mark", [
    ("UTF-8", "utf-8", "\ufeff"), ("UTF-16", "utf-16-le", "\ufeff"), ("UTF-16", "utf-16-be", "\ufeff"),
    ("UTF-32", "utf-32-le", "\ufeff"), ("ISO-8859-1", "latin-1", ""), ("GB18030", "gb18030", ""),
    ("ISO-2022-JP", "iso2022_jp", ""), ("IBM037", "cp037", "")])
def test_encodings_and_line_ends_are_kept(name, codec, mark, line_end):
    def spelled(text):
        return (mark + text.replace("\n", line_end)).replace("é", "語" if "JP" in name else "é").encode(codec)

    pick = random.Random(name)
    roots = [random_element(pick) for _ in range(40)]
    declaration = f'<?xml version="1.0" encoding="{name}"?>\n'
    source = spelled(declaration + "<r>" + "".join(map(str, roots)) + "</r>")
    expected = spelled(declaration + "<r>\n" + "".join(f"  {indented(root, level=1)}\n" for root in roots) + "</r>\n")
    assert output_of("fmt", data=source) == expected


@pytest.mark.parametrize("codec", ["utf-8", "utf-16"])
def test_the_output_does_not_depend_on_how_the_input_is_cut(codec):
    pick = random.Random(codec)
    source = documents(7, 4 if codec == "utf-8" else 1, codec)[0]
    mixed = re.sub("\n", lambda _: pick.choice(["\n", "\r\n", "\r"]), source)
    mixed = (mixed + "<r>\n<a>\r\n       </a><b/>\n<a>\r\n      text</a><b/></r>").encode(codec)
    whole = output_of("fmt", data=mixed)
    assert in_pieces(["fmt"], mixed, pick) == whole == output_of("fmt", data=whole)


def test_a_default_from_the_dtd_can_preserve_space():
    doctype = b"<!DOCTYPE r [<!ATTLIST a xml:space CDATA 'preserve'>]>"
    assert output_of("fmt", data=doctype + b"<r><a><b/></a></r>") == doctype + b"\n<r>\n  <a><b/></a>\n</r>\n"


@pytest.mark.parametrize("distance", [MIB - 1, MIB, MIB + 70_000])
@pytest.mark.parametrize("gap", [b"", b" " * 40])
def test_text_around_the_end_of_the_look_ahead(distance, gap):
    """Indenting moves the text further away, or with wide gaps nearer."""
    child = b"<b>" + b"x" * 993 + b"</b>"
    children = [child] * (distance // len(gap + child) - 1)
    children.append(b"<b>" + b"x" * (distance - len(gap + child) * len(children) - len(gap) - 7) + b"</b>")
    content = b"".join(gap + each for each in children)
    once = output_of("fmt", data=b"<r><a>" + content + b"late <c/> <c/></a></r>")
    kept = content if distance < MIB else b"".join(b"\n    " + each for each in children)
    assert once == b"<r>\n  <a>" + kept + b"late <c/> <c/></a>\n</r>\n"
    assert output_of("fmt", data=once) == once


@pytest.mark.parametrize("name", [
    "enwiki.xml.bz2", "hamlet.xml", "osm.xml", "pmc-article.nxml", "uniprot.xml", "xmark.xml"])
def test_a_sample_keeps_its_text_and_is_formatted_once_for_all(name):
    path = Path(os.environ.get("XSIFT_SHARED", Path(__file__).resolve().parents[3] / "shared"), "samples", name)
    if not path.exists():
        pytest.skip(f"{path} is absent")
    source = bz2.decompress(path.read_bytes()) if path.suffix == ".bz2" else path.read_bytes()
    once = output_of("fmt", "--tab", path)
    assert re.sub(rb">\s+<", b"><", once).strip() == re.sub(rb">\s+<", b"><", source).strip()
    assert output_of("fmt", "--tab", data=once) == once


def test_memory_is_level():
    text = b"<t>" + b"x" * 3 * MIB + b"</t>"
    record = b"<a k='" + b"v" * 200 + b"'/>"
    output = output_of("fmt", "--max-buffer", "1300K", data=b"<r>" + record * 15_000 + text + b"</r>")
    assert output == b"<r>" + (b"\n  " + record) * 15_000 + b"\n  " + text + b"\n</r>\n"
    done = xsift("fmt", "--max-buffer", "100K", data=b"<r>" + record * 15_000 + b"</r>")
    assert done.returncode == 2 and b"--max-buffer" in done.stderr


@pytest.mark.parametrize("rest", [b"", b"<c k='", b"</wrong>"])
def test_what_came_before_a_fault_is_written_and_indented(rest):
    done = xsift("fmt", data=b"<r><a><b>1</b><b/>" + rest)
    assert (done.returncode, done.stdout) == (2, b"<r>\n  <a>\n    <b>1</b>\n    <b/>")


def test_indentation_stops_growing():
    lines = output_of("fmt", "--indent", 1, data=b"<a>" * 300 + b"<b/>" + b"</a>" * 300).splitlines()
    assert [line.index(b"<") for line in lines] == [min(level, 600 - level, 256) for level in range(601)]


@pytest.mark.parametrize("words, data, cause", [
    (["--indent", 17], b"<a/>", b"from 0 to 16"), (["--indent", 1, "--tab"], b"<a/>", b"do not go together"),
    ([], b"<a><b></a>", b":1:"), ([], b"<?xml version='1.0' encoding='UTF-7'?><a/>", b"UTF-7")])
def test_what_is_refused(words, data, cause):
    done = xsift("fmt", *words, data=data)
    assert done.returncode == 2 and cause in done.stderr


def records(seed, count):
    """Their source is spelled as results are."""
    pick = random.Random(seed)
    return [random_element(pick, ["x", " é\u0085\u0090 ", "&amp;"], ["", "", ' k="1"', ' xml:space="preserve"'])
            for _ in range(count)]


@pytest.mark.parametrize("threads", [1, 3])
def test_pretty_results(threads, tmp_path):
    roots = records(1, 300)
    padded = "".join(f"<x>{root}</x>" for root in roots) + "<p>" + "x" * 600_000 + "</p>"
    path = tmp_path / "in.xml"
    path.write_text("<r>" + padded * 5 + "</r>", encoding="utf-8")
    expected = "".join(indented(root) + "\n" for root in roots) * 5
    assert output_of("--pretty", "-j", threads, "/r/x/*", path).decode() == expected
    assert output_of("--pretty", "-j", threads, "--wrap", "w", "/r/x/*", path).decode() == f"<w>\n{expected}</w>\n"


@pytest.mark.parametrize("threads", [1, 3])
def test_a_huge_pretty_result_passes_through(threads, tmp_path):
    record = b"<a>" + b"v" * 500 + b"</a>"
    path = tmp_path / "in.xml"
    path.write_bytes(b"<r>" + (b"<g>" + record * 6000 + b"</g>") * 2 + b"</r>")
    expected = (b"<g>" + (b"\n  " + record) * 6000 + b"\n</g>\n") * 2
    assert output_of("--pretty", "-j", threads, "--max-buffer", "2M", "/r/g", path) == expected


def test_a_pretty_result_that_is_cut_off_does_not_disturb_the_next(tmp_path):
    (tmp_path / "bad").write_bytes(b"<r>" + (b"<a>" + b"v" * 500 + b"</a>") * 3000)
    (tmp_path / "good").write_bytes(b"<r><b/></r>")
    done = xsift("--pretty", "/r", "bad", "good", cwd=tmp_path)
    assert done.returncode == 2 and done.stdout.endswith(b"<r>\n  <b/>\n</r>\n")


@pytest.mark.parametrize("words, expected", [
    (["/"], "<!--c-->\n<r k=\"1\">\n  <a>t</a>\n</r>\n"), (["//@k | //text() | //comment()"], "<!--c-->\n1\nt\n"),
    (["-t", "/r"], "t\n"), (["-0", "//*"], "<r k=\"1\">\n  <a>t</a>\n</r>\0<a>t</a>\0"),
    (["<x>{//a, //a}</x>"], "<x>\n  <a>t</a>\n  <a>t</a>\n</x>\n"),
    (["document {'x', <a><b/></a>, ' y]'}, //a"], "x<a>\n  <b/>\n</a> y]\n<a>t</a>\n"),
    (["<x><y>{'\x01'}</y></x>"], "<x>\n  <y>&#1;</y>\n</x>\n")])
def test_pretty_results_of_each_kind(words, expected):
    assert output_of("--pretty", *words, data=b'<!--c--><r k="1"><a>t</a></r>').decode() == expected


def test_a_pretty_result_does_not_take_its_line_ends_from_the_one_before():
    output = output_of("--pretty", "//a", data=b"<r><a>\r\n<b/></a><a><b/></a></r>")
    assert output.endswith(b"</a>\n<a>\n  <b/>\n</a>\n")


def test_pretty_json():
    pick = random.Random(2)
    texts = ['"', "\\", '\\"', "{}", "[, ]", "é: ", ",\n"]
    data = "".join(f"<x>{random_element(pick, texts)}</x>" for _ in range(300)).encode()
    values = [json.loads(line) for line in xsift("--json", "/x", data=data).stdout.splitlines()]
    assert len(values) == 300
    expected = "".join(json.dumps(value, indent=2, ensure_ascii=False) + "\n" for value in values)
    assert xsift("--json", "--pretty", "/x", data=data).stdout.decode() == expected
