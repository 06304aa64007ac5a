"""XMark's join of people with the auctions that they won, at two sizes. Each copy of the sample has its own ids."""

import re
import tempfile
from collections.abc import Iterator
from pathlib import Path

from bench.catalog import shared_folder
from bench.context import Context
from bench.measure import MB, warm
from bench.report import Table, code

FACTOR = 4
PEOPLE = "/sites/site/people/person"
AUCTIONS = "/sites/site/closed_auctions/closed_auction"
QUERIES = [
    f"for $p in {PEOPLE}, $a in {AUCTIONS} where $a/buyer/@person = $p/@id return <won>{{$p/name, $a/price}}</won>",
    f"for $p in {PEOPLE} return {AUCTIONS}[buyer/@person = $p/@id]/price",
]


def write_copies(site: str, copies: int, target: Path) -> Path:
    with target.open("w", encoding="utf-8") as out:
        out.write("<sites>")
        for copy in range(copies):
            out.write(re.sub(r'="(person\d+)"', rf'="\1-{copy}"', site))
        out.write("</sites>")
    warm(target)
    return target


def run(context: Context) -> Iterator[Table]:
    sample = (shared_folder() / "samples" / "xmark.xml").read_text(encoding="utf-8")
    site = sample[sample.index("<site>"):]
    copies = max(1, (context.size or len(site)) // (FACTOR * len(site)))
    table = Table(
        f"A join on {FACTOR} times the input, on one thread",
        ["Query"],
        ["Pairs", "MB", "Seconds", "Peak MB", "Large: pairs", "MB", "Seconds", "Peak MB", "× time", "× scan's time"],
    )
    context.corpora.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=context.corpora) as folder:
        sizes = [copies, FACTOR * copies]
        files = [write_copies(site, size, Path(folder, f"{size}.xml")) for size in sizes]
        scan_growth = context.peers.scan(files[1]).seconds / context.peers.scan(files[0]).seconds
        for query in QUERIES:
            runs = [context.xsift.count(query, file) for file in files]
            cells = []
            for size, file, measured in zip(sizes, files, runs):
                # Each closed auction has one buyer.
                if measured.count != size * site.count("<closed_auction>"):
                    context.failures.append(f"{query} found {measured.count} pairs in {size} copies")
                cells += [f"{measured.count:,}", f"{file.stat().st_size / MB:,.0f}"]
                cells += [f"{measured.seconds:.3f}", f"{measured.peak_mb:.1f}"]
            table.add(code(query), *cells, f"{runs[1].seconds / runs[0].seconds:.1f}", f"{scan_growth:.1f}")
    yield table
