"""A table of five columns as CSV, beside a script that uses lxml's iterparse."""

import sys
from collections.abc import Iterator

from bench import trials
from bench.catalog import REPOSITORY
from bench.context import Context
from bench.measure import Command
from bench.report import Table, code, plain

SCRIPT = REPOSITORY / "bench" / "programs" / "iterparse.py"
TABLES = {
    "osm": ("/osm/node", ["id=@id", "lat=@lat", "lon=@lon", "user=@user", "name=tag[@k='name']/@v"]),
    "dblp": ("/dblp/*", ["key=@key", "author=author", "title=title", "year=year", "ee=ee"]),
}


def table_words(corpus: str) -> list[str]:
    rows, columns = TABLES[corpus]
    return [rows, *(word for column in columns for word in ("-C", column))]


def run(context: Context) -> Iterator[Table]:
    table = Table(
        "A table of five columns, on one thread",
        ["Corpus", "Rows", "Columns"],
        ["Lines", "xsift MB/s", "lxml MB/s", "× lxml", "xsift peak MB", "lxml peak MB"],
        notes=["The outputs are compared in a run of their own; the timed runs write to /dev/null."],
    )
    for corpus, (rows, columns) in TABLES.items():
        for workload in trials.on_corpus(context, corpus, [rows]):
            context.announce(workload)
            file = context.file(workload)
            commands: list[Command] = [
                [context.xsift.binary, "table", "-j1", "--verbatim", *table_words(corpus), file],
                [sys.executable, SCRIPT, corpus, file],
            ]
            found, expected = (context.meter.once(command).output for command in commands)
            if found != expected:
                context.failures.append(f"{corpus} {rows}: the tables of xsift and lxml differ")
            xsift, lxml = (context.meter.best(command, keep_output=False) for command in commands)
            table.add(
                plain(corpus),
                code(rows),
                " ".join(map(code, columns)),
                f"{found.count(chr(10)):,}" if found == expected else "**MISMATCH**",
                *(f"{each.speed(file):,.0f}" for each in (xsift, lxml)),
                f"{lxml.seconds / xsift.seconds:.1f}",
                *(f"{each.peak_mb:.1f}" for each in (xsift, lxml)),
            )
    yield table
