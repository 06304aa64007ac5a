"""The command's records, read back by Python and compared with xmltodict and lxml."""

import bz2
import json
import os
import random
import subprocess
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
])
def test_refuses_options_that_do_not_fit(words, complaint):
    assert complaint in run(*words, status=2)[1]
