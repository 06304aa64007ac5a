"""Time and peak memory on each corpus and on one ten times its size."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from bench import corpus
from bench.context import Context
from bench.measure import MB, Measurement, warm
from bench.report import Table, code, plain

FACTOR = 10


def cells(file: Path, measurement: Measurement) -> list[str]:
    return [f"{file.stat().st_size / MB:,.0f}", f"{measurement.seconds:.3f}", f"{measurement.peak_mb:.1f}"]


def run(context: Context) -> Iterator[Table]:
    table = Table(
        "Ten times the input, on one thread",
        ["Corpus", "Query"],
        ["Count", "MB", "Seconds", "Peak MB", "Large: count", "MB", "Seconds", "Peak MB", "× time", "× scan's time"],
        notes=["Only the first count is checked against pugixml, which would hold the large corpus in memory."],
    )
    if all(context.xsift.refusal(workload.query) is not None for workload in context.workloads):
        context.failures.append("xsift refused every query")
    context.corpora.mkdir(parents=True, exist_ok=True)
    for group in context.by_corpus():
        small_file = context.file(group[0])
        # The large corpora are not kept, so that only one at a time is on the disk and in the page cache.
        with tempfile.TemporaryDirectory(dir=context.corpora) as folder:
            large_file = corpus.build(group[0].source, FACTOR * small_file.stat().st_size, Path(folder, "large.xml"))
            warm(large_file)
            scan_growth = context.peers.scan(large_file).seconds / context.peers.scan(small_file).seconds
            for workload in group:
                context.announce(workload)
                start = [plain(workload.corpus), code(workload.query)]
                if context.xsift.refusal(workload.query) is not None:
                    table.add(*start, "refused")
                    continue
                small = context.xsift.count(workload.query, small_file)
                large = context.xsift.count(workload.query, large_file)
                expected = context.peers.expected_count(workload.query, small_file)
                table.add(
                    *start,
                    context.check_count(workload, small.count, expected),
                    *cells(small_file, small),
                    f"{large.count:,}",
                    *cells(large_file, large),
                    f"{large.seconds / small.seconds:.1f}",
                    f"{scan_growth:.1f}",
                )
    yield table
