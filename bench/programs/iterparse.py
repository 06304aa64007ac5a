"""iterparse.py osm|dblp FILE: the table that a user of lxml would write by hand, as CSV on standard output."""

import csv
import importlib
import sys
from collections.abc import Iterator
from typing import Any

etree = importlib.import_module("lxml.etree")  # Debian has no type stubs for it


def records(file: Any, *tags: str) -> Iterator[Any]:
    """Each child of the root with one of these names, freed once it has been used."""
    for _, element in etree.iterparse(file, tag=tags):
        yield element
        element.clear()
        while element.getprevious() is not None:
            del element.getparent()[0]


def osm(file: str) -> Iterator[list[str]]:
    yield ["id", "lat", "lon", "user", "name"]
    for node in records(file, "node", "way", "relation"):
        if node.tag == "node":
            names = "|".join(tag.get("v") for tag in node if tag.get("k") == "name")
            yield [node.get("id"), node.get("lat"), node.get("lon"), node.get("user"), names]


def dblp(file: str) -> Iterator[list[str]]:
    def texts(record: Any, name: str) -> str:
        found = record.iterchildren(name)
        return "|".join("".join(each.itertext()) if len(each) else each.text or "" for each in found)

    yield ["key", "author", "title", "year", "ee"]
    for record in records(file, "article", "inproceedings", "proceedings", "book", "incollection", "phdthesis",
                          "mastersthesis", "www", "data"):
        yield [record.get("key"), *(texts(record, name) for name in ("author", "title", "year", "ee"))]


if __name__ == "__main__":
    with open(sys.stdout.fileno(), "w", encoding="utf-8", newline="", closefd=False) as out:
        csv.writer(out, lineterminator="\n").writerows({"osm": osm, "dblp": dblp}[sys.argv[1]](sys.argv[2]))
