"""XMark's twenty queries as published, beside Saxon-HE. They are read from the W3C's test suite in the shared folder.

The document has the sample's one <site>, in which each list is repeated. Every copy has ids of its own.
"""

import math
import re
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

from bench import trials
from bench.catalog import shared_folder
from bench.context import Context
from bench.errors import BenchError
from bench.measure import MB, Command, Measurement, warm
from bench.report import Table
from bench.suites.rivals import SAXON
from bench.tools import installed

LARGEST = 100 * MB
FACTOR = 10
SAXON_SECONDS = 30
TIMED_OUT = 124  # the status of timeout(1)
LISTS = "africa|asia|australia|europe|namerica|samerica|categories|catgraph|people|open_auctions|closed_auctions"
REFERENCE = re.compile(r'="(category|item|open_auction|person)(\d+)"')


def read_queries() -> dict[int, str]:
    archive = shared_folder() / "suites" / "qt3.tar.xz"
    with tarfile.open(archive, "r|xz") as members:
        for member in members:
            if member.name.endswith("app/XMark.xml") and (listing := members.extractfile(member)):
                cases = ElementTree.parse(listing).findall("{*}test-case")
                names = (re.fullmatch(r"XMark-Q(\d+)", case.attrib["name"]) for case in cases)
                return {int(name[1]): case.findtext("{*}test", "") for name, case in zip(names, cases) if name}
    raise BenchError(f"{archive} has no app/XMark.xml")


def write_document(sample: str, copies: int, target: Path) -> Path:
    counts: dict[str, int] = {}
    for kind, number in REFERENCE.findall(sample):
        counts[kind] = max(counts.get(kind, 0), int(number) + 1)

    def renumbered(content: str, copy: int) -> str:
        return REFERENCE.sub(lambda found: f'="{found[1]}{int(found[2]) + copy * counts[found[1]]}"', content)

    with target.open("w", encoding="utf-8") as out:
        written = 0
        for found in re.finditer(rf"<({LISTS})>(.*?)</\1>", sample, re.S):
            out.write(sample[written:found.start(2)])
            out.writelines(renumbered(found[2], copy) for copy in range(copies))
            written = found.end(2)
        out.write(sample[written:])
    warm(target)
    return target


def ask_saxon(context: Context, query: Path, file: Path) -> Measurement | None:
    """Its best run, or nothing if it takes too long."""
    command: Command = [installed("timeout"), str(SAXON_SECONDS), installed("java"), "-cp", SAXON,
                        "net.sf.saxon.Query", "-strip:none", f"-s:{file}", f"-q:{query}"]
    runs = [context.meter.once(command, (0, TIMED_OUT))]
    if runs[0].seconds >= SAXON_SECONDS:
        return None
    while len(runs) < context.meter.runs and sum(each.seconds for each in runs) < trials.ENOUGH:
        runs.append(context.meter.once(command, (0, TIMED_OUT)))
    return min(runs, key=lambda each: each.seconds)


def agree(ours: Measurement, theirs: Measurement) -> bool:
    return ElementTree.canonicalize(ours.output) == ElementTree.canonicalize(theirs.output)


def run(context: Context) -> Iterator[Table]:
    sample = (shared_folder() / "samples" / "xmark.xml").read_text(encoding="utf-8")
    copies = max(1, round(min(context.size or LARGEST, LARGEST) / FACTOR / len(sample)))
    context.corpora.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=context.corpora) as folder:
        small, large = (write_document(sample, n, Path(folder, f"{n}.xml")) for n in (copies, FACTOR * copies))
        table = Table(
            f"XMark on {large.stat().st_size / MB:,.0f} MB, beside Saxon-HE",
            ["Query", "Answers"],
            ["Seconds", "Peak MB", "× time on a tenth", "Saxon: seconds", "Peak MB", "× xsift's time"],
        )
        ratios = []
        for number, text in sorted(read_queries().items()):
            print(f"xmark: Q{number}", file=sys.stderr)
            query = Path(folder, "query.xq")
            query.write_text(text, encoding="utf-8")
            tenth, ours = (context.meter.best([context.xsift.binary, "-j1", "--", text, f]) for f in (small, large))
            theirs = ask_saxon(context, query, large)
            checked = (ours, theirs) if theirs else (tenth, ask_saxon(context, query, small))
            if checked[1] is not None and agree(checked[0], checked[1]):
                verdict = "equal" if theirs else "equal on a tenth"
            else:
                verdict = "**MISMATCH**" if checked[1] else "**not compared**"
                context.failures.append(f"XMark Q{number}: Saxon-HE gives another answer, or none in time")
            ratios.append((theirs.seconds if theirs else SAXON_SECONDS) / ours.seconds)
            rival = [f"{theirs.seconds:.2f}", f"{theirs.peak_mb:,.0f}"] if theirs else [f"over {SAXON_SECONDS}", ""]
            table.add(f"Q{number}", verdict, f"{ours.seconds:.3f}", f"{ours.peak_mb:.1f}",
                      f"{ours.seconds / tenth.seconds:.1f}", *rival, f"{'' if theirs else 'over '}{ratios[-1]:.1f}")
    table.add("Geometric mean", *[""] * 6, f"{math.exp(sum(map(math.log, ratios)) / len(ratios)):.1f}")
    table.notes.append(
        "xsift runs on one thread. Saxon's figures include starting Java, which may use every core. Where it is "
        f"stopped, it counts as {SAXON_SECONDS} s in the mean."
    )
    yield table
