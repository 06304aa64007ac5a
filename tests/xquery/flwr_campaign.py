#!/usr/bin/python3
"""Compares xsift with Saxon-HE on random FLWR queries.

    flwr_campaign.py XSIFT SEED COUNT

A batch of queries shares some random documents and one Java process. xsift runs them in small query sets, and some of
them also as the columns of a table. Each set is run again with -t, -c or --json, since each of these keeps other parts
of the input.
"""

import argparse
import itertools
import json
import random
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from flwr_generator import PROLOG, Generator, document

SAXON = ("java", "-Xss64m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-cp", "/usr/share/java/Saxon-HE.jar",
         "net.sf.saxon.Query")
DOCUMENTS = 3
QUERIES_IN_BATCH = 2500
QUERIES_IN_SET = 50
# Of the queries of each set, so many are also columns.
COLUMNS_IN_SET = 10

# It writes a line for each query and document: the results as xsift prints them, each followed by a tab.
SAXON_LINE = """
declare function local:line($items) {
  string-join(($items ! ((if (. instance of element()) then serialize(.) else string(.)) || '&#9;'), '&#10;'))
};
"""

Answer = list[str]
# Saxon 9.9 loses the context item in a few valid queries. Those answers are counted, and not compared.
FAILED = "Saxon failed"


class CommandFailed(Exception):
    pass


@dataclass(frozen=True)
class Difference:
    query: str
    document: str
    expected: Answer
    found: Answer
    way: str

    def __str__(self) -> str:
        return f"{self.way}: {self.query}\n  on    {self.document}\n  Saxon {self.expected}\n  xsift {self.found}"


@dataclass
class Tally:
    answers: int = 0
    not_empty: int = 0
    cells: int = 0
    saxon_failures: int = 0


def output_of(command: list[str], statuses: tuple[int, ...] = (0,)) -> str:
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    if run.returncode not in statuses:
        raise CommandFailed(f"{command[0]} ended with status {run.returncode}:\n{run.stderr}")
    return run.stdout


def run_saxon(queries: list[str], files: list[Path], folder: Path) -> list[str]:
    # Each query has a line of its own, counted from the first, so that an error names its query.
    functions = "".join(
        f"declare function local:q{i}($root) {{ try {{ $root ! ({query}) }} catch * {{ '{FAILED}' }} }};\n"
        for i, query in enumerate(queries)
    )
    documents = ", ".join(f"doc('{file.name}')" for file in files)
    calls = ", ".join(f"local:line(local:q{i}($root))" for i in range(len(queries)))
    module = folder / "all.xq"
    module.write_text(f"{functions}{PROLOG}{SAXON_LINE}string-join(for $root in ({documents}) return ({calls}))")
    try:
        # Without its optimiser, Saxon starts sooner and evaluates each query as it is written.
        return output_of([*SAXON, "-opt:0", f"-q:{module}", "!method=text"]).splitlines()
    except CommandFailed as error:
        refused = {int(line) - 1 for line in re.findall(r"error on line (\d+) .*\n +XPDY0002", str(error))}
        if not refused:
            raise
    return run_saxon([f"'{FAILED}'" if i in refused else query for i, query in enumerate(queries)], files, folder)


def ask_saxon(queries: list[str], files: list[Path], folder: Path) -> list[list[Answer]]:
    """The answers by document, then by query."""
    lines = run_saxon(queries, files, folder)
    answers = [line.split("\t")[:-1] for line in lines]
    assert len(answers) == len(queries) * len(files)
    return [answers[start:start + len(queries)] for start in range(0, len(answers), len(queries))]


def whole(query: str) -> str:
    return PROLOG + query if "local:" in query else query


def as_texts(answer: Answer) -> Answer:
    return [re.sub("<[^>]*>", "", result) for result in answer]


def as_count(answer: Answer) -> Answer:
    return [str(len(answer))]


def plain(value: object) -> str:
    """Saxon's answers have no types, so a JSON string is compared without its quotes."""
    return value if isinstance(value, str) else json.dumps(value)


def json_maker(xsift: str, answers: Iterable[Answer], folder: Path) -> Callable[[Answer], Answer]:
    """An element that a query gives must have the JSON that it would have as a part of an input."""
    elements = list({result for answer in answers for result in answer if result.startswith("<")})
    file = folder / "elements.xml"
    file.write_text(f"<all>{''.join(elements)}</all>")
    lines = output_of([xsift, "--json", "/all/*", str(file)], (0, 1)).splitlines()
    forms = {element: plain(json.loads(line)) for element, line in zip(elements, lines, strict=True)}
    return lambda answer: [forms.get(result, result) for result in answer]


def ask_as_set(xsift: str, mode: list[str], queries: list[str], files: list[Path], folder: Path) -> list[list[Answer]]:
    listing = folder / "queries.txt"
    listing.write_text("".join(f"{i}\t{whole(query)}\n" for i, query in enumerate(queries)))
    answers: dict[str, list[Answer]] = {str(file): [[] for _ in queries] for file in files}
    for line in output_of([xsift, *mode, "-H", "-f", str(listing), *answers], (0, 1)).splitlines():
        if "--json" in mode:
            record = json.loads(line)
            file, number, result = record["file"], record["query"], plain(record["result"])
        else:
            label, result = line.split("\t", 1)
            file, number = label.rsplit(":", 1)
        answers[file][int(number)].append(result)
    return list(answers.values())


def as_column(query: str) -> str:
    return f"string-join(for $item in ({query}) return concat('[', $item, ']'), '')"


def ask_as_columns(xsift: str, columns: list[str], files: list[Path]) -> list[list[Answer]]:
    options = [word for i, column in enumerate(columns) for word in ("-C", f"c{i}={whole(column)}")]
    rows = output_of([xsift, "table", "/r", "--format", "jsonl", *options, *map(str, files)]).splitlines()
    return [[[row[f"c{i}"] or ""] for i in range(len(columns))] for row in map(json.loads, rows)]


def compare_batch(xsift: str, rng: random.Random, count: int, folder: Path, tally: Tally) -> Iterator[Difference]:
    files = [folder / f"{i}.xml" for i in range(DOCUMENTS)]
    for file in files:
        file.write_text(document(rng))
    generator = Generator(rng)
    queries = [generator.query() for _ in range(count)]
    sets = [queries[start:start + QUERIES_IN_SET] for start in range(0, count, QUERIES_IN_SET)]
    columns = [[as_column(query) for query in members[:COLUMNS_IN_SET]] for members in sets]
    asked = queries + [column for some in columns for column in some]
    # A column's relative paths start at its row.
    in_context = queries + [f"/r ! {column}" for some in columns for column in some]
    expected = [dict(zip(asked, answers)) for answers in ask_saxon(in_context, files, folder)]

    def differences(
        way: str, texts: list[str], found: list[list[Answer]], shown: Callable[[Answer], Answer] = list
    ) -> Iterator[Difference]:
        for file, right, answers in zip(files, expected, found, strict=True):
            for text, answer in zip(texts, answers, strict=True):
                if FAILED in right[text]:
                    tally.saxon_failures += 1
                elif answer != shown(right[text]):
                    yield Difference(whole(text), file.read_text(), shown(right[text]), answer, way)

    as_json = json_maker(xsift, (right[query] for right in expected for query in queries), folder)
    modes = itertools.cycle((("-t", as_texts), ("-c", as_count), ("--json", as_json)))
    for members, cells, (mode, shown) in zip(sets, columns, modes):
        yield from differences("query", members, ask_as_set(xsift, [], members, files, folder))
        yield from differences(mode, members, ask_as_set(xsift, [mode], members, files, folder), shown)
        yield from differences("column", cells, ask_as_columns(xsift, cells, files))
        tally.answers += len(members) * DOCUMENTS
        tally.not_empty += sum(bool(right[query]) for right in expected for query in members)
        tally.cells += len(cells) * DOCUMENTS


def compare(xsift: str, seed: int, count: int, tally: Tally) -> Iterator[Difference]:
    for start in range(0, count, QUERIES_IN_BATCH):
        with tempfile.TemporaryDirectory() as folder:
            rng = random.Random(f"{seed} {start}")
            yield from compare_batch(xsift, rng, min(QUERIES_IN_BATCH, count - start), Path(folder), tally)


def main() -> int:
    parser = argparse.ArgumentParser(description="Compares xsift with Saxon-HE on random FLWR queries.")
    parser.add_argument("xsift", help="the command to test")
    parser.add_argument("seed", type=int)
    parser.add_argument("count", type=int, help="the number of queries")
    arguments = parser.parse_args()
    tally = Tally()
    wrong = 0
    for difference in compare(arguments.xsift, arguments.seed, arguments.count, tally):
        print(difference, flush=True)
        wrong += 1
    print(f"{tally.answers} answers ({tally.not_empty} not empty) and {tally.cells} cells: "
          f"{wrong} differ, and Saxon failed on {tally.saxon_failures}")
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
