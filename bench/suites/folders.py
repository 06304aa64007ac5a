"""10,000 files of 1 KB: `xsift -r -l` and `xsift check -r` beside `xmllint --noout` through xargs."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from bench.context import Context
from bench.measure import Command
from bench.report import Table, code
from bench.tools import installed

FILES = 10_000
RARE = 100  # one file in so many has the book that is looked for
QUERY = "//book[@id='wanted']"


def document(number: int) -> str:
    names = ["wanted" if number % RARE == 0 and n == 7 else f"b{number + n}" for n in range(15)]
    return '<?xml version="1.0"?>\n<shelf>\n' + "".join(
        f'<book id="{name}"><year>{1995 + n}</year><title>Volume {n}</title></book>\n'
        for n, name in enumerate(names)) + "</shelf>\n"


def run(context: Context) -> Iterator[Table]:
    table = Table(
        f"{FILES:,} files of {len(document(1)):,} bytes",
        ["Command"],
        ["ms", "CPU ms", "× xmllint's speed", "Peak MB"],
        notes=[f"QUERY is {code(QUERY)}, which one file in {RARE} answers. xargs is given the list of files."],
    )
    with tempfile.TemporaryDirectory() as folder:
        top, listing = Path(folder, "shelves"), Path(folder, "list")
        files = [top / f"{number // 100:03}" / f"{number:05}.xml" for number in range(FILES)]
        for number, file in enumerate(files):
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_text(document(number))
        listing.write_text("".join(f"{file}\0" for file in files))
        commands: dict[str, Command] = {
            "xargs xmllint --noout": [installed("xargs"), "-0", "-a", listing, installed("xmllint"), "--noout"]}
        for words in ("check -r", "check -r -j1", "-r -l QUERY", "-r -l -j1 QUERY"):
            commands[f"xsift {words}"] = [context.xsift.binary, *words.replace("QUERY", QUERY).split(), top]
        runs = context.meter.in_turns(list(commands.values()))
    for name, each in zip(commands, runs):
        if each.output != ("".join(f"{file}\n" for file in files[::RARE]) if "QUERY" in name else ""):
            context.failures.append(f"{name} printed the wrong files")
        table.add(code(name), f"{1000 * each.seconds:.0f}", f"{1000 * (each.user_seconds + each.system_seconds):.0f}",
                  f"{runs[0].seconds / each.seconds:.1f}", f"{each.peak_mb:.1f}")
    yield table
