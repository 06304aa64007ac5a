"""One workload, beside the tools that people reach for: lxml's iterparse, xmllint and Saxon-HE."""

from collections.abc import Iterator
from pathlib import Path

from bench import trials
from bench.context import Context
from bench.errors import BenchError
from bench.measure import MB, Command
from bench.report import Table, code
from bench.tools import installed

CORPUS, RECORD, WITHIN = "kanjidic", "character", "[misc/grade=1]/literal"
QUERY = f"//{RECORD}{WITHIN}"
LARGEST = 50 * MB  # xmllint's tree is many times the size of the file
SAXON = Path("/usr/share/java/Saxon-HE.jar")
# The usual way to keep lxml's memory flat: each record is searched, emptied and removed.
ITERPARSE = f"""
import sys
from lxml import etree
find, count = etree.XPath("self::*{WITHIN}"), 0
for _, record in etree.iterparse(sys.argv[1], tag="{RECORD}"):
    count += len(find(record))
    record.clear()
    while record.getprevious() is not None:
        del record.getparent()[0]
print(count)
"""


def commands(context: Context, file: Path) -> dict[str, Command]:
    return {
        "xsift `-j1`": [context.xsift.binary, "-c", "-j1", QUERY, file],
        "lxml `iterparse`": ["/usr/bin/python3", "-c", ITERPARSE, file],
        "xmllint": [installed("xmllint"), "--xpath", f"string(count({QUERY}))", file],
        "Saxon-HE": [installed("java"), "-cp", SAXON, "net.sf.saxon.Query", f"-s:{file}", f"-qs:count({QUERY})",
                     "!method=text"],
    }


def run(context: Context) -> Iterator[Table]:
    workloads = trials.on_corpus(context, CORPUS, [QUERY])
    if not workloads:
        raise BenchError(f"the suite rivals needs the corpus {CORPUS}; check --filter and --dir")
    context.announce(workloads[0])
    file = context.file(workloads[0], LARGEST)
    expected = context.peers.expected_count(QUERY, file)
    table = Table(
        "Other tools",
        ["Tool"],
        ["Count", "Seconds", "User", "System", "MB/s", "× xsift's time", "Peak MB"],
        notes=[f"Counting {code(QUERY)} in {file.stat().st_size / MB:,.0f} MB of {CORPUS}. User and System are "
               "seconds of CPU time. Saxon's figures include starting Java, which may use every core. "
               f"A command is not repeated once its runs have taken {trials.ENOUGH} s."],
    )
    base = 0.0
    for name, command in commands(context, file).items():
        runs = [context.meter.once(command)]
        while len(runs) < context.meter.runs and sum(each.seconds for each in runs) < trials.ENOUGH:
            runs.append(context.meter.once(command))
        best = min(runs, key=lambda each: each.seconds)
        base = base or best.seconds
        table.add(
            name,
            context.check_count(workloads[0], best.count, expected, tool=name),
            *(f"{seconds:.3f}" for seconds in (best.seconds, best.user_seconds, best.system_seconds)),
            f"{best.speed(file):,.0f}",
            f"{best.seconds / base:.1f}",
            f"{max(each.peak_mb for each in runs):,.1f}",
        )
    yield table
