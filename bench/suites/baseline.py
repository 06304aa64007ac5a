"""xsift beside another build of it, such as the last release, and beside its own tokenizer."""

import hashlib
import subprocess
from collections.abc import Iterator
from statistics import geometric_mean

from bench import trials
from bench.context import Context
from bench.measure import Command
from bench.report import Table, code, plain
from bench.suites.tables import TABLES, table_words


def workloads(context: Context) -> Table:
    table = Table(
        "Workloads, on one thread",
        ["Corpus", "Query"],
        ["MB/s", "Baseline MB/s", "× baseline", "`/none` MB/s", "Share of `/none`", "Peak MB"],
        notes=["The three commands of a row run in turns."],
    )
    rows = []
    for workload in context.workloads:
        context.announce(workload)
        file = context.file(workload)
        runs = ((context.xsift.binary, workload.query), (context.baseline(), workload.query),
                (context.xsift.binary, "/none"))
        now, before, none = context.meter.in_turns([[binary, "-c", "-j1", "--", query, file] for binary, query in runs])
        context.check_count(workload, now.count, before.count, "the baseline")
        rows.append([each.speed(file) for each in (now, before, none)])
        table.add(plain(workload.corpus), code(workload.query), *speed_cells(*rows[-1]), f"{now.peak_mb:.1f}")
    table.add("**Geometric mean**", "", *speed_cells(*map(geometric_mean, zip(*rows))), "")
    return table


def speed_cells(now: float, before: float, none: float) -> list[str]:
    return [f"{now:,.0f}", f"{before:,.0f}", f"{now / before:.2f}", f"{none:,.0f}", f"{now / none:.0%}"]


def digest(command: Command) -> bytes:
    return hashlib.sha256(subprocess.run(command, capture_output=True).stdout).digest()


def records(context: Context) -> Table:
    table = Table("Records, on one thread", ["Corpus", "Job"], ["MB/s", "Baseline MB/s", "× baseline", "Peak MB"],
                  notes=["The outputs are compared in a run of their own."])
    jobs = [("dblp", code("--json /*/*"), ["--json", "/*/*"])]
    jobs += [(corpus, "A table of five columns", ["table", *table_words(corpus)]) for corpus in TABLES]
    for corpus, name, words in jobs:
        for workload in trials.on_corpus(context, corpus, [name]):
            context.announce(workload)
            file = context.file(workload)
            commands: list[Command] = [[binary, *words, "-j1", file]
                                       for binary in (context.xsift.binary, context.baseline())]
            if digest(commands[0]) != digest(commands[1]):
                context.failures.append(f"{corpus}, {name}: xsift and the baseline print different results")
            now, before = context.meter.in_turns(commands, keep_output=False)
            table.add(plain(corpus), name, f"{now.speed(file):,.0f}", f"{before.speed(file):,.0f}",
                      f"{before.seconds / now.seconds:.2f}", f"{now.peak_mb:.1f}")
    return table


def run(context: Context) -> Iterator[Table]:
    yield workloads(context)
    yield records(context)
