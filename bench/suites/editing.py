"""edit, fmt and split on one thread, beside xmlstarlet, xmllint and the printing of the same records."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from bench import trials
from bench.context import Context
from bench.measure import Command
from bench.report import Table, code, plain
from bench.tools import installed

# Ours, xmlstarlet's, and a query that counts what is left.
EDITS = {
    "osm": (["-d", "//@user"], "//@user", "//@*"),
    "enwiki": (["--keep", "//page[ns=0]"], "//_:page[not(_:ns=0)]", "//page"),
}
RECORDS = {"osm": "/osm/*", "enwiki": "//page", "dblp": "/dblp/*"}


def run(context: Context) -> Iterator[Table]:
    table = Table("Giving the document back, on one thread", ["Corpus", "Job", "Peer"],
                  ["MB/s", "Peak MB", "Peer's MB/s", "Peer's peak MB", "× peer"],
                  notes=["The outputs are compared in a run of their own. The timed runs write to /dev/null, except "
                         "for split and its peer. The peers from other projects run once."])
    xsift = context.xsift.binary
    with tempfile.TemporaryDirectory() as folder:
        ours, theirs = Path(folder, "ours.xml"), Path(folder, "theirs.xml")

        def into(file: Path, command: Command) -> Command:
            return ["sh", "-c", 'exec "$@" > "$0"', file, *command]

        for corpus, records in RECORDS.items():
            for workload in trials.on_corpus(context, corpus, [records]):
                context.announce(workload)
                file = context.file(workload)
                jobs: list[tuple[Command, str, Command, str]] = [
                    (["fmt"], "xmllint --format", [installed("xmllint"), "--huge", "--format", file], "//*")]
                if corpus in EDITS:
                    words, path, left = EDITS[corpus]
                    jobs.insert(0, (["edit", *words], "xmlstarlet ed",
                                    [installed("xmlstarlet"), "ed", "-P", "-d", path, file], left))
                rows = []
                for job, name, peer, left in jobs:
                    own_command: Command = [xsift, *job, "-j1", file]
                    rows.append((job, name, context.meter.best(own_command, keep_output=False),
                                 context.meter.once(peer, keep_output=False)))
                    context.meter.once(into(ours, own_command))
                    context.meter.once(into(theirs, peer))
                    found, expected = (context.peers.expected_count(left, each) for each in (ours, theirs))
                    context.check_count(workload, found, expected, name)
                split: Command = ["split", records, "--size", "50M"]
                parts, printing = context.meter.in_turns([
                    [xsift, *split, "-j1", "--force", "-o", Path(folder, corpus, "{n}.xml"), file],
                    into(theirs, [xsift, "-j1", records, file])])
                found = sum(context.peers.expected_count(records, part) for part in Path(folder, corpus).iterdir())
                context.check_count(workload, found, context.peers.expected_count(records, file))
                for job, name, own, other in (*rows, (split, f"xsift {records}", parts, printing)):
                    table.add(plain(corpus), code(" ".join(map(str, job))), code(name), f"{own.speed(file):,.0f}",
                              f"{own.peak_mb:.1f}", f"{other.speed(file):,.0f}", f"{other.peak_mb:,.0f}",
                              f"{other.seconds / own.seconds:.2f}")
    yield table
