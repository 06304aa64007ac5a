"""Tables as Parquet and SQLite, and with a column from the header. It needs --baseline, and pyarrow in $XSIFT_CONDA."""

import os
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from bench import trials
from bench.catalog import REPOSITORY
from bench.context import Context
from bench.errors import BenchError
from bench.measure import MB, Command
from bench.report import Table, code, plain
from bench.suites.compressed import compress
from bench.suites.pipeline import LARGEST
from bench.suites.tables import TABLES, table_words

SCRIPTS = REPOSITORY / "bench" / "programs" / "scripts.py"
HEADERS = ["../@generator", "../bounds[1]/@minlat", "count(/osm/bounds)"]


def script(*words: str | Path) -> Command:
    if "XSIFT_CONDA" not in os.environ:
        raise BenchError("set XSIFT_CONDA to an environment whose bin/python has pyarrow and lxml")
    return [Path(os.environ["XSIFT_CONDA"], "bin", "python"), "-B", SCRIPTS, *words]


def tenfold(context: Context) -> Context:
    return replace(context, size=context.size and 10 * context.size)


def parquet(context: Context, folder: Path) -> Table:
    table = Table("Five columns to Parquet", ["Corpus"],
                  ["`-j1` MB/s", "Baseline's CSV MB/s", "× baseline", "`-j2` speed-up", "`-j2` peak MB",
                   "Peak MB at ten times the size", "× its time", "× pyarrow's size"])
    ours, theirs = folder / "ours.parquet", folder / "theirs.parquet"
    for corpus, (rows, _) in TABLES.items():
        for workload in trials.on_corpus(context, corpus, [rows]):
            context.announce(workload)
            command: Command = [context.xsift.binary, "table", *table_words(corpus), "-o", ours]
            large = context.meter.once([*command, "-j2", tenfold(context).file(workload)])
            file = context.file(workload)
            before, one, two = context.meter.in_turns(
                [[context.baseline(), "table", *table_words(corpus), "-j1", file], [*command, "-j1", file],
                 [*command, "-j2", file]], keep_output=False)
            context.meter.once(script("rewrite", ours, theirs))
            table.add(plain(corpus), f"{one.speed(file):,.0f}", f"{before.speed(file):,.0f}",
                      f"{before.seconds / one.seconds:.2f}", f"{one.seconds / two.seconds:.2f}", f"{two.peak_mb:.0f}",
                      f"{large.peak_mb:.0f}", f"{large.seconds / two.seconds:.1f}",
                      f"{ours.stat().st_size / theirs.stat().st_size:.2f}")
    return table


def headers(context: Context) -> Table:
    table = Table("A column from the header, on one thread", ["Column"], ["MB", "MB/s", "Peak MB"])
    for workload in trials.on_corpus(context, "osm", HEADERS):
        context.announce(workload)
        file = tenfold(context).file(workload)
        done = context.meter.once([context.xsift.binary, "table", "-j1", "/osm/node", "-C", "id=@id", "-C",
                                   f"header={workload.query}", file], keep_output=False)
        table.add(code(workload.query), f"{file.stat().st_size / MB:,.0f}", f"{done.speed(file):,.0f}",
                  f"{done.peak_mb:.1f}")
    return table


def row_counts(database: Path) -> dict[str, int]:
    with closing(sqlite3.connect(database)) as connection:
        names = [name for name, in connection.execute("select name from sqlite_schema where type = 'table'")]
        counts = {name: connection.execute(f'select count(*) from "{name}"').fetchone()[0] for name in names}
    return {name: count for name, count in counts.items() if count}


def whole_jobs(context: Context, folder: Path) -> Table:
    table = Table("Whole jobs, beside a script that uses lxml", ["Job"],
                  ["MB", "xsift seconds", "lxml seconds", "× xsift's time", "xsift peak MB", "lxml peak MB"],
                  notes=["One run each, and xsift uses every core. Sizes are of the XML."])

    def add(job: str, file: Path, words: Command, peer: Command) -> None:
        xsift, lxml = context.meter.once([context.xsift.binary, "table", *words]), context.meter.once(peer)
        table.add(job, f"{file.stat().st_size / MB:,.0f}", f"{xsift.seconds:.2f}", f"{lxml.seconds:.2f}",
                  f"{lxml.seconds / xsift.seconds:.1f}", f"{xsift.peak_mb:.0f}", f"{lxml.peak_mb:.0f}")

    for workload in trials.on_corpus(context, "enwiki", ["//page"]):
        file = context.file(workload, LARGEST)
        packed, ours, theirs = compress("bzip2", file, folder), folder / "ours.parquet", folder / "theirs.parquet"
        add("enwiki, from bzip2 to Parquet", file,
            ["//page", "-C", "id", "-C", "title", "-C", "text=revision/text", "-o", ours, packed],
            script("pages", packed, theirs))
        if context.meter.once(script("same", ours, theirs)).output != "True\n":
            context.failures.append("enwiki: the Parquet files of xsift and lxml differ")
    for workload in trials.on_corpus(context, "osm", ["/osm/(node|way|relation)"]):
        file, ours, theirs = context.file(workload), folder / "ours.db", folder / "theirs.db"
        add("osm, to linked tables in SQLite", file, [workload.query, "--linked", "-o", ours, file],
            script("linked", file, theirs))
        if row_counts(ours) != row_counts(theirs):
            context.failures.append(f"osm: xsift has the rows {row_counts(ours)}, and lxml {row_counts(theirs)}")
    return table


def run(context: Context) -> Iterator[Table]:
    with tempfile.TemporaryDirectory() as folder:
        yield parquet(context, Path(folder))
        yield headers(context)
        yield whole_jobs(context, Path(folder))
