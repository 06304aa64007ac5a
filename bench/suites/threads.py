"""Two threads against one, beside what two separate processes gain on the same machine."""

from collections.abc import Iterator, Sequence
from statistics import geometric_mean

from bench.context import Context
from bench.report import Table, code, plain

TWICE_AT_ONCE = ["sh", "-c", '"$@" & "$@"; wait $!', "sh"]


def gain_cells(figures: Sequence[float]) -> list[str]:
    one, two, processes = figures
    return [f"{one:,.0f}", f"{two:,.0f}", f"{two / one:.2f}", f"{processes / one:.2f}", f"{two / processes:.0%}"]


def run(context: Context) -> Iterator[Table]:
    table = Table(
        "Workloads, on two threads",
        ["Corpus", "Query"],
        ["Count", "`-j1` MB/s", "`-j2` MB/s", "Speed-up", "Two processes' speed-up", "Share of theirs",
         "`-j1` peak MB", "`-j2` peak MB"],
        notes=["The two processes each run `-j1` on the whole file, at the same time. "
               "Their counts and that of `-j2` are checked against that of `-j1`."],
    )
    measured = []
    for group in context.by_corpus():
        file = context.file(group[0])
        for workload in group:
            context.announce(workload)
            one, two = (context.xsift.count_on(threads, workload.query, file) for threads in (1, 2))
            both = context.meter.best(
                [*TWICE_AT_ONCE, context.xsift.binary, "-c", "-j1", "--", workload.query, file], (0, 1))
            if both.output != 2 * one.output:
                context.failures.append(f"{workload.corpus} {workload.query}: two processes printed {both.output!r}")
            measured.append([one.speed(file), two.speed(file), 2 * both.speed(file)])
            table.add(
                plain(workload.corpus),
                code(workload.query),
                context.check_count(workload, two.count, one.count, "-j1"),
                *gain_cells(measured[-1]),
                *(f"{each.peak_mb:.1f}" for each in (one, two)),
            )
    table.add("**Geometric mean**", "", "", *gain_cells([geometric_mean(column) for column in zip(*measured)]))
    yield table
