"""The three backends side by side: on the workloads, against the bare tokenizer, and on recursive data."""

import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from bench import chart, recursive, trials
from bench.catalog import REPOSITORY, Workload
from bench.context import STANDARD_SIZE, Context
from bench.measure import MB
from bench.report import Table, code, plain
from bench.trials import BACKENDS, Trial

CHART = REPOSITORY / "docs" / "images" / "backends.svg"
FIGURES = ["Count", *(f"{name} MB/s" for name in BACKENDS), *(f"{name} peak MB" for name in BACKENDS)]

# Twig matching refuses the workloads, which select below their first step.
TWIGS = {
    "kanjidic": ["//character[misc/grade=1][.//meaning]"],
    "xmark": ["//person[address/city][profile//interest]", "//listitem[.//keyword][*/emph]"],
    "hamlet": ["//SPEECH[SPEAKER='HAMLET'][LINE]"],
    "uniprot": ["//entry[organism/name='Human'][reference//person]"],
}
# The paper's first three kinds of query: child steps, descendant steps, and one predicate.
SIMPLE_PATHS = {
    "hamlet": ["/PLAY/ACT/SCENE/SPEECH/SPEAKER/text()", "//ACT//SPEECH//SPEAKER/text()"],
    "xmark": ["/site/people/person/name/text()", "//closed_auction//keyword/text()"],
    "dblp": ["//incollection[year>2000]/title/text()"],
}
# Each series varies one of (recursion factor, predicates, closures).
SERIES = {
    "Recursion factor (depth to 10 times that)": {factor: (factor, 5, 5) for factor in (10, 20, 30, 40, 50)},
    "Predicates": {predicates: (30, predicates, 5) for predicates in (0, 5, 10, 20)},
    "Closures": {closures: (30, 5, closures) for closures in (1, 5, 10)},
}
# With the number of backends, from the first, whose language covers the shape.
SHAPES = (("Tree patterns", recursive.twig_query, 3), ("Paths", recursive.path_query, 2))
# Nearly every tag of the recursive data matters to its queries, so a byte of it takes far longer.
RECURSIVE_SHARE = 100


def own_workloads(context: Context, queries: dict[str, list[str]]) -> list[Workload]:
    return [workload for corpus in queries for workload in trials.on_corpus(context, corpus, queries[corpus])]


def figures(results: list[Trial], file: Path) -> list[str]:
    return [trials.shown_count(results), *(trials.speed(each, file) for each in results), *map(trials.peak, results)]


def workloads(context: Context) -> Table:
    table = Table("The backends on the workloads", ["Corpus", "Query"], FIGURES, notes=[trials.NOTE])
    for workload in context.workloads + own_workloads(context, TWIGS):
        context.announce(workload)
        file = context.file(workload)
        results = trials.count_on_each(context, BACKENDS, [workload.query], file)
        table.add(plain(workload.corpus), code(workload.query), *figures(results, file))
    return table


def simple_paths(context: Context) -> Table:
    table = Table(
        "Simple paths, against the bare tokenizer",
        ["Corpus", "Query"],
        ["Count", "Tokenizer MB/s", "network MB/s", "hlqt MB/s", "network share", "hlqt share", "hlqt peak MB"],
    )
    for workload in own_workloads(context, SIMPLE_PATHS):
        context.announce(workload)
        file = context.file(workload)
        bare = trials.limited(context, [context.peers.folder / "bench_tokenizer", file])
        results = trials.count_on_each(context, ("network", "hlqt"), [workload.query], file, must_run=2)
        table.add(plain(workload.corpus), code(workload.query), trials.shown_count(results),
                  *(trials.speed(each, file) for each in (bare, *results)),
                  *(trials.share(each, bare) for each in results), trials.peak(results[1]))
    return table


def series(context: Context, files: dict[int, Path], shape: str,
           query: Callable[[int, int], str], must_run: int) -> tuple[Table, list[chart.Panel]]:
    table = Table(f"Recursive data: {shape.lower()}", [], ["Factor", "Predicates", "Closures", "MB", *FIGURES],
                  notes=[f"With 5 predicates and 5 closures the query is {code(query(5, 5))}."])
    panels = []
    measured: dict[tuple[int, int, int], list[Trial]] = {}
    for varied, points in SERIES.items():
        panels.append(chart.Panel(shape, varied))
        for x, point in points.items():
            factor, predicates, closures = point
            file = files[factor]
            if point not in measured:
                text = query(closures, predicates)
                print(f"factor {factor}: {text}", file=sys.stderr)
                measured[point] = trials.count_on_each(context, BACKENDS, [text], file, must_run)
                table.add(*map(str, point), f"{file.stat().st_size / MB:.1f}", *figures(measured[point], file))
            for backend, trial in zip(BACKENDS, measured[point]):
                if trial.measurement:
                    panels[-1].lines.setdefault(backend, []).append((x, trial.measurement.speed(file)))
    return table, panels


def run(context: Context) -> Iterator[Table]:
    yield workloads(context)
    yield simple_paths(context)
    size = (context.size or STANDARD_SIZE) // RECURSIVE_SHARE
    factors = {factor for points in SERIES.values() for factor, _, _ in points.values()}
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        files = {factor: recursive.write(factor, size, Path(folder, f"factor-{factor}.xml")) for factor in factors}
        for shape, query, must_run in SHAPES:
            table, panels = series(context, files, shape, query, must_run)
            rows.append(panels)
            yield table
    chart.draw(rows, "MB/s", CHART)
    print(f"wrote {CHART}", file=sys.stderr)
