"""The types that columns should get, worked out with Python's own numbers and dates, and a check of each format."""

import json
import os
import pickle
import re
import sqlite3
import subprocess
from contextlib import closing
from datetime import date, datetime, timezone
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

import pytest

from tests.records.tables import json_rows, run

ARROW_TYPES = {"text": "string", "integer": "int64", "float": "double", "boolean": "bool", "date": "date32[day]",
               "local": "timestamp[us]", "zoned": "timestamp[us, tz=UTC]"}
SUFFIXES = ["parquet", "db", "jsonl"]


def as_integer(text):
    assert str(int(text)) == text and -2**63 <= int(text) < 2**63
    return int(text)


def as_float(text):
    if re.fullmatch(r"-?\d+", text):
        assert abs(as_integer(text)) <= 2**53
    else:
        assert re.fullmatch(r"-?(0|[1-9]\d*)(\.\d+([eE][-+]?\d+)?|[eE][-+]\d+)", text)
        assert Decimal(repr(float(text))) == Decimal(text)
    return float(text)


def as_date(text):
    assert date.fromisoformat(text).isoformat() == text
    return date.fromisoformat(text)


def as_time(text, zone=""):
    assert re.fullmatch(r"\d{4}-\d\d-\d\dT\d\d:\d\d(:\d\d(\.\d{1,6}0*)?)?" + zone, text)
    return datetime.fromisoformat(text)


READERS = {
    "integer": as_integer,
    "float": as_float,
    "boolean": {"true": True, "false": False}.__getitem__,
    "date": as_date,
    "local": as_time,
    "zoned": lambda text: as_time(text, r"(Z|[-+]\d\d:[0-5]\d)").astimezone(timezone.utc),
    "text": str,
}


def type_of(texts):
    for name, read in READERS.items():
        try:
            if [read(text) for text in texts if text]:
                return name
        except (AssertionError, KeyError, OverflowError, ValueError):
            continue
    return "text"


class Column(NamedTuple):
    type: str
    is_list: bool
    cells: list  # for each row, a list of texts and Nones

    def values(self, times_as_text=False):
        read = str if times_as_text and self.type in ("date", "local", "zoned") else READERS[self.type]
        lists = [[None if text is None or (not text and self.type != "text") else read(text) for text in cell]
                 for cell in self.cells]
        return [(cell if self.is_list else cell[0]) if cell else None for cell in lists]


def typed_columns(rows):
    """By name, from a dict for each row with a list of entries for each column."""
    columns = {name: [row[name] for row in rows] for name in rows[0]}
    return {name: Column(type_of({text for cell in cells for text in cell}), max(map(len, cells)) > 1, cells)
            for name, cells in columns.items()}


def read_parquet(*paths):
    if "XSIFT_CONDA" not in os.environ:
        pytest.skip("XSIFT_CONDA does not name a prefix with pyarrow and DuckDB")
    python = Path(os.environ["XSIFT_CONDA"]) / "bin/python"
    script = Path(__file__).with_name("read_parquet.py")
    return pickle.loads(subprocess.run([python, "-I", script, *paths], stdout=subprocess.PIPE, check=True).stdout)


def query(path, sql):
    with closing(sqlite3.connect(path)) as database:
        return database.execute(sql).fetchall()


def check_parquet(found, columns):
    assert found["types"] == {name: ("list<element: {}>" if column.is_list else "{}").format(ARROW_TYPES[column.type])
                              for name, column in columns.items()}
    for index, name in enumerate(found["types"]):
        values = columns[name].values()
        assert found["pyarrow"][index] == values, name
        assert found["duckdb"][index] == values, name
        start = 0
        for rows, chunks in found["groups"]:
            entries = values[start:(start := start + rows)]
            if columns[name].is_list:
                entries = [entry for cell in entries for entry in cell or [None]]
            present = [entry for entry in entries if entry is not None]
            bounds = (min(present), max(present)) if present else None
            if bounds and max(len(str(bound).encode()) for bound in bounds) > 256:
                bounds = None
            assert chunks[index] == (bounds, entries.count(None)), name


def check_sqlite(path, table, columns):
    """It compares the reprs, in which 1 is not 1.0. SQLite has no booleans, nor a negative zero."""
    def stored(value):
        return value + 0 if isinstance(value, (bool, float)) else value

    names = [name for name, in query(path, f"SELECT name FROM pragma_table_info('{table}')")]
    assert sorted(names) == sorted(columns)
    for name, found in zip(names, zip(*query(path, f'SELECT * FROM "{table}" ORDER BY rowid')), strict=True):
        if columns[name].is_list:
            found = [cell and json.loads(cell) for cell in found]
        assert list(map(repr, found)) == [repr(stored(value)) for value in columns[name].values(True)], name


def check_json(path, columns):
    rows = json_rows(path.read_bytes().decode())
    assert all(row.keys() == columns.keys() for row in rows)
    for name, column in columns.items():
        assert [repr(row[name]) for row in rows] == list(map(repr, column.values(True))), name


def check_table(path, words, columns, text=""):
    """Runs `xsift table WORDS` into the path, whose suffix chooses the format."""
    run("table", *words, "-o", path, *{".db": ["--table", "t"], ".jsonl": ["--typed"]}.get(path.suffix, []), text=text)
    if path.suffix == ".parquet":
        [found] = read_parquet(path)
        check_parquet(found, columns)
        return found
    return check_sqlite(path, "t", columns) if path.suffix == ".db" else check_json(path, columns)
