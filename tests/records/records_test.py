"""The command's records, read back by Python and compared with xmltodict and lxml."""

import bz2
import csv
import gzip
import io
import json
import os
import random
import subprocess
import zipfile
from collections import Counter
from pathlib import Path

import pandas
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


@pytest.mark.parametrize("backend, query", [
    ("network", "//a"), ("hlqt", "//a"), ("twig", "//a"), ("network", "//a[b]"), ("network", "//a[b] | //b"),
    ("network", "//*[b]//a"), ("hlqt", "//*[b]//a"),
])
def test_json_of_nested_results_equals_xmltodict_whether_they_wait_or_not(backend, query):
    rng = random.Random(2)
    text = f"<r>{''.join(random_element(rng, 3) for _ in range(60))}</r>"
    text = text.replace(":", "-").replace("xmlns", "ns")  # lxml would copy inherited declarations
    nodes = etree.XML(text).xpath(query)
    expected = [xmltodict.parse(etree.tostring(node, with_tail=False))[node.tag] for node in nodes]
    assert len(expected) > 10
    assert values(run("--json", f"--backend={backend}", query, text=text)[0]) == expected


def test_json_escapes_a_character_at_any_place_in_text_of_any_length():
    texts = [f"({'é' * (place % 2)}{'x' * place}{character}{'#' * (size - place)})"
             for size in [*range(40), *range(250, 256)] for place in range(size + 1) for character in '"\\\t!]']
    out, _ = run("--json", "/r/i", text=f"<r>{''.join(f'<i>{text}</i>' for text in texts)}</r>")
    assert lines(out) == [json.dumps(text, ensure_ascii=False) for text in texts]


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
    (["table", "//a", "-C", "=a"], "NAME=EXPR"),
    (["table", "//a", "-C", "b[@k='v']"], "NAME=EXPR"),
    (["table", "//a", "-C", "a=b", "-C", "a=c"], "two columns"),
    (["table", "//a", "-C", "a=b", "-C", "x=c]"], "column x:1:2: "),
    (["table", "//a]", "-C", "a=b"], "query:1:4: "),
    (["table", "//a", "--format=xls"], "csv, tsv, jsonl, parquet or sqlite"),
    (["table", "//a", "--json"], "--format jsonl"),
    (["//a", "-C", "a=b"], "belongs to table"),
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


def table(rows, expressions, *words, form="csv", **rest):
    columns = (word for n, expression in enumerate(expressions) for word in ("-C", f"c{n}={expression}"))
    out, err = run("table", rows, *columns, f"--format={form}", *words, **rest)
    if form == "jsonl":
        return [list(row.values()) for row in values(out)], err
    csv.field_size_limit(1 << 30)
    header, *body = csv.reader(io.StringIO(out, newline=""), delimiter={"csv": ",", "tsv": "\t"}[form], strict=True)
    assert header == [f"c{n}" for n in range(len(expressions))]
    return body, err


@pytest.mark.parametrize("name, form, rows, expressions", [
    ("osm.xml", "csv", "//node", ["@id", "@lon", "tag[@k='name']/@v", "tag/@k", "../@version"]),
    ("osm.xml", "jsonl", "//way/nd", ["../@id", "@ref"]),
    ("dblp.xml", "tsv", "/dblp/*", ["@key", "author", "title", "year", "ee"]),
    ("dblp.xml", "jsonl", "/dblp/*", ["@key", "author", "title", "journal"]),
    ("hamlet.xml", "csv", "//SPEECH", ["ancestor::ACT/TITLE", "../TITLE", "SPEAKER", "LINE"]),
    ("enwiki.xml.bz2", "csv", "//m:page", ["m:title", "m:redirect/@title", "m:revision/m:text"]),
    ("uniprot.xml", "tsv", "//m:entry", ["m:accession", ".//m:fullName", "m:sequence"]),
    ("pmc-article.nxml", "csv", "//sec", ["title", "p", "ancestor::sec/title"]),
    ("xmark.xml", "jsonl", "//item", ["@id", "name", "description", "incategory/@category"]),
])
def test_tables_equal_what_lxml_extracts_from_the_samples(name, form, rows, expressions):
    words, root = sample(name)
    spaces = {"m": root.nsmap.get(None, "none")}
    cells = [[[node if isinstance(node, str) else node.xpath("string()") for node in row.xpath(each, namespaces=spaces)]
              for each in expressions] for row in root.xpath(rows, namespaces=spaces)]
    shown = (lambda cell: cell[0] if len(cell) == 1 else cell or None) if form == "jsonl" else "|".join
    found, _ = table(rows, expressions, "--verbatim", "-N", f"m={spaces['m']}", *words, form=form)
    assert cells and found == [[shown(cell) for cell in row] for row in cells]


@pytest.mark.parametrize("form", ["csv", "tsv", "jsonl"])
def test_only_cells_that_look_like_formulas_are_changed(form):
    plain = ['a "b"', '"', "a,b", "a\tb", "a\nb", "a\r\nb", " a ", "", "é\\", "-1", "-1.5E-3", "+7", "-.5", "a=b"]
    formulas = ["=1+1", '=A("x",1)', "+a", "-", "-1+1", "-1e", "-.", "@a", "\ta", "\ra"]
    root = etree.Element("r")
    for cell in plain + formulas:
        etree.SubElement(root, "i").text = cell
    text = etree.tostring(root).decode()
    assert table("//i", ["."], "--verbatim", form=form, text=text) == ([[cell] for cell in plain + formulas], "")
    found, err = table("//i", ["."], form=form, text=text)
    guard = "" if form == "jsonl" else "'"
    assert found == [[cell] for cell in plain] + [[guard + cell] for cell in formulas]
    assert err.count("--verbatim") == len(guard)


def test_cells_keep_their_types_and_take_variables():
    expressions = ["-count(a)", "a = 1", "number(z)", "$v", "a", "z"]
    given = {"text": "<r><a>1</a><a>2</a></r>"}
    assert table("/r", expressions, "--var=v=x", form="jsonl", **given)[0] == [[-2, True, None, "x", ["1", "2"], None]]
    assert table("/r", expressions, "--var=v=x", "--join=; ", **given)[0] == [["-2", "true", "NaN", "x", "1; 2", ""]]


def test_cells_from_if_let_and_for_keep_their_types():
    expressions = ["if (a) then count(a) else 0", "if (z) then true() else false()", "let $n := a return sum($n)",
                   "for $a in a return $a * 2", "(a[1], 1, '1', <x>1</x>, a = 1)", "if (z) then 1 else ()"]
    assert repr(table("/r", expressions, form="jsonl", text="<r><a>1</a><a>2</a></r>")[0]) == repr(
        [[2, False, 3, [2, 4], ["1", 1, "1", "1", True], None]])


@pytest.mark.parametrize("rows, text, expected", [
    ("/r/*", "<r><i id='1'><a><b>x</b></a><t k='2'/><t k='3'/></i><i><e/></i></r>", "id,a/b,t/@k,e\n1,x,2|3,\n,,,\n"),
    ("/i", "<i id='1'><id>2</id></i>", "./@id,id\n1,2\n"),
    ("/i", "<i><t>a <b>c</b></t></i>", "t\na c\n"),
    ("/i", "<i><t><b k='1'><c>a</c></b> b</t><u>c</u></i>", "t/b/@k,t,u\n1,a b,c\n"),
    ("/i", "<i><p>Hi <l h='u'>x</l></p></i><i><p><l h='v'>y</l></p></i>", "p/l/@h,p,p/l\nu,Hi x,x\nv,y,y\n"),
    ("/i", "<i k='1'>x</i>", "k,.\n1,x\n"),
    ("/i", "<i/>", '.\n""\n'),
    ("//@k", "<i k='1'/>", ".\n1\n"),
    ("/", "<i>1</i>", "i\n1\n"),
    ("//i", "<r xmlns='u' xmlns:p='v'><i p:k='1'><p:a>2</p:a></i></r>", "p:k,p:a\n1,2\n"),
    pytest.param("/a", "<a>" * 50000 + "1" + "</a>" * 50000, "a/" * 49998 + "a\n1\n", id="deep"),
])
def test_columns_that_are_not_given_are_the_fields_of_the_rows(rows, text, expected):
    assert run("table", rows, text=text) == (expected, "")


def test_a_field_after_the_first_thousand_rows_is_reported_once():
    out, err = run("table", "/i", text="<i a='1'/>" * 999 + "<i b='2'/>" + "<i a='3' c='4'/>" * 2)
    assert out == "a,b\n" + "1,\n" * 999 + ",2\n" + "3,\n" * 2
    assert err.count("\n") == 1 and "'@c'" in err


def test_one_table_spans_compressed_files_and_archives(packed):
    assert run("table", "//i", *packed)[0] == "k,n\n1,\n2,\n,3\n"
    assert run("table", "//i", "-C", "k=@k", "-C", "n=@n", *packed)[0] == "k,n\n1,\n2,\n,3\n"


@pytest.mark.parametrize("columns", [[], ["-C", "k=@k"]])
def test_rows_before_an_error_are_kept_and_later_files_are_read(packed, columns):
    out, err = run("table", "//i", *columns, "-", packed[0], text="<r><i k='0'/></x>", status=2)
    assert out == "k\n0\n1\n" and "(standard input):1:" in err


def test_a_table_without_rows_has_only_its_header():
    assert run("table", "//i", "-C", "k=@k", text="<r/>", status=1)[0] == "k\n"
    assert run("table", "//i", text="<r/>", status=1)[0] == ""


@pytest.mark.parametrize("columns", [[], ["-C", "k=@k"]])
def test_a_near_miss_is_told_once_unless_another_input_has_a_row(packed, columns):
    assert run("table", "//I", *columns, *packed, status=1)[1] == (
        "xsift: nothing matched: the input has no 'I', but it has 'i'\n")
    notices = run("table", "//I", *columns, *packed, "-", text="<I k='1'/>")[1].splitlines()
    assert [notice.rpartition("/")[2] for notice in notices] == [
        f"{name}: this input gave no row: the query asks for 'I', and the input has 'i'"
        for name in ("a.gz", "b.zip:b.xml", "b.zip:c.xml")]
    assert "nothing matched" not in run("table", "//I", *columns, *packed, "-", text="<r>", status=2)[1]


def test_held_rows_past_the_buffer_wait_on_disk():
    out, _ = run("table", "/i", "--max-buffer=500K", text=f"<i>{'x' * 1000}</i>" * 900)
    assert out == ".\n" + f"{'x' * 1000}\n" * 900


@pytest.mark.parametrize("form, separator", [("csv", ","), ("tsv", "\t")])
def test_pandas_keeps_a_row_whose_only_cell_is_blank(form, separator):
    cells = ["a", " ", "", "  ", " \t ", " b"]
    text = "".join(f"<e>{cell}</e>" for cell in cells)
    out, _ = run("table", "//e", "-C", "v=.", "--format", form, text=text)
    assert list(pandas.read_csv(io.StringIO(out), sep=separator, keep_default_na=False)["v"]) == cells


@pytest.mark.parametrize("rows", ["/r/i", "//a", "//*[@k]"])
def test_columns_that_are_filled_directly_equal_lxml(rows):
    rng = random.Random(2)
    records = ''.join(f'<i>{random_element(rng, 3)}</i>' for _ in range(40))
    text = f"<r xmlns:p='v'>{records}</r>".replace(' xmlns="u"', "")
    columns = ["@k", "a", "*/b", "*[@k]/@*", "*/*[@p:k = ' é ']/a", "string(*/*)", "count(*/a)", "string(*/@k)"]
    out, _ = run("table", "--format", "jsonl", "-N", "p=v", rows,
                 *(f"-Cc{at}={column}" for at, column in enumerate(columns)), text=text)

    def cell(found):
        if not isinstance(found, list):
            return found
        texts = [node if isinstance(node, str) else node.xpath("string()") for node in found]
        return texts if len(texts) > 1 else texts[0] if texts else None

    expected = [[cell(row.xpath(column, namespaces={"p": "v"})) for column in columns]
                for row in etree.fromstring(text).xpath(rows)]
    assert len(expected) > 20
    assert [list(row.values()) for row in values(out)] == expected
