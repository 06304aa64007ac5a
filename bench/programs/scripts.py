"""scripts.py JOB FILE OUTPUT: what a user of lxml would write by hand. It needs pyarrow, except for `linked`."""

import bz2
import importlib
import sqlite3
import sys
from itertools import islice

records = importlib.import_module("iterparse").records  # it lies beside this script


def pages(file: str, output: str) -> None:
    """Wikipedia's pages, from bzip2 to Parquet."""
    arrow, parquet = importlib.import_module("pyarrow"), importlib.import_module("pyarrow.parquet")
    schema = arrow.schema([("id", arrow.int64()), ("title", arrow.string()), ("text", arrow.string())])
    rows = ({"id": int(page.findtext("{*}id")), "title": page.findtext("{*}title"),
             "text": page.findtext("{*}revision/{*}text")} for page in records(bz2.open(file), "{*}page"))
    with parquet.ParquetWriter(output, schema, compression="zstd") as writer:
        while batch := list(islice(rows, 1000)):
            writer.write_table(arrow.Table.from_pylist(batch, schema))


def linked(file: str, output: str) -> None:
    """OpenStreetMap, to related tables in SQLite."""
    common = ["id", "version", "timestamp", "changeset", "uid", "user"]
    tables = {"node": [*common, "lat", "lon"], "way": common, "relation": common, "way_nd": ["ref"],
              "relation_member": ["type", "ref", "role"],
              **{f"{name}_tag": ["k", "v"] for name in ("node", "way", "relation")}}
    with sqlite3.connect(output) as database:
        for name, columns in tables.items():
            database.execute(f"create table {name} (_id integer primary key, _parent integer, {', '.join(columns)})")
        inserts = {name: f"insert into {name} values (null{', ?' * (1 + len(columns))})"
                   for name, columns in tables.items()}
        for record in records(file, "node", "way", "relation"):
            parent = database.execute(inserts[record.tag], [None, *map(record.get, tables[record.tag])]).lastrowid
            for child in record:
                name = f"{record.tag}_{child.tag}"
                database.execute(inserts[name], [parent, *map(child.get, tables[name])])
        for name in tables:
            if "_" in name:
                database.execute(f"create index {name}_parent on {name} (_parent)")


def rewrite(file: str, output: str) -> None:
    """A Parquet file, as pyarrow writes it with zstd."""
    parquet = importlib.import_module("pyarrow.parquet")
    parquet.write_table(parquet.read_table(file), output, compression="zstd")


def same(file: str, other: str) -> None:
    """Prints whether two Parquet files have the same values."""
    parquet = importlib.import_module("pyarrow.parquet")
    print(parquet.read_table(file).to_pydict() == parquet.read_table(other).to_pydict())


if __name__ == "__main__":
    {"pages": pages, "linked": linked, "rewrite": rewrite, "same": same}[sys.argv[1]](*sys.argv[2:])
