"""The command's records, read back by Python and compared with xmltodict and lxml."""

import bz2
import gzip
import json
import os
import random
import subprocess
import zipfile
from collections import Counter
from pathlib import Path

import pytest
import xmltodict
from lxml import etree

SAMPLES = Path(os.environ.get("XSIFT_SHARED", Path(__file__).resolve().parents[3] / "shared")) / "samples"
NAMES = ["dblp.xml", "enwiki.xml.bz2", "hamlet.xml", "osm.xml", "pmc-article.nxml", "uniprot.xml", "xmark.xml"]


def run(*words, text="", status=0):
    done = subprocess.run([os.environ["XSIFT"], *words], input=text.encode(), capture_output=True, timeout=120)
    assert done.returncode == status, done.stderr
    return done.stdout.decode(), done.stderr.decode(errors="replace")


def lines(out):
    return out.split("\n")[:-1]


def values(out):
    return [json.loads(line) for line in lines(out)]


def sample(name):
    """The arguments that read it, and lxml's tree of it."""
    path = SAMPLES / name
    if not path.exists():
        pytest.skip(f"{path} is absent")
    data = bz2.decompress(path.read_bytes()) if name.endswith(".bz2") else path.read_bytes()
    parser = etree.XMLParser(load_dtd=name == "dblp.xml", no_network=True)
    return [path], etree.fromstring(data, parser, base_url=str(path))


def random_element(rng, depth):
    name = rng.choice(["a", "b", "p:c", f"n{rng.randrange(30)}"])
    attributes = rng.sample([' k="&quot;\\&#10;"', ' p:k=" é "', ' xmlns="u"', ' xmlns:p="v"'], rng.randrange(3))
    texts = ["", "", " ", "x", "\u00a0y\u3000", "&lt;&#13;\t.", "<![CDATA[&]]>", "<!--c-->"]
    children = rng.choice([0, 1, 3, 90 if depth == 1 else 2]) if depth else 0
    content = "".join(random_element(rng, depth - 1) + rng.choice(texts) for _ in range(children))
    return f"<{name}{''.join(attributes)}>{rng.choice(texts)}{content}</{name}>"


@pytest.mark.parametrize("name", NAMES)
def test_json_equals_xmltodict_on_the_samples(name):
    words, root = sample(name)
    assert values(run("--json", "/", *words)[0]) == [xmltodict.parse(etree.tostring(root))]


@pytest.mark.parametrize("arrays", [(), ("a", "p:c")])
def test_json_equals_xmltodict_on_random_records(arrays):
    rng = random.Random(1)
    records = [f"<i>{random_element(rng, 3)}</i>" for _ in range(60)]
    out, err = run("--json", *(f"--array={name}" for name in arrays), "/r/*",
                   text=f"<r xmlns:p='outer'>{''.join(records)}</r>")
    assert values(out) == [xmltodict.parse(record, force_list=arrays)["i"] for record in records]
    assert err.count("-t") == 1


@pytest.mark.parametrize("words, expected", [
    (["//@k"], [' "1']), (["//b"], [None]), (["//comment()"], ["c"]), (["-t", "/a"], ["x y"]),
    (["-c", "//*"], [2]), (["1 div 4"], [0.25]), (["0 div 0"], [None]), (["--", "-1 div 0"], [None]),
    (["1 = 1"], [True]), (["string(1)"], ["1"]),
    (["-e", "//b", "-e", "//z"], [{"query": "1", "file": "(standard input)", "result": None}]),
    (["-c", "-e", "//b", "-e", "//z"], [{"query": "1", "file": None, "result": 1},
                                        {"query": "2", "file": None, "result": 0}]),
])
def test_json_gives_each_kind_of_result_its_type(words, expected):
    assert values(run("--json", *words, text="<a k=' \"1'>x <b/>y<!--c--></a>")[0]) == expected


def test_json_names_any_file_in_utf8(tmp_path):
    path = tmp_path / os.fsdecode(b'"\xff\xc3\xa9.xml')
    path.write_text("<a/>")
    assert values(run("--json", "-H", "/a", path)[0])[0]["file"].endswith('"\ufffdé.xml')


def test_json_takes_any_depth_within_the_buffer():
    text = "<a>" * 50000 + "</a>" * 50000
    assert run("--json", "/a", text=text)[0] == '{"a": ' * 49999 + "null" + "}" * 49999 + "\n"
    out, err = run("--json", "--max-buffer=1M", "/a", text=f"<a>{'<b/>' * 50000}</a>", status=2)
    assert out == "" and "--max-buffer" in err


@pytest.mark.parametrize("files, records", [(1, 9000), (100, 2)])
def test_json_and_its_notice_are_the_same_on_any_threads(tmp_path, files, records):
    plain = f"<i><t>{'x' * 500}</t></i>" * records
    paths = [tmp_path / f"{n}.xml" for n in range(files)]
    for n, path in enumerate(paths):
        path.write_text(f"<r>{plain}{'<i>a<b/></i>' * 2 * (n >= files // 2)}{plain}</r>")
    one, many = (subprocess.run([os.environ["XSIFT"], "--json", threads, "/r/i", *paths], check=True,
                                stdout=subprocess.PIPE, stderr=subprocess.STDOUT).stdout for threads in ("-j1", "-j3"))
    assert one == many
    assert one.count(b"mixed content") == 1


@pytest.mark.parametrize("words, complaint", [
    (["--json", "--wrap=r", "//a"], "--json"),
    (["--array=a", "//a"], "--json"),
    (["paths", "-c"], "--count does not apply"),
    (["paths", "-e", "//a"], "-e does not apply"),
])
def test_refuses_options_that_do_not_fit(words, complaint):
    assert complaint in run(*words, status=2)[1]


def written_name(element, name):
    name = etree.QName(name)
    prefixes = {uri: prefix for prefix, uri in element.nsmap.items() if prefix}
    prefixes["http://www.w3.org/XML/1998/namespace"] = "xml"
    prefix = element.prefix if name.text == element.tag else prefixes.get(name.namespace)
    return f"{prefix}:{name.localname}" if prefix else name.localname


@pytest.mark.parametrize("name", NAMES)
def test_paths_are_those_that_lxml_finds_in_the_samples(name):
    words, root = sample(name)
    expected, paths = Counter(), {None: ""}
    for element in root.iter(etree.Element):
        path = paths[element] = f"{paths[element.getparent()]}/{written_name(element, element.tag)}"
        expected.update([path, *(f"{path}/@{written_name(element, key)}" for key in element.attrib)])
    assert [(each["path"], each["count"]) for each in values(run("paths", "--json", *words)[0])] == [*expected.items()]


@pytest.mark.parametrize("options", [[], ["--strict"], ["-N", "=u"], ["-N", "p=other"], ["-N", "z=v", "--strict"]])
def test_every_path_works_as_a_query_with_its_count(options):
    text = """<root xmlns:p="v" xmlns:q="it's" xml:lang="en"><text div="1"/><a xmlns="u" p:k="" k=""><and/><p:b/></a>
              <a/><q:é.x-y q:k=""/><node><comment/></node><p:b xmlns:p="w"/><p:b/></root>"""
    found = [line.split("\t") for line in lines(run("paths", *options, text=text)[0])]
    out, _ = run("-c", *options, *(word for path, _, _ in found for word in ("-e", path)), text=text)
    assert [line.split("\t")[1] for line in lines(out)] == [count for _, count, _ in found]
    assert sum(int(count) for _, count, _ in found) == 16


def test_a_sample_is_the_first_own_text_on_one_short_line():
    text = f"<r> <a> </a><a k='&#9;1&#10;2'> x\n&amp;<b>{'é' * 61}</b>y </a><a>z</a></r>"
    assert run("paths", text=text)[0] == f"/r\t1\t\n/r/a\t3\tx & y\n/r/a/@k\t1\t1 2\n/r/a/b\t1\t{'é' * 60}...\n"


def test_paths_gives_no_count_for_an_input_that_ends_in_an_error():
    assert run("paths", text="<r><a>x</a><a", status=2)[0] == "/r\t?\t\n/r/a\t?\tx\n"
    assert run("paths", status=1)[0] == ""


def test_paths_takes_a_deep_document_within_the_buffer():
    text = "<a>" * 2000 + "</a>" * 2000
    assert lines(run("paths", text=text)[0])[-1] == "/a" * 2000 + "\t1\t"
    assert run("-c", "/a" * 2000, text=text)[0] == "1\n"
    assert "--max-buffer" in run("paths", "--max-buffer=100K", text=text, status=2)[1]


@pytest.fixture
def packed(tmp_path):
    (tmp_path / "a.gz").write_bytes(gzip.compress(b"<r><i k='1'/></r>"))
    with zipfile.ZipFile(tmp_path / "b.zip", "w") as archive:
        archive.writestr("b.xml", "<r><i k='2'/></r>")
        archive.writestr("c.xml", "<r><i n='3'/></r>")
    return [tmp_path / "a.gz", tmp_path / "b.zip"]


def test_paths_adds_up_compressed_files_and_archives(packed):
    assert run("paths", *packed)[0] == "/r\t3\t\n/r/i\t3\t\n/r/i/@k\t2\t1\n/r/i/@n\t1\t3\n"
    assert run("paths", "--member=c.xml", packed[1])[0] == "/r\t1\t\n/r/i\t1\t\n/r/i/@n\t1\t3\n"
