"""Speed and peak memory on one thread, beside pugixml, expat and a bare scan for `<`."""

from collections.abc import Iterator, Sequence
from statistics import geometric_mean

from bench.context import Context
from bench.measure import MB
from bench.report import Table, code, plain

PEERS = ("pugixml", "expat", "scan")


def speed_cells(speeds: Sequence[float]) -> list[str]:
    """The speeds of xsift and the peers, then xsift's over each peer's."""
    return [f"{speed:,.0f}" for speed in speeds] + [f"{speeds[0] / peer:.2f}" for peer in speeds[1:]]


def run(context: Context) -> Iterator[Table]:
    table = Table(
        "Workloads, on one thread",
        ["Corpus", "Query"],
        ["MB", "Count", *(f"{tool} MB/s" for tool in ("xsift", *PEERS)), *(f"× {peer}" for peer in PEERS),
         "xsift peak MB", "pugixml peak MB", "expat peak MB", "pugixml user s", "pugixml system s",
         "× pugixml, user time only"],
        notes=["pugixml's system time goes on reading the file and on page faults for its tree, which are slow on some "
               "virtual machines. The last column sets its user time alone against xsift's whole time."],
    )
    measured = []
    user_ratios = []
    for group in context.by_corpus():
        file = context.file(group[0])
        expat, scan = context.peers.expat(file), context.peers.scan(file)
        for workload in group:
            context.announce(workload)
            start = [plain(workload.corpus), code(workload.query), f"{file.stat().st_size / MB:,.0f}"]
            refusal = context.xsift.refusal(workload.query)
            if refusal is not None:
                table.add(*start, "refused")
                table.notes.append(f"Refused, and left out of the means: {code(workload.query)}: {plain(refusal)}")
                continue
            pugixml = context.peers.pugixml(workload.query, file)
            xsift = context.xsift.count(workload.query, file)
            speeds = [tool.speed(file) for tool in (xsift, pugixml, expat, scan)]
            measured.append(speeds)
            user_ratios.append(pugixml.user_seconds / xsift.seconds)
            table.add(
                *start,
                context.check_count(workload, xsift.count, pugixml.count),
                *speed_cells(speeds),
                *(f"{tool.peak_mb:,.1f}" for tool in (xsift, pugixml, expat)),
                *(f"{figure:.2f}" for figure in (pugixml.user_seconds, pugixml.system_seconds, user_ratios[-1])),
            )
    if measured:
        means = [geometric_mean(column) for column in zip(*measured)]
        # A very short run may be charged no user time.
        user_mean = f"{geometric_mean(user_ratios):.2f}" if all(user_ratios) else ""
        table.add("**Geometric mean**", f"{len(measured)} of {len(context.workloads)}", "", "", *speed_cells(means),
                  *[""] * 5, user_mean)
    else:
        context.failures.append("xsift refused every query")
    yield table
