"""Printing every record to /dev/null, beside counting them."""

from collections.abc import Iterator
from dataclasses import replace

from bench.context import Context
from bench.report import Table, code, plain

RECORDS = "/*/*"


def run(context: Context) -> Iterator[Table]:
    table = Table(
        f"Printing every record ({code(RECORDS)}), on one thread",
        ["Corpus"],
        ["Count", "Counting MB/s", "Printing MB/s", "Share of counting's speed", "Printing peak MB"],
    )
    xsift = context.xsift
    for group in context.by_corpus():
        workload = replace(group[0], query=RECORDS)
        context.announce(workload)
        file = context.file(workload)
        counting = xsift.count(RECORDS, file)
        printing = context.meter.best([xsift.binary, "-j1", RECORDS, file], (0, 1), keep_output=False)
        table.add(
            plain(workload.corpus),
            context.check_count(workload, counting.count, context.peers.expected_count(RECORDS, file)),
            *(f"{each.speed(file):,.0f}" for each in (counting, printing)),
            f"{counting.seconds / printing.seconds:.0%}",
            f"{printing.peak_mb:.1f}",
        )
    yield table
