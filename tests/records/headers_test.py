"""Columns that look outside their row, and file-name(), row-number() and current()."""

import csv
import io
import os
import random
import select
import subprocess

import pytest
from lxml import etree

from tables import run

ROWS = ["//i", "/r/g/i", "//g/i[t]", "//*", "//i[following-sibling::h]", "//i/@v", "/r/*", "//g[h]//i", "//h"]
CLIMBS = ["..", "../..", "parent::g", "parent::*[@v]", "ancestor::g", "ancestor::*", "ancestor::g[1]", "/r", "/*",
          "ancestor::g[@v = 1]", "../ancestor::*[1]", "preceding-sibling::h", "preceding-sibling::*[1]", "//g",
          "preceding-sibling::i[t]", "../preceding-sibling::h[1]", "ancestor::*[1][t]", "ancestor::*[2]"]
RESTS = ["", "/@v", "/t", "/h/@v", "/h[1]/@v", "/h[1]/t", "//t", "/*[2]/t[1]", "/h[t][1]/@v", "/h[last()]/@v",
         "/i[@v = current()/@v]/t", "/*[row-number()]/@v"]
USES = ["{}", "{}", "string({})", "count({})", "boolean({})", "name({})", "concat({}, '-', @v, row-number())",
        "{} = t", "{} = '1'", "count({}) + count(*) * row-number()", "@v and string-length({}) > 1"]


def random_element(rng, name, depth):
    element = etree.Element(name, {"v": str(rng.randrange(3))} if rng.random() < 0.7 else {})
    if name == "t":
        element.text = str(rng.randrange(4))
    elif depth > 0:
        element.extend(random_element(rng, rng.choice("gghiit"), depth - 1) for _ in range(rng.randrange(2, 5)))
    return element


def cell(tree, row, number, column):
    # lxml cannot start from an attribute, so a predicate on the row evaluates the column.
    path = tree.getpath(row.getparent()) + "/@v" if isinstance(row, str) else tree.getpath(row)
    found = []
    column = column.replace("current()", f"({path})").replace("row-number()", str(number))
    if column.endswith(".."):
        column += "/self::node()"
    texts = {(None, "keep"): lambda _, value: found.append(value) or True}
    tree.xpath(f"{path}[keep({column})]", extensions=texts)
    if not isinstance(found[0], list):
        return found[0] if isinstance(found[0], str) else f"{found[0]:g}" if isinstance(found[0], float) else str(
            found[0]).lower()
    if tree.xpath(f"count({path}[({column})[not(..)]])"):  # lxml leaves the root node out of its lists
        found[0].insert(0, tree.getroot())
    return "|".join(node if isinstance(node, str) else node.xpath("string()") for node in found[0])


def table(rows, columns, *words, **settings):
    options = [word for at, column in enumerate(columns) for word in ("-C", f"c{at}={column}")]
    return list(csv.reader(io.StringIO(run("table", rows, *options, *words, **settings)[0])))[1:]


@pytest.mark.parametrize("seed", range(120))
def test_random_columns_agree_with_lxml(seed):
    rng = random.Random(seed)
    tree = etree.ElementTree(random_element(rng, "r", 3))
    rows = rng.choice([path for path in ROWS if tree.xpath(path)])
    rests = RESTS if seed % 3 == 0 else RESTS[:-2]
    columns = ["@v"] + [rng.choice(USES).format(rng.choice(CLIMBS) + rng.choice(rests)) for _ in range(5)]
    wanted = [[cell(tree, row, number, column) for column in columns] for number, row in enumerate(tree.xpath(rows), 1)]
    assert table(rows, columns, text=etree.tostring(tree, encoding="unicode")) == wanted, (rows, columns)


@pytest.mark.parametrize("column", ["../h[1]/@v", "../h[1]/t", "ancestor::r/@v", "/r/@v", "preceding-sibling::h/@v"])
def test_a_row_is_written_as_soon_as_it_is_read(column):
    words = [os.environ["XSIFT"], "table", "//i", "--format", "jsonl", "-C", f"c={column}"]
    with subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as process:
        process.stdin.write(b'<r v="x"><h v="x"><t>x</t></h><i/>')
        assert select.select([process.stdout], [], [], 60)[0]
        assert process.stdout.readline() == b'{"c": "x"}\n'
        process.communicate(b"</r>")


def test_waiting_rows_and_their_headers_take_no_memory():
    groups = 12000
    text = "<r>" + "".join(f'<g><i v="{n}"/><t>{n:030}</t></g>' for n in range(groups)) + "<end>e</end></r>"
    found = table("//i", ["concat(/r/end, @v)", "../t", "row-number()"], "--max-buffer", "65536", text=text)
    assert found == [[f"e{n}", f"{n:030}", str(n + 1)] for n in range(groups)]


def test_rows_before_a_fault_are_kept():
    text = '<r><i v="1"/><i v="x"/><i v="3"/><t>T</t></r>'
    assert table("//i", ["../t", "xs:integer(@v)"], text=text, status=2) == [["T", "1"]]
    assert table("//i", ["xs:integer(concat(@v, ../u))"], text=text, status=2) == [["1"]]
    assert table("//i", ["if (../u) then xs:integer(@v) + 1 else 0"], "-m", "2", text=text) == [["0"], ["0"]]
    assert table("//i", ["../t"], text="<r><g><i/><t>T</t></g><g><i/><</r>", status=2) == [["T"]]


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("number", ["row-number()", "(1 to 9)[row-number()]"])
def test_numbers_run_on_over_inputs(tmp_path, threads, number):
    for name in "abc":
        (tmp_path / name).write_text("<r><i/><i/></r>")
    found = table("//i", [number, "file-name()"], "-j", threads, *"abc", cwd=tmp_path)
    assert found == [[str(at), name] for at, name in enumerate("aabbcc", 1)]
    assert table("//i[file-name() = 'c']", ["file-name()"], "-j", threads, *"abc", cwd=tmp_path) == [["c"], ["c"]]


@pytest.mark.parametrize("call", ["row-number()", "current()"])
def test_functions_of_a_row_need_a_column(call):
    assert "only in a table's column" in run(f"//i[{call}]", text="<r/>", status=2)[1]
