"""gzip and multi-stream bzip2, on one thread and on two."""

import bz2
import gzip
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from bench.context import Context
from bench.measure import MB
from bench.report import Table, code, plain

LARGEST = 50 * MB  # bzip2 is slow to write
STREAM = MB


def as_gzip(text: bytes) -> bytes:
    return gzip.compress(text, 6)


def as_bzip2_streams(text: bytes) -> bytes:
    with ThreadPoolExecutor() as pool:
        return b"".join(pool.map(bz2.compress, (text[at:at + STREAM] for at in range(0, len(text), STREAM))))


def run(context: Context) -> Iterator[Table]:
    workload = next((each for each in context.workloads if each.corpus == "enwiki"), context.workloads[0])
    context.announce(workload)
    file = context.file(workload, LARGEST)
    expected = context.peers.expected_count(workload.query, file)
    table = Table(
        "Compressed input, on two threads",
        ["Codec"],
        ["Packed MB", "`-j1` count", "`-j2` count", "`-j1` MB/s", "`-j2` MB/s", "Speed-up",
         "`-j1` peak MB", "`-j2` peak MB"],
        notes=[f"{code(workload.query)} on {file.stat().st_size / MB:,.0f} MB of {plain(workload.corpus)}. "
               "Speeds are of the decompressed bytes."],
    )
    for name, pack in (("gzip", as_gzip), (f"bzip2, a stream for each {STREAM // MB} MB", as_bzip2_streams)):
        with tempfile.TemporaryDirectory() as folder:
            packed = Path(folder, "packed")
            packed.write_bytes(pack(file.read_bytes()))
            one, two = (context.xsift.count_on(threads, workload.query, packed) for threads in (1, 2))
            table.add(
                name,
                f"{packed.stat().st_size / MB:,.1f}",
                *(context.check_count(workload, each.count, expected) for each in (one, two)),
                *(f"{each.speed(file):,.0f}" for each in (one, two)),
                f"{one.seconds / two.seconds:.2f}",
                *(f"{each.peak_mb:.1f}" for each in (one, two)),
            )
    yield table
