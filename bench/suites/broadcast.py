"""A document as fragments: the memory of server and client, the first result, and the client beside pugixml."""

import bisect
import random
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from itertools import accumulate, repeat
from pathlib import Path

from bench import generated, trials
from bench.catalog import Workload
from bench.context import STANDARD_SIZE, Context
from bench.measure import MB, warm
from bench.report import Table, code

QUERIES = ["//item/name", "/site/people/person/name"]
BYTES_FOR_CHILD = 20  # so that the standard size has ten million


def record(context: Context, document: Path, target: Path) -> list[bytes]:
    with target.open("wb") as out:
        subprocess.run([context.xsift.binary, "broadcast", document], stdout=out, check=True)
    with target.open("rb") as stream:
        return stream.readlines()


def share_before_first_result(context: Context, query: str, lines: Sequence[bytes]) -> float:
    """The least part of the stream from which a client prints something."""
    def prints(count: int) -> bool:
        command: list[str | Path] = [context.xsift.binary, "tune", "-m1", query]
        return bool(subprocess.run(command, input=b"".join(lines[:count]), capture_output=True).stdout)

    enough = next((2**power for power in range(len(lines).bit_length() + 1) if prints(2**power)), len(lines))
    ends = [0, *accumulate(map(len, lines))]
    return ends[min(len(lines), bisect.bisect_left(range(enough), True, key=prints))] / ends[-1]


def clients(context: Context, workloads: Sequence[Workload], folder: Path) -> Iterator[Table]:
    document = context.file(workloads[0])
    in_order, shuffled = folder / "in-order", folder / "shuffled"
    lines = record(context, document, in_order)
    with shuffled.open("wb") as out:
        out.writelines(random.Random(1).sample(lines, len(lines)))
    server = context.meter.best([context.xsift.binary, "broadcast", document], keep_output=False)
    table = Table(
        "Clients of one cycle, from a file",
        ["Query", "Order"],
        ["Results", "MB/s", "× pugixml", "Peak MB", "Stream before the first result"],
        notes=[f"The server sends {len(lines):,} messages of {in_order.stat().st_size / MB:,.0f} MB for "
               f"{document.stat().st_size / MB:,.0f} MB, at {server.speed(document):,.0f} MB/s "
               f"(with its first reading) and in {server.peak_mb:.1f} MB."],
    )
    for workload in workloads:
        context.announce(workload)
        peer = context.peers.pugixml(workload.query, document)
        for stream in (in_order, shuffled):
            warm(stream)
            client = context.meter.best([context.xsift.binary, "tune", "-c", "-j1", workload.query, stream])
            first = f"{share_before_first_result(context, workload.query, lines):.3%}" if stream == in_order else ""
            table.add(code(workload.query), stream.name, context.check_count(workload, client.count, peer.count),
                      f"{client.speed(document):,.0f}", f"{peer.seconds / client.seconds:.1f}",
                      f"{client.peak_mb:.1f}", first)
    yield table


def wide(context: Context, folder: Path) -> Table:
    children = (context.size or STANDARD_SIZE) // BYTES_FOR_CHILD
    document, stream = folder / "wide.xml", folder / "wide"
    generated.write(document, ["<r>"], repeat("<a>1</a><b/>", children // 2), ["</r>"])
    table = Table(f"One element with {children:,} children", [], ["Messages", "Server peak MB", "Client peak MB"])
    sent = len(record(context, document, stream))
    server = context.meter.once([context.xsift.binary, "broadcast", document], keep_output=False)
    client = context.meter.once([context.xsift.binary, "tune", "-c", "/r/a", stream])
    context.check_count(Workload("wide", "/r/a", document), client.count, children // 2, "its generator")
    table.add(f"{sent:,}", f"{server.peak_mb:.1f}", f"{client.peak_mb:.1f}")
    return table


def run(context: Context) -> Iterator[Table]:
    context.corpora.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=context.corpora) as folder:
        if workloads := trials.on_corpus(context, "xmark", QUERIES):
            yield from clients(context, workloads, Path(folder))
        yield wide(context, Path(folder))
