"""Each limit, hit under a cap on memory and time; and very large shapes below the limits, at two sizes.

At the default --size the limits are xsift's defaults and the shapes are full size. Another scales the shapes and
--max-buffer with it.
"""

import tempfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

from bench.context import STANDARD_SIZE, Context
from bench.errors import BenchError
from bench.measure import MB, Measurement
from bench.report import Table, code

SECONDS = 120
PIECE = 256
GROWTH = 4
MOST_ATTRIBUTES = 100_000


def repeated(text: str, times: int) -> Iterator[str]:
    blocks, rest = divmod(times, 65536)
    yield from (text * 65536 for _ in range(blocks))
    yield text * rest


def numbered(pattern: str, times: int) -> Iterator[str]:
    return (pattern.format(number) for number in range(times))


def write(file: Path, *parts: Iterable[str]) -> Path:
    with file.open("w") as stream:
        stream.writelines(chain(*parts))
    return file


@dataclass(frozen=True)
class Capped:
    """Runs shell lines in which "$@" is xsift, with its address space and time capped."""

    context: Context
    scale: float

    @property
    def max_buffer(self) -> int:
        return max(int(self.scale * 2**30), 2**24)

    @property
    def memory(self) -> int:
        return 4 * self.max_buffer + 2**29

    def measure(self, line: str, file: Path, status: int, *arguments: str | Path) -> Measurement:
        xsift = self.context.xsift
        caps = ["timeout", str(SECONDS), "prlimit", f"--as={self.memory}"]
        options = ["-j1", "--max-buffer", str(self.max_buffer)]
        command: list[str | Path] = ["sh", "-c", line, file, *caps, xsift.binary, *options, *arguments]
        # Held content is counted in the pieces in which it was read, and those of a pipe differ from run to run.
        return self.context.meter.best(command, (status,), varying=r":[0-9]+:[0-9]+(?=: .*--max-buffer)")


def limits(capped: Capped, folder: Path) -> Table:
    table = Table(
        "Past each limit",
        ["Limit", "The error has"],
        ["Seconds", "Peak MB"],
        notes=[f"Each run may take {capped.memory / MB:,.0f} MB of address space and {SECONDS} seconds."],
    )
    laughs = "".join(f'<!ENTITY e{level + 1} "{f"&e{level};" * 10}">' for level in range(12))
    # A name, what the error must say, the query, and a shell line that writes the input. Most never end.
    cases = [
        ("an undecided result", "--max-buffer", "/r[z]", "echo '<r>'; yes '<a>some text</a>'"),
        ("one tag", "--max-buffer", "//z", "echo '<r a=\"'; yes 'some text'"),
        ("depth", "--max-depth", "//z", "yes '<a>'"),
        ("a name", "name", "//z", "printf '<'; yes abcdefgh | tr -d '\\n'"),
        ("attributes", "attributes", "//z", "echo '<r'; seq -f 'a%.0f=\"\"' 1000000; echo '/>'"),
        ("entity expansion", "entit", "//z", f"echo '<!DOCTYPE r [<!ENTITY e0 \"ha\">{laughs}]><r>&e12;</r>'"),
        ("a query's length", "1 MiB", "//z" + " | //z" * 200_000, "true"),
        ("a query's nesting", "200", "(" * 10_000 + "//z" + ")" * 10_000, "true"),
    ]
    for name, words, query, source in cases:
        queries = write(folder / "query", [query])
        try:
            result = capped.measure(f'({source}) 2>/dev/null | "$@" -f "$0" 2>&1', queries, 2)
        except BenchError as error:
            capped.context.failures.append(f"{name}: {error}")
            table.add(name, "**FAILED**")
            continue
        named = words in result.output
        if not named:
            capped.context.failures.append(f"{name}: the error does not name the limit: {result.output[:200]}")
        table.add(name, code(words) if named else "**FAILED**", f"{result.seconds:.3f}", f"{result.peak_mb:.1f}")
    return table


@dataclass(frozen=True)
class Shape:
    name: str
    units: int
    query: str  # whose value is the number of units
    opening: str
    body: Callable[[int], Iterable[str]]
    closing: str


def shapes(capped: Capped, folder: Path) -> Table:
    table = Table(
        "Large shapes below the limits",
        ["Shape", "Read"],
        ["Small: units", "Seconds", "Peak MB", "Large: units", "Seconds", "Peak MB", "× time"],
        notes=[f"The large input has {GROWTH} times the units, so linear time is {GROWTH} in the last column."],
    )
    ways = {"from a file": '"$@" "$0"', f"in writes of {PIECE} bytes": f'dd if="$0" bs={PIECE} status=none | "$@"'}
    scale = capped.scale
    for shape in (
        Shape("bytes of one text node", int(500 * MB * scale), "string-length(/r)", "<r>",
              lambda units: repeated("x", units), "</r>"),
        Shape("bytes of one attribute", int(100 * MB * scale), "string-length(/r/@a)", "<r a='",
              lambda units: repeated("x", units), "'/>"),
        Shape("attributes of one element", MOST_ATTRIBUTES, "count(/r/@*)", "<r",
              lambda units: numbered(" a{}='v'", units), "/>"),
        Shape("distinct names", int(10_000_000 * scale), "count(/r/*)", "<r>",
              lambda units: numbered("<n{}/>", units), "</r>"),
    ):
        results: dict[str, list[tuple[int, Measurement]]] = {way: [] for way in ways}
        for units in (shape.units // GROWTH, shape.units):
            file = write(folder / "shape.xml", [shape.opening], shape.body(units), [shape.closing])
            for way, line in ways.items():
                result = capped.measure(line, file, 0, shape.query)
                if result.count != units:
                    capped.context.failures.append(f"{shape.name}, {way}: xsift gives {result.count} for {units}")
                results[way].append((units, result))
        for way, pair in results.items():
            cells: list[str] = []
            for units, each in pair:
                cells += [f"{units:,}", f"{each.seconds:.3f}", f"{each.peak_mb:.1f}"]
            table.add(shape.name, way, *cells, f"{pair[1][1].seconds / pair[0][1].seconds:.1f}")
    return table


def run(context: Context) -> Iterator[Table]:
    capped = Capped(context, (context.size or STANDARD_SIZE) / STANDARD_SIZE)
    context.corpora.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=context.corpora) as folder:
        yield limits(capped, Path(folder))
        yield shapes(capped, Path(folder))
