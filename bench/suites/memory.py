"""What queries hold in memory, and how their time grows: XPathMark, each streamed construct, depth and joins."""

import re
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

from bench import catalog, generated, trials
from bench.catalog import Workload
from bench.context import STANDARD_SIZE, Context
from bench.generated import Question
from bench.measure import MB, Measurement, warm
from bench.report import Table, code, plain

Generator = Callable[[int, Path], list[Question]]

FIGURES = ["Counting: MB/s", "Peak MB", "Printing: MB/s", "Peak MB"]
SMALL_SIZE = 2 * MB
YEARS = "/*/*/year"
BY_YEAR = "for $r in /*/* group by $y := $r/year return $y || ' ' || count($r)"
# pugixml walks these axes, and an absolute path in a qualifier, once for each context node.
QUADRATIC_IN_PUGIXML = re.compile(r"(following|preceding)::|= /")


def refused(context: Context, table: Table, query: str, *labels: str) -> bool:
    refusal = context.xsift.refusal(query)
    if refusal is not None:
        context.failures.append(f"{query}: {refusal}")
        table.add(*labels, "refused")
    return refusal is not None


def printing(context: Context, query: str, file: Path, keep_text: bool = False) -> Measurement:
    """Prints XML to /dev/null, or else keeps the string values, from one run."""
    command: list[str | Path] = [context.xsift.binary, "-j1"]
    if keep_text:
        return context.meter.once([*command, "-t", "--", query, file], (0, 1))
    return context.meter.best([*command, "--", query, file], (0, 1), keep_output=False)


def figures(file: Path, *measurements: Measurement) -> list[str]:
    return [cell for each in measurements for cell in (f"{each.speed(file):,.0f}", f"{each.peak_mb:,.1f}")]


def checked(context: Context, question: Question, file: Path, counting: Measurement) -> str:
    """Fails the run unless the answer is the generator's, and returns what the table should show."""
    found: int | str = counting.count
    if isinstance(question.answer, str):
        found = printing(context, question.query, file, keep_text=True).output.removesuffix("\n")
    if found != question.answer:
        context.failures.append(f"{question.query}: xsift gives {found!r:.80}, expected {question.answer!r}")
        return "**MISMATCH**"
    return f"{found:,}" if isinstance(found, int) else code(found)


def checked_by_pugixml(context: Context, workload: Workload, file: Path, counting: Measurement) -> str:
    query = workload.query
    if not query.startswith("/"):
        # A number is one result whatever it is, so pugixml is asked whether it is the right one.
        value = printing(context, query, file, keep_text=True).output.strip()
        if context.peers.expected_count(f"/*[({query}) = {value}]", file) == 1:
            return code(value)
        context.failures.append(f"{query}: xsift gives {value}, pugixml does not")
        return "**MISMATCH**"
    if not QUADRATIC_IN_PUGIXML.search(query):
        return context.check_count(workload, counting.count, context.peers.expected_count(query, file))
    small = replace(context, size=min(SMALL_SIZE, context.size or SMALL_SIZE)).file(workload)
    found, expected = context.xsift.count(query, small).count, context.peers.expected_count(query, small)
    shown = context.check_count(workload, found, expected)
    return f"{counting.count:,} †" if found == expected else shown


def xpathmark(context: Context, title: str, groups: str) -> Table:
    table = Table(title, ["Query"], ["Results", *FIGURES])
    shared = catalog.shared_folder()
    listing = shared / "suites" / "xpathmark.tsv"
    if not listing.is_file():
        table.notes.append(f"Skipped: there is no {code(str(listing))}.")
        return table
    corpus = Workload("xmark", "", catalog.find_source("xmark", shared / "samples"))
    file = context.file(corpus)
    for line in listing.read_text(encoding="utf-8").splitlines():
        name, _, query = line.partition("\t")
        if not name.startswith(tuple(groups)) or refused(context, table, query, name):
            continue
        workload = replace(corpus, query=query)
        context.announce(workload)
        counting = context.xsift.count(query, file)
        results = checked_by_pugixml(context, workload, file, counting)
        table.add(name, results, *figures(file, counting, printing(context, query, file)))
    table.notes.append(
        f"On {file.stat().st_size / MB:,.0f} MB of XMark, checked against pugixml. "
        f"† Checked on at most {SMALL_SIZE // MB} MB, since pugixml takes quadratic time."
    )
    return table


def constructs(context: Context, size: int, file: Path) -> Table:
    questions = generated.one_element(size, file)
    warm(file)
    title = f"Streamed constructs, in one element of {file.stat().st_size / MB:,.0f} MB"
    table = Table(title, ["Construct", "Query"], ["Answer", *FIGURES])
    for question in questions:
        labels = [plain(question.construct), code(question.query)]
        if refused(context, table, question.query, *labels):
            continue
        context.announce(Workload("one element", question.query, file))
        counting = context.xsift.count(question.query, file)
        answer = checked(context, question, file, counting)
        table.add(*labels, answer, *figures(file, counting, printing(context, question.query, file)))
    return table


def growth(context: Context, title: str, generate: Generator, sizes: list[int], file: Path) -> Table:
    """Time per MB stays level if the work is linear, and grows with the size if it is quadratic."""
    table = Table(title, ["Query"], ["MB", "Results", "Seconds", "ms per MB", "× the smallest", "Peak MB"])
    first: dict[str, float] = {}
    for size in sizes:
        questions = generate(size, file)
        warm(file)
        megabytes = file.stat().st_size / MB
        for question in questions:
            repeats = question.query.count(question.construct)
            label = f"{code(question.construct)} × {repeats}" if repeats else code(question.query)
            if refused(context, table, question.query, label):
                continue
            context.announce(Workload(f"{megabytes:.1f} MB", question.query, file))
            counting = context.xsift.count(question.query, file)
            pace = 1000 * counting.seconds / megabytes
            table.add(
                label, f"{megabytes:,.1f}", checked(context, question, file, counting), f"{counting.seconds:.3f}",
                f"{pace:,.1f}", f"{pace / first.setdefault(label, pace):.2f}", f"{counting.peak_mb:,.1f}",
            )
    table.rows.sort(key=lambda row: row[0])
    return table


def grouping(context: Context) -> Table:
    table = Table("Counting dblp's records by year, on one thread", ["Query"], ["MB/s", "Peak MB"])
    for workload in trials.on_corpus(context, "dblp", [BY_YEAR]):
        file = context.file(workload)
        context.announce(workload)
        years = Counter(printing(context, YEARS, file, keep_text=True).output.splitlines())
        lines = printing(context, BY_YEAR, file, keep_text=True).output.splitlines()
        if {year: int(count) for year, _, count in (line.rpartition(" ") for line in lines) if year} != years:
            context.failures.append(f"{BY_YEAR}: the counts are not those of {YEARS}")
        for query in YEARS, BY_YEAR:
            command: list[str | Path] = [context.xsift.binary, "-j1", "-t", "--", query, file]
            table.add(code(query), *figures(file, context.meter.best(command, (0,), keep_output=False)))
    return table


def run(context: Context) -> Iterator[Table]:
    yield xpathmark(context, "XPathMark A to D, on one thread", "ABCD")
    yield grouping(context)
    size = context.size or STANDARD_SIZE
    context.corpora.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=context.corpora) as folder:
        file = Path(folder, "generated.xml")
        yield constructs(context, size, file)
        title = f"{generated.STEPS} qualified steps, {generated.DEPTH} deep"
        yield growth(context, title, generated.deep, [size // 400, size // 100, size // 25], file)
        yield growth(context, "A join on equal values", generated.orders, [size // 40, size // 10], file)
    yield xpathmark(context, "XPathMark E, on one thread", "E")
