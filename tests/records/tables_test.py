"""Tables drop nothing and shift nothing: automatic columns, pivots and linked tables, compared with lxml."""

import csv
import io
import os
import random

import pytest
from lxml import etree

from tests.records.tables import automatic_table, document, json_rows, linked_tables, random_record, run


def shown(cell):
    return cell[0] if len(cell) == 1 else cell or None


def records_of(seed, count):
    rng = random.Random(seed)
    text = document(random_record(rng) for _ in range(count))
    return text, list(etree.fromstring(text))


@pytest.mark.parametrize("seed", range(6))
def test_automatic_columns_have_an_entry_for_each_repeat(seed):
    text, rows = records_of(seed, 4 if seed else 80)
    expected = automatic_table(rows)
    assert [list(row.items()) for row in json_rows(run("table", "/r/i", "--format=jsonl", text=text)[0])] == [
        [(name, shown(cell)) for name, cell in row.items()] for row in expected]
    assert list(csv.DictReader(io.StringIO(run("table", "/r/i", text=text)[0], newline=""))) == [
        {name: "|".join(entry or "" for entry in cell) for name, cell in row.items()} for row in expected]


@pytest.mark.parametrize("seed", range(4))
def test_linked_tables_have_each_element_that_repeats_under_its_parent(seed, tmp_path):
    text, rows = records_of(seed, 5 if seed else 60)
    run("table", "/r/i", "--linked", "--format=jsonl", "-o", f"{tmp_path}/out/", text=text)
    assert {file.stem: [{name: str(cell) if isinstance(cell, int) else cell for name, cell in row.items()}
                        for row in json_rows(file.read_text())]
            for file in (tmp_path / "out").iterdir()} == linked_tables(rows)


def test_pivots_equal_lxml_and_leave_their_nodes_out_of_the_automatic_columns():
    text, rows = records_of(1, 60)
    keys, pivoted = {}, []
    for row in rows:
        pivoted.append({})
        for node in row.xpath("*[@k = 'x' or @k = 1]"):
            pivoted[-1].setdefault(keys.setdefault(node.get("k"), node.get("k")), []).extend(node.xpath("@j | */@j"))
            row.remove(node)
    expected = [[*((name, shown(cell)) for name, cell in row.items()),
                 *((key, shown(more.get(key, []))) for key in keys)]
                for row, more in zip(automatic_table(rows), pivoted)]
    out, _ = run("table", "/r/i", "--pivot", "*[@k = 'x' or @k = 1]", "@k", "@j | */@j", "--format=jsonl", text=text)
    assert len(keys) == 2 and [list(row.items()) for row in json_rows(out)] == expected


@pytest.mark.parametrize("words, text, expected", [
    ([], "<i><p n='1'/><p n='2' s='x'/><p/></i>", "p/@n,p/@s,p\n1|2|,|x|,||\n"),
    ([], "<i><s><t>1</t></s></i><i><s> </s></i>", "s/t\n1\n\"\"\n"),
    ([], "<i><e/></i>", "e\n\"\"\n"),
    ([], "<i xmlns:a='u'><a:n a:k='1'>1</a:n></i><i xmlns:b='u'><n xmlns='u' b:k='2'>2</n></i>",
     "a:n/@a:k,a:n\n1,1\n2,2\n"),
    ([], "<i><n xmlns='u'>1</n></i><i><n xmlns='v'>2</n><p:n xmlns:p='w'>3</p:n></i>", "n,p:n\n1,\n2,3\n"),
    (["-H"], "<i file='f'/>", "file,./file\n(standard input),f\n"),
    (["-m2", "--no-header"], "<i a='1'/><i a='2'/><i a='3' b='4'/>", "1\n2\n"),
    (["-C", "a/b", "-C", "n=1"], "<i><a><b>x</b></a></i>", "a/b,n\nx,1\n"),
    (["-C", "id=@id", "--pivot", "t", "@k", "@v"], "<i id='1'><t k='id' v='2'/><t v='3'/><t k='e'/></i>",
     "id,./id,_,e\n1,2,3,\n"),
    (["--pivot", "@*", "name()", ".", "--pivot", "t", "@k", "."], "<i a='1'><t k='b'>2</t><u>3</u></i>",
     "u,a,b\n3,1,2\n"),
    (["--pivot", "t", "@k", "/r/@z"], "<r z='9'><i><t k='=1'/></i></r>", "'=1\n9\n"),
])
def test_columns(words, text, expected):
    assert run("table", "//i", *words, text=text)[0] == expected


@pytest.mark.parametrize("words, text, notice", [
    ([], "<i><a><b>1</b><b>2</b></a><a><b>3</b></a></i>" * 2, "'a/b' is in a repeat inside a repeat"),
    ([], "<i><a>1|2</a><a>3</a></i>" * 2, "--join"),
    (["-C", "n=position()"], "<i/><i/>", "row-number()"),
    (["--sample=2"], "<i a=''/><i a=''/><i b=''/><i b=''/>", "'@b' is in none of the first 2 rows"),
    (["--type=b=integer"], "<i a='1'/>", "--type names 'b'"),
])
def test_a_notice_is_given_once(words, text, notice):
    err = run("table", "//i", *words, text=text)[1]
    assert notice in err and err.count("\n") == 1


@pytest.mark.parametrize("words, cause", [
    (["--linked"], "-o"), (["--format=sqlite"], "-o"), (["--typed"], "JSON lines"), (["--sample=0"], "--sample takes"),
    (["--type=a=real"], "TYPE is text"), (["-C", "a", "--type=b=text"], "no such column"), (["--table=t"], "SQLite"),
    (["--linked", "-o", "x.parquet"], "folder"), (["--linked", "-o", "x.db", "-C", "a"], "none can be given"),
    (["-o", "x.db.gz"], "compressed"), (["-H", "-C", "file=1"], "two columns"),
    (["--pivot", "a", "b"], "--pivot needs"),
    (["-C", "a", "--pivot", "a", "b[", "c"], "--pivot KEY:1:3"),
])
def test_options_that_do_not_go_together_are_refused(words, cause, tmp_path):
    assert cause in run("table", "//i", *words, status=2, cwd=tmp_path)[1]
    assert not os.listdir(tmp_path)


LATE = "<r>" + "<i a='1'/>" * 1000 + "<i a='2' b='3'/><i a='4'/></r>"


def test_a_late_field_gets_a_column_unless_the_input_is_a_pipe(tmp_path):
    (tmp_path / "in.xml").write_text(LATE)
    whole = "a,b\n" + "1,\n" * 1000 + "2,3\n4,\n"
    assert run("table", "//i", tmp_path / "in.xml") == (whole, "")
    assert run("table", "//i", "--sample=all", text=LATE) == (whole, "")
    assert run("table", "//i", "-o", tmp_path / "out.csv", text=LATE) == ("", "")
    assert (tmp_path / "out.csv").read_text() == whole
    assert "--sample all" in run("table", "//i", text=LATE)[1]


def test_a_late_field_simply_appears_in_json_lines():
    out, err = run("table", "//i", "--format=jsonl", text=LATE)
    assert json_rows(out)[-3:] == [{"a": "1"}, {"a": "2", "b": "3"}, {"a": "4"}] and err == ""
    endless = "<i a='1'/>" * 1000 + "".join(f"<i><n{n}>{n}</n{n}></i>" for n in range(3000))
    rows = json_rows(run("table", "//i", "--format=jsonl", "--max-buffer=400K", text=endless)[0])
    assert rows[1000:] == [{"a": None, f"n{n}": str(n)} for n in range(3000)]


def test_the_first_64_mib_of_a_file_choose_the_columns(tmp_path):
    ballast = f"<!--{'x' * (1 << 20)}-->"
    (tmp_path / "in.xml").write_text("<r>" + "<i a=''/>" * 1000 + f"{ballast * 63}<i b=''/>{ballast}<i/><i c=''/></r>")
    out, err = run("table", "//i", tmp_path / "in.xml")
    assert out.startswith("a,b\n") and "'@c' is in none of the rows of the first 64 MiB" in err


def test_a_value_that_does_not_fit_its_type_names_its_place():
    out, err = run("table", "//i", "-C", "n=@n", "--type=n=integer", text="<r>\n<i n='1'/>\n<i n='x'/></r>", status=2)
    assert out == "n\n1\n" and "(standard input):3:" in err and "in row 2, 'x' in the column 'n' is no integer" in err


@pytest.mark.parametrize("words", [["--sample=all"], ["--sample=all", "-H", "--pivot", "a", "@k", "."], ["--sample=3"],
                                   ["--sample=3", "--format=jsonl"], ["--typed", "--format=jsonl"],
                                   ["--typed", "--format=jsonl", "--sample=3"]])
def test_threads_change_nothing_though_each_file_brings_new_names(words, tmp_path):
    files = []
    for number in range(12):
        prefix, uri = f"p{number % 3}", "uv"[number % 5 == 4]
        own = f"<i xmlns:{prefix}='{uri}'><{prefix}:x>{number}</{prefix}:x><y{number % 7}>1</y{number % 7}></i>"
        files.append(tmp_path / f"{number}.xml")
        files[-1].write_text(records_of(number, 5)[0].replace("</r>", f"{own}</r>"))
    assert run("table", "/r/i", "-j1", *words, *files) == run("table", "/r/i", "-j4", *words, *files)


def test_threads_change_nothing_in_the_chunks_of_one_file(tmp_path):
    ballast = f"<b>{'x' * 100000}</b>"
    records = (f"<i n='{n}'><c{n // 20}>{n}</c{n // 20}><d/><d k='{n}'/></i>{ballast}" for n in range(200))
    (tmp_path / "in.xml").write_text(f"<r>{''.join(records)}</r>")
    one, several = (run("table", "/r/i", "--sample=all", threads, tmp_path / "in.xml") for threads in ("-j1", "-j3"))
    assert one == several and one[0].count("\n") == 201 and ",c9" in one[0]


def test_linked_names_are_safe_and_differ_in_more_than_case(tmp_path):
    text = "<r><A _id='x' text='t'>own<b>1</b></A><a><n/><n/></a><a_n/><p:sqlite_x xmlns:p='u'/></r>"
    run("table", "/r/*", "--linked", "-H", "-o", tmp_path, text=text)
    assert sorted(os.listdir(tmp_path)) == ["A.csv", "_sqlite_x.csv", "a_2.csv", "a_n.csv", "a_n_2.csv"]
    assert (tmp_path / "A.csv").read_text() == "_id,file,./_id,./text,b,text\n1,(standard input),x,t,1,own1\n"


def test_explain_takes_the_arguments_of_table():
    out, _ = run("explain", "table", "//i", "-C", "n=count(a)", "-o", "out.csv", "in.xml")
    assert "AC(count(a))" in out and out == run("explain", "//i", "-C", "n=count(a)")[0]
