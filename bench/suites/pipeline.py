"""Two threads against one, for compressed input and for every command, beside what two processes gain."""

import bz2
import gzip
import subprocess
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from bench.catalog import Workload
from bench.context import Context
from bench.measure import MB, Command
from bench.report import Table, code, plain
from bench.suites.threads import TWICE_AT_ONCE
from bench.tools import installed

LARGEST = 50 * MB  # for bzip2, which is slow to write
FILES = 16
PIECE = 4 * MB


def first_on(context: Context, *corpora: str) -> list[Workload]:
    """The first workload of each of these corpora, or of any if there is none of them."""
    groups = [group for group in context.by_corpus() if group[0].corpus in corpora]
    return [group[0] for group in groups] or context.workloads[:1]


def bzip2_table(context: Context, folder: Path) -> Table:
    table = Table(
        "One bzip2 stream",
        ["Corpus", "Query"],
        ["MB", "Count", "`lbzip2 -n1 -dc` MB/s", "`-j1` MB/s", "× lbzip2", "`-j2` MB/s", "Speed-up", "`-j2` peak MB"],
        notes=["Each file is one stream of `bzip2 -9`, and speeds are of the decompressed bytes. "
               "lbzip2 only decompresses, to /dev/null; xsift also counts the query's results."],
    )
    for workload in first_on(context, "enwiki", "osm", "kanjidic"):
        context.announce(workload)
        file = context.file(workload, LARGEST)
        packed = folder / "packed.bz2"
        packed.write_bytes(bz2.compress(file.read_bytes(), 9))
        peer = context.meter.best([installed("lbzip2"), "-n1", "-dc", packed], keep_output=False)
        one, two = (context.xsift.count_on(threads, workload.query, packed) for threads in (1, 2))
        context.check_count(workload, two.count, one.count, "-j1")
        table.add(
            plain(workload.corpus),
            code(workload.query),
            f"{file.stat().st_size / MB:,.0f}",
            context.check_count(workload, one.count, context.peers.expected_count(workload.query, file)),
            f"{peer.speed(file):,.0f}",
            f"{one.speed(file):,.0f}",
            f"{peer.seconds / one.seconds:.2f}",
            f"{two.speed(file):,.0f}",
            f"{one.seconds / two.seconds:.2f}",
            f"{two.peak_mb:.1f}",
        )
    return table


def add_gain(context: Context, table: Table, job: str, arguments: Command, size: int) -> None:
    """Times xsift with these arguments, of which the first is a subcommand or an option."""
    def command(threads: int) -> Command:
        return [context.xsift.binary, arguments[0], f"-j{threads}", *arguments[1:]]

    if len({context.meter.once(command(threads), (0, 1)).output for threads in (1, 2, 16)}) > 1:
        context.failures.append(f"{job}: the output depends on -j")
    one, two, both = (context.meter.best(each, (0, 1), keep_output=False)
                      for each in (command(1), command(2), [*TWICE_AT_ONCE, *command(1)]))
    table.add(job, *(f"{size / MB / each.seconds:,.0f}" for each in (one, two)), f"{one.seconds / two.seconds:.2f}",
              f"{2 * one.seconds / both.seconds:.2f}", f"{two.peak_mb:.1f}")


def pack_with(command: list[str], text: bytes) -> bytes:
    return subprocess.run([installed(command[0]), *command[1:]], input=text, capture_output=True, check=True).stdout


def add_compressed(context: Context, table: Table, folder: Path) -> None:
    workload = first_on(context, "osm")[0]
    text = context.file(workload).read_bytes()
    pieces = [text[at:at + PIECE] for at in range(0, len(text), PIECE)]
    with ThreadPoolExecutor() as pool:
        forms = {
            "one gzip stream": pool.submit(gzip.compress, text, 6),
            "xz in blocks": pool.submit(pack_with, ["xz", "-1", "-T2", f"--block-size={PIECE}"], text),
            "zstd in frames": pool.submit(lambda: b"".join(pack_with(["zstd"], piece) for piece in pieces)),
        }
    for name, form in forms.items():
        packed = folder / "packed"
        packed.write_bytes(form.result())
        add_gain(context, table, f"{plain(workload.corpus)}, {name}", ["-c", "--", workload.query, packed], len(text))

    workload = first_on(context, "enwiki")[0]
    text = context.file(workload, LARGEST).read_bytes()
    paths = [folder / f"{number}.gz" for number in range(FILES)]
    packed_text = gzip.compress(text, 6)
    for path in paths:
        path.write_bytes(packed_text)
    add_gain(context, table, f"{plain(workload.corpus)}, {FILES} gzip files", ["-c", "--", workload.query, *paths],
             FILES * len(text))


def run(context: Context) -> Iterator[Table]:
    table = Table(
        "Compressed input and other commands, on two threads",
        ["Job"],
        ["`-j1` MB/s", "`-j2` MB/s", "Speed-up", "Two processes' speed-up", "`-j2` peak MB"],
        notes=["Compressed input is counted with its corpus's first query, and speeds are of the decompressed bytes. "
               "Each job's output is compared at `-j1`, `-j2` and `-j16`, and goes to /dev/null when it is timed."],
    )
    with tempfile.TemporaryDirectory() as folder:
        yield bzip2_table(context, Path(folder))
        add_compressed(context, table, Path(folder))
    for workload in first_on(context, "osm", "dblp"):
        file = context.file(workload)
        for job in (["table", "/*/*"], ["table", "/*/*", "-C", "first=@*[1]", "-C", "n=count(*)"], ["paths"],
                    ["-t", "count(//*[@*])"]):
            add_gain(context, table, f"{plain(workload.corpus)}, {code(' '.join(job))}", [*job, file],
                     file.stat().st_size)
    yield table
