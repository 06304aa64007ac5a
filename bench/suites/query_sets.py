"""Many queries in one pass over XMark: a few different paths, and very many that differ in a constant."""

import os
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from bench import trials
from bench.context import Context
from bench.errors import BenchError
from bench.report import Table, code
from bench.trials import Trial

# Child and descendant paths by turns, through every part of the document.
PATHS = [
    "/site/people/person/name",
    "//closed_auction//keyword",
    "/site/regions/europe/item/location",
    "//open_auction//increase",
    "/site/closed_auctions/closed_auction/price",
    "//item//mail/from",
    "/site/open_auctions/open_auction/initial",
    "//person//city",
    "/site/categories/category/name",
    "//regions//listitem//emph",
]
# Each form, and an expression that finds its constant once for each result: a count that owes nothing to xsift.
FORMS = {
    "//item[@id='{}']": rb'<item id="(\w+)"',
    "//person[name='{}']/emailaddress": rb"<person [^>]*>\s*<name>([\w .-]+)</name>\s*<emailaddress>",
}
SIZES = (1, 1_000, 100_000)


def paths(context: Context, file: Path) -> Table:
    backends = ("network", "hlqt")
    table = Table(
        "Path queries in one pass over XMark", [],
        ["Queries", "Count", *(f"{name} {what}" for what in ("MB/s", "share", "peak MB") for name in backends)],
        notes=[f"A share is of the backend's own speed on the first query alone, {code(PATHS[0])}."],
    )
    rows = {size: trials.count_on_each(context, backends, PATHS[:size], file, must_run=2) for size in (1, 5, 10)}
    for size, results in rows.items():
        table.add(str(size), trials.shown_count(results), *(trials.speed(each, file) for each in results),
                  *map(trials.share, results, rows[1]), *map(trials.peak, results))
    return table


def without(whole: Trial, compiling: Trial) -> Trial:
    if not whole.measurement or not compiling.measurement:
        return Trial(None, whole.absence or compiling.absence)
    seconds = whole.measurement.seconds - compiling.measurement.seconds
    return Trial(replace(whole.measurement, seconds=seconds)) if seconds > 0 else Trial(None, "lost in noise")


def constants(context: Context, file: Path) -> Table:
    table = Table(
        "Queries that differ in a constant, on the network", ["Form"],
        ["Queries", "That match", "Count", "Compile s", "MB/s with compiling", "Share", "MB/s without", "Share",
         "Peak MB"],
        notes=["Compiling is the whole run on an empty input. A share is of the speed with one query. The constants "
               "are those of the document, and then ones that it lacks.", trials.NOTE],
    )
    document = file.read_bytes()
    for form, pattern in FORMS.items():
        present = Counter(value.decode() for value in re.findall(pattern, document))
        values = [*present, *(f"item{number}x" for number in range(max(SIZES)))]
        first: tuple[Trial, Trial] | None = None
        for size in SIZES:
            queries = [form.format(value) for value in values[:size]]
            compiling = trials.count(context, "network", queries, Path(os.devnull))
            whole = trials.count(context, "network", queries, file)
            running = without(whole, compiling)
            first = first or (whole, running)
            shown = f"{sum(whole.counts):,}"
            if whole.counts != [present[value] for value in values[:size]]:
                context.failures.append(f"{size} queries {form}: the counts are not those of the document's text")
                shown = f"**MISMATCH** {shown}" if whole.measurement else whole.absence
            table.add(code(form.format("…")), f"{size:,}", f"{min(size, len(present)):,}", shown,
                      f"{compiling.measurement.seconds:.3f}" if compiling.measurement else compiling.absence,
                      trials.speed(whole, file), trials.share(whole, first[0]),
                      trials.speed(running, file), trials.share(running, first[1]), trials.peak(whole))
    return table


def run(context: Context) -> Iterator[Table]:
    xmark = trials.on_corpus(context, "xmark", PATHS)
    if not xmark:
        raise BenchError("query_sets needs a corpus named xmark among the workloads; check --filter and --dir")
    file = context.file(xmark[0])
    yield paths(context, file)
    yield constants(context, file)
