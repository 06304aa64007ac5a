"""xsift split: each part is well-formed by expat, and together they have each record once, in order."""

import bz2
import gzip
import lzma
import os
import random
import tarfile
from pathlib import Path
from xml.etree import ElementTree

import pytest
from layout_model import output_of, xsift


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def files():
    return {str(path): path.read_bytes() for path in sorted(Path().rglob("*")) if path.is_file()}


def random_content(pick, numbers, depth=0):
    """Records `i` under groups that bind their prefix in several ways. Some have the late child `ok`."""
    pieces = []
    for _ in range(pick.randint(0, 7) if depth else 30):
        kind, number = pick.random(), next(numbers)
        if kind < 0.2 and depth < 3:
            name = pick.choice(["g", "p:g", "é"])
            binding = pick.choice(["", f" xmlns:p='urn:{number}'"])
            pieces.append(f"<{name} n='{number}'{binding}>{random_content(pick, numbers, depth + 1)}</{name} >")
        elif kind < 0.7:
            inner = pick.choice(["", "<p:v>&e;</p:v>", "<i><ok/></i>", "<![CDATA[</i>]]>", "é" * pick.randint(0, 300)])
            pieces.append(f"<i n='{number}'>{inner}{pick.choice(['', '<ok/>'])}</i>")
        else:
            pieces.append(pick.choice(["\r\n  ", "text", "<!--<i>-->", "<other/>", "<?p?>"]))
    return "".join(pieces)


def records_in(element, is_record, ancestors=()):
    """The outermost records, each with its ancestors and with its prefixes resolved."""
    if is_record(element):
        return [(ancestors, [(node.tag, node.attrib, node.text) for node in element.iter()])]
    ancestors += ((element.tag, element.get("n")),)
    return [record for child in element for record in records_in(child, is_record, ancestors)]


@pytest.mark.parametrize("seed", range(36))
def test_random_documents(seed):
    pick = random.Random(seed)
    codec = pick.choice(["UTF-8", "UTF-16", "ISO-8859-1"])
    content = random_content(pick, iter(range(10**6)))
    prolog = f"<?xml version='1.0' encoding='{codec}'?><!DOCTYPE r [<!ENTITY e '<x/>'>]><r xmlns:p='urn:r'><head/>"
    source = f"{prolog}{content}</r><!--end-->".encode(codec)
    query, is_record = pick.choice([("//i", lambda node: node.tag == "i"),
                                    ("//i[ok]", lambda node: node.tag == "i" and node.find("ok") is not None)])
    most = pick.choice([1, 2, 7]) if seed % 3 != 0 else None
    size = pick.randint(200, 3000) if seed % 3 != 1 else None
    limits = ["--records", most] * bool(most) + ["--size", size] * bool(size)
    output_of("split", query, *limits, "-o", "{n}", data=source)
    parts = files()
    assert list(parts) == [f"{number + 1:05}" for number in range(len(parts))]
    found = [records_in(ElementTree.fromstring(part), is_record) for part in parts.values()]
    assert sum(found, []) == records_in(ElementTree.fromstring(source), is_record)
    for part, records in zip(parts.values(), found):
        assert part.startswith(prolog.encode(codec))
        assert 1 <= len(records) <= (most or len(records))
        assert not size or len(part) <= size or len(records) == 1
    assert size or all(len(records) == most for records in found[:-1])


def test_what_goes_where():
    data = b"<r><h/><a><i/>1</a><b k='v'><i/>2</b><z/></r><!--c-->"
    output_of("split", "//i", "--records", 1, "-o", "{n}", data=data)
    assert files() == {"00001": b"<r><h/><a><i/>1</a><b k='v'></b></r>\n",
                       "00002": b"<r><h/><a></a><b k='v'><i/>2</b><z/></r><!--c-->"}


@pytest.mark.parametrize("size, counts", [(19, [2, 2, 2]), (20, [3, 3]), (31, [6]), (30, [5, 1]), (1, [1] * 6)])
def test_parts_are_as_full_as_the_size_allows(size, counts):
    output_of("split", "//i", "--size", size, "-o", "{n}", data=b"<r>" + b"<i/>" * 6 + b"</r>")
    assert [part.count(b"<i/>") for part in files().values()] == counts


@pytest.mark.parametrize("limit", [["--records", 2], ["--size", "64K"]])
def test_a_record_may_be_larger_than_memory(limit):
    records = [b"<i/>", b"<i>" + b"x" * 3_000_000 + b"</i>", b"<i/>"]
    output_of("split", "//i", *limit, "--max-buffer", "256K", "-o", "{n}", data=b"<r>" + b"".join(records) + b"</r>")
    assert b"".join(part.strip()[3:-4] for part in files().values()) == b"".join(records)


def test_records_at_every_level_of_a_deep_document():
    source = b"<a><i/>" * 10_000 + b"</a>" * 10_000
    output_of("split", "//i", "--size", "1M", "-o", "{n}", data=source)
    assert files() == {"00001": source}


@pytest.mark.parametrize("query", ["//i", "//i[t]", "declare namespace p = 'u'; (//i) | //p:i"])
def test_a_name_stays_in_its_folder(query):
    titles = {"../up": "_._up", "/abs": "_abs", "..": "__", "": "_", "a b.c.": "a_b.c_", "é語-1_→": "é語-1__",
              "{n}": "_n_", "x" * 300: "x" * 200}
    data = "<r>" + "".join(f"<i><t>{title}</t><t>second</t></i>" for title in titles) + "</r>"
    output_of("split", query, "--records", 1, "--name", "t", "-o", "new/{name}.xml", data=data.encode())
    assert {name: ElementTree.fromstring(part).findtext("i/t") for name, part in files().items()} == {
        f"new/{name}.xml": title for title, name in titles.items()}


@pytest.mark.parametrize("limit", [["--records", 2], ["--size", 50]])
def test_the_name_is_that_of_the_first_record(limit):
    data = b"<r><i k='a'><i k='x'/></i><i k='b'/><i k='c'/><i k='d'>long</i></r>"
    output_of("split", "//i", *limit, "--name", "@k", "-o", "{n}-{name}", data=data)
    assert list(files()) == ["00001-a", "00002-c"]


@pytest.mark.parametrize("older", ["00002", "00002.partial"])
def test_only_force_overwrites(older):
    words = ["split", "//i", "--records", 1, "-o", "{n}"]
    Path(older).write_bytes(b"older")
    done = xsift(*words, data=b"<r><i/><i/></r>")
    assert done.returncode == 2 and b"--force" in done.stderr
    assert files() == {"00001": b"<r><i/></r>\n", older: b"older"}
    output_of(*words, "--force", data=b"<r><i/><i/></r>")
    assert files() == {"00001": b"<r><i/></r>\n", "00002": b"<r><i/></r>"}


@pytest.mark.parametrize("first, second", [("a", "a"), ("a_b", "a/b"), ("a.partial", "a")])
def test_a_run_never_overwrites_its_own_part(first, second):
    data = f"<r><i>{first}</i><i>{second}</i></r>".encode()
    done = xsift("split", "//i", "--records", 1, "--name", ".", "--force", "-o", "{name}", data=data)
    assert done.returncode == 2 and b"two parts" in done.stderr
    assert files() == {first: f"<r><i>{first}</i></r>\n".encode()}


@pytest.mark.parametrize("suffix, codec", [("gz", gzip), ("bz2", bz2), ("xz", lzma)])
def test_compressed_parts(suffix, codec):
    output_of("split", "//i", "--records", 1, "-j2", "-o", "{n}." + suffix, data=b"<r><i>1</i><i>2</i></r>")
    assert list(map(codec.decompress, files().values())) == [b"<r><i>1</i></r>\n", b"<r><i>2</i></r>"]


def test_each_member_of_an_archive_has_its_own_head():
    with tarfile.open("in.tar", "w") as archive:
        for root in "ab":
            Path("m.xml").write_text(f"<{root}><i/></{root}>")
            archive.add("m.xml", f"{root}.xml")
    output_of("split", "//i", "--records", 5, "-o", "out/{n}", "in.tar")
    os.chdir("out")
    assert files() == {"00001": b"<a><i/></a>", "00002": b"<b><i/></b>"}


@pytest.mark.parametrize("limit", [["--records", 2], ["--size", 30]])
@pytest.mark.parametrize("fault", [b"", b"</wrong>", b"</r><r/>"])
def test_a_fault_leaves_whole_parts_and_a_partial_one_with_the_rest(limit, fault):
    done = xsift("split", "//i", *limit, "-o", "{n}", data=b"<r><i>1</i><i>2</i><i>3</i><i>4</i>" + fault)
    assert done.returncode == 2 and b":1:" in done.stderr
    parts = files()
    assert list(parts) == ["00001", "00002.partial"] and parts["00001"] == b"<r><i>1</i><i>2</i></r>\n"
    assert parts["00002.partial"].startswith(b"<r><i>3</i><i>4</i>")


@pytest.mark.parametrize("words, status, cause", [
    ("//i -o {n}", 2, "--records"), ("//i --records 0 -o {n}", 2, "--records"), ("//i --records 1", 2, "-o"),
    ("//i --records 1 -o x", 2, "{n}"), ("//i --records 1 -o {name}", 2, "--name"),
    ("//i --records 1 --name . -o {n}", 2, "--name"), ("//i --records 1 --name ( -o {name}", 2, "--name"),
    ("//@k --records 1 -o {n}", 2, "must be an element"), ("count(//i) --records 1 -o {n}", 2, "path"),
    ("//x --records 1 -o {n}", 2, "entity"), ("//none --records 1 -o {n}", 1, "no record")])
def test_what_is_refused(words, status, cause):
    done = xsift("split", *words.split(), data=b"<!DOCTYPE r [<!ENTITY e '<x/>'>]><r><i k='1'/>&e;</r>")
    assert done.returncode == status and cause in done.stderr.decode() and files() == {}
