"""Parquet, SQLite and typed JSON lines hold what lxml finds, with the types that Python infers."""

import math
import os
import random
from datetime import datetime
from pathlib import Path

import pytest
from lxml import etree

from tests.records.tables import VALUES, automatic_table, document, json_rows, linked_tables, random_record, run
from tests.records.typed_tables import (SUFFIXES, check_json, check_parquet, check_sqlite, check_table, read_parquet,
                                        type_of, typed_columns)

SAMPLES = Path(os.environ.get("XSIFT_SHARED", Path(__file__).resolve().parents[3] / "shared")) / "samples"

FITTING = {
    "integer": ["0", "-7", "12", "9007199254740993", "9223372036854775807", "-9223372036854775808"],
    "float": ["1.50", "-0.0", "3", "9007199254740992", "0.30000000000000004", "1e-05", "1.5E300", "5.0e-324",
              "2.50000000000000000000"],
    "boolean": ["true", "false"],
    "date": ["2024-02-29", "0001-01-01", "9999-12-31", "1969-12-31"],
    "local": ["2024-02-29T23:59:59", "1960-01-01T00:00:00.25", "2001-01-01T10:30", "2001-01-01T10:30:00.123456000"],
    "zoned": ["2024-02-29T23:59:59Z", "1960-01-01T00:00:00.000001+05:30", "2001-12-31T22:00:00-08:00"],
}
TEXTS = ["007", "+15550100", "-0", "-", "1.", ".5", "00.5", " 1", "1\n", "9223372036854775808", "0.1234567890123456789",
         "1.0e999", "1.0e-999", "2310009E13", "1.5e", "NaN", "Infinity", "True", "2023-02-29", "0000-01-01",
         "2024-13-01", "2024-1-1", "2024-01-01Z", "2024-01-01T24:00:00", "2024-01-01T23:59:60",
         "2024-01-01T00:00:00.1234567", "2024-01-01 10:00:00", "2024-01-01T10:00:00+0100", "2024-01-01T10:00:00.",
         "0001-01-01T00:00:00+01:00"]
every_format = pytest.mark.parametrize("suffix", SUFFIXES)


def table_of(columns):
    """A document with an attribute for each column of texts, and the typed columns that it should give."""
    rows = [dict(zip(columns, texts)) for texts in zip(*columns.values())]
    return (document(etree.Element("i", row) for row in rows),
            typed_columns([{name: [text] for name, text in row.items()} for row in rows]))


def test_the_oracle_agrees_with_the_examples():
    assert [type_of(texts) for texts in FITTING.values()] == list(FITTING)
    assert {type_of([text]) for text in TEXTS} == {"text"}


@every_format
def test_a_column_has_a_type_only_if_every_value_fits(suffix, tmp_path):
    fitting = [text for texts in FITTING.values() for text in texts]
    pairs = [(one, other) for one in fitting for other in [*fitting, ""]]
    pairs += [(text, other) for text in TEXTS for other in ["", *(texts[0] for texts in FITTING.values())]]
    text, columns = table_of({f"c{index}": pair for index, pair in enumerate(pairs)})
    check_table(tmp_path / f"t.{suffix}", ["/r/i"], columns, text)


def test_random_spellings_get_the_types_that_python_gives_them(tmp_path):
    rng = random.Random(1)

    def damaged(text):
        at = rng.randrange(len(text) + 1)
        return text[:at] + rng.choice(["", *"0123456789-+.:eTZ"]) + text[at + rng.randrange(2):]

    texts = [damaged(rng.choice(texts)) for texts in FITTING.values() for _ in range(300)]
    texts += [f"{rng.random() * 10**rng.randrange(-3, 17):.{rng.randrange(13, 19)}g}" for _ in range(500)]
    text, columns = table_of({f"c{index}": [text] for index, text in enumerate(texts)})
    check_table(tmp_path / "t.jsonl", ["/r/i"], columns, text)


def random_records(seed, count):
    """Each name of leaf or attribute has values of one type."""
    rng = random.Random(seed)
    kinds = [*FITTING.values(), VALUES]
    pools = {name: [*kinds[(seed + index) % len(kinds)], ""] for index, name in enumerate("abckjm")}
    records = [random_record(rng) for _ in range(count)]
    for element in (element for record in records for element in record.iter()):
        element.attrib.update({key: rng.choice(pools[key]) for key in element.attrib})
        if element.tag in pools:
            element.text = rng.choice(pools[element.tag])
    text = document(records)
    return text, list(etree.fromstring(text))


@every_format
@pytest.mark.parametrize("seed", [0, 4])
def test_random_records_keep_their_nulls_lists_and_empty_strings(seed, suffix, tmp_path):
    text, rows = random_records(seed, 120)
    check_table(tmp_path / f"t.{suffix}", ["/r/i"], typed_columns(automatic_table(rows)), text)


@every_format
def test_linked_tables_are_typed(suffix, tmp_path):
    text, rows = random_records(2, 150)
    tables = {name: typed_columns([{key: [] if cell is None else [cell] for key, cell in row.items()} for row in table])
              for name, table in linked_tables(rows).items()}
    target = ["-o", tmp_path / "t.db"] if suffix == "db" else ["--format", suffix, "--typed", "-o", f"{tmp_path}/"]
    run("table", "/r/i", "--linked", *target, text=text)
    if suffix == "parquet":
        for found, columns in zip(read_parquet(*(tmp_path / f"{name}.parquet" for name in tables)), tables.values()):
            check_parquet(found, columns)
    for name, columns in tables.items():
        if suffix == "db":
            check_sqlite(tmp_path / "t.db", name, columns)
        elif suffix == "jsonl":
            check_json(tmp_path / f"{name}.jsonl", columns)


@every_format
@pytest.mark.parametrize("sample, rows, paths", [
    ("osm.xml", "/osm/*", ["@id", "@lat", "@user", "@timestamp", "@visible", "nd/@ref", "tag/@v"]),
    ("dblp.xml", "/dblp/*", ["@key", "@mdate", "author", "title", "year", "volume", "ee"])], ids=["osm", "dblp"])
def test_the_samples_agree_with_lxml(sample, rows, paths, suffix, tmp_path):
    if not SAMPLES.is_dir():
        pytest.skip("the samples are missing")
    root = etree.parse(str(SAMPLES / sample), etree.XMLParser(load_dtd=True)).getroot()
    root[:] = root[::len(root) // 2000 + 1]
    table = [{path: [node if isinstance(node, str) else node.xpath("string()") for node in row.xpath(path)]
              for path in paths} for row in root.xpath(rows)]
    words = [rows, *(word for path in paths for word in ("-C", path))]
    check_table(tmp_path / f"t.{suffix}", words, typed_columns(table), etree.tostring(root, encoding="unicode"))


def test_parquet_has_several_row_groups_and_pages_and_the_same_bytes_on_threads(tmp_path):
    rng = random.Random(3)
    rows = [{"id": [str(index)],
             "run": [f"run {index // 50}"] * (index // 100 % 3),
             "few": [str(rng.randrange(700)) for _ in range(rng.randrange(4))],
             "flag": [rng.choice(["true", "false", ""])],
             "long": [f"{index:x}." * rng.randrange(700)]} for index in range(10_000)]
    rows[5000]["long"] = ["y" * 3_000_000]
    source = tmp_path / "in.xml"
    source.write_text("<r>" + "".join("<i>" + "".join(f"<{name}>{text}</{name}>" for name in row for text in row[name])
                                      + "</i>" for row in rows) + "</r>")
    words = ["/r/i", *(word for name in rows[0] for word in ("-C", name)), source]
    run("table", *words, "-j1", "-o", tmp_path / "one.parquet")
    found = check_table(tmp_path / "three.parquet", [*words, "-j3"], typed_columns(rows))
    assert len(found["groups"]) >= 3
    assert found["dictionaries"] == {"run.list.element", "few.list.element"}
    assert (tmp_path / "one.parquet").read_bytes() == (tmp_path / "three.parquet").read_bytes()


def test_parquet_takes_no_rows_thousands_of_columns_and_numbers_that_json_lacks(tmp_path):
    paths = [tmp_path / f"{name}.parquet" for name in ("empty", "wide", "computed")]
    run("table", "/r/i", "-C", "a", "-o", paths[0], text="<r/>", status=1)
    text, columns = table_of({f"c{index}": [str(index), ""] for index in range(2500)})
    run("table", "/r/i", "-o", paths[1], text=text)
    run("table", "/r/i", "-C", "n=1 div .", "-o", paths[2], text="<r><i>1</i><i>0</i><i>x</i></r>")
    empty, wide, computed = read_parquet(*paths)
    assert (empty["types"], empty["pyarrow"], empty["duckdb"]) == ({"a": "string"}, [[]], [[]])
    check_parquet(wide, columns)
    assert repr(computed["pyarrow"]) == repr(computed["duckdb"]) == repr([[1.0, math.inf, math.nan]])
    assert computed["groups"] == [(3, [(None, 0)])]


CHOSEN = [("integer", " 007 ", 7), ("integer", "+5", 5), ("integer", " ", None), ("float", "1e3", 1000.0),
          ("boolean", "0", False), ("date", " 2024-02-29\n", "2024-02-29"), ("text", "12", "12"),
          ("timestamp", "2024-02-29", "2024-02-29T00:00:00"),
          ("timestamp", "1969-12-31 16:00:00.5 -0700", "1969-12-31T23:00:00.500000Z")]


def chosen_table():
    words = [word for index, (name, _, _) in enumerate(CHOSEN) for word in ("--type", f"c{index}={name}")]
    return ["table", "/r/i", *words], table_of({f"c{index}": [case[1]] for index, case in enumerate(CHOSEN)})[0]


def test_a_chosen_type_takes_more_spellings():
    words, text = chosen_table()
    [row] = json_rows(run(*words, "--format", "jsonl", text=text)[0])
    assert repr(list(row.values())) == repr([value for _, _, value in CHOSEN])


def test_parquet_takes_those_spellings_too(tmp_path):
    words, text = chosen_table()
    run(*words, "-o", tmp_path / "t.parquet", text=text)
    [found] = read_parquet(tmp_path / "t.parquet")
    readers = {"date": lambda text: datetime.fromisoformat(text).date(), "timestamp": datetime.fromisoformat}
    assert found["pyarrow"] == [[readers[name](value) if name in readers else value] for name, _, value in CHOSEN]


@pytest.mark.parametrize("name, value", [("integer", "1.5"), ("integer", "+-1"), ("integer", "9223372036854775808"),
                                         ("float", "1e999"), ("boolean", "2"), ("date", "2023-02-29"),
                                         ("timestamp", "2024-01-01T00:00:00.1234567")])
def test_a_value_that_does_not_fit_its_chosen_type_is_an_error(name, value):
    _, message = run("table", "/i", "--type", f"a={name}", "--format", "jsonl", text=f'<i a="{value}"/>', status=2)
    assert f"'{value}' in the column 'a' is no {name}" in message
