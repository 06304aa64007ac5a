"""A file of 1 KB, where starting is all the work, beside `xmllint --xpath`."""

import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from bench.context import Context
from bench.measure import Command
from bench.report import Table, code
from bench.tools import installed

DOCUMENT = "<shelf>\n" + "".join(
    f'<book id="b{n}"><year>{1995 + n}</year><title>Volume {n}</title></book>\n' for n in range(15)) + "</shelf>\n"
QUERY = "//book[year>2000]/title"
ROUNDS = 30  # for each of --runs


def run(context: Context) -> Iterator[Table]:
    rounds = ROUNDS * context.meter.runs
    table = Table(
        f"A file of {len(DOCUMENT):,} bytes",
        ["Tool"],
        ["Best ms", "Median ms", "× xmllint's median", "Peak MB"],
        notes=[f"Each prints {code(QUERY)} with its default options, {rounds} times, in turns."],
    )
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "shelf.xml")
        file.write_text(DOCUMENT)
        commands: list[Command] = [[context.xsift.binary, QUERY, file], [installed("xmllint"), "--xpath", QUERY, file]]
        xsift, xmllint = zip(*([context.meter.once(command) for command in commands] for _ in range(rounds)))
    if len({each.output for each in xsift + xmllint}) > 1:
        context.failures.append(f"{QUERY}: xsift and xmllint print different results")
    base = median(each.seconds for each in xmllint)
    for name, runs in (("xsift", xsift), ("xmllint", xmllint)):
        seconds = [each.seconds for each in runs]
        table.add(name, f"{1000 * min(seconds):.2f}", f"{1000 * median(seconds):.2f}",
                  f"{median(seconds) / base:.2f}", f"{max(each.peak_mb for each in runs):.1f}")
    yield table
