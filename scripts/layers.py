"""layers.py [ROOT]: holds each #include to the order in scripts/layers.txt, and each folder to its size.

It also finds a flag of the command that is spelled in a string outside cli/ and base/wording.hpp.
"""

import os
import re
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

NOT_PRODUCT = {"bench", "build", "dist", "env", "scripts", "tests"}
CPP = {".cpp", ".hpp", ".h", ".inc"}
SOURCE = CPP | {".py", ".pyi", ".js"}

# These use the library as any other program would, so of all that is above them they see only what is public.
CLIENTS = {"cli", "python"}
PUBLIC = {"include", "base"}

MOST_FILES = 30
# It has a file for each label of the network's picture.
UNLIMITED = {Path("transducers")}

WORDING = Path("base/wording.hpp")
# Comments and characters are matched so that a quote inside one opens no string. The last group is a string's text.
TOKEN = re.compile(r"""//.*|/\*(?s:.*?)\*/|'(?:\\.|[^'\\\n])'|R"(\w*)\((?s:.*?)\)\1"|"((?:\\.|[^"\\\n])*)\"""")
FLAG = re.compile(r"(?<![\w<!-])--[a-z][a-z-]+|(?<![^ ('])-[A-Za-z]\b|(?<=[ (])-0(?![\w.])")
OTHER_PROGRAMS = re.compile("xmllint --html --xmlout|iconv -l|zstd -d -D")


def read_order(root: Path) -> dict[Path, int]:
    lines = (root / "scripts/layers.txt").read_text().splitlines()
    return {Path(folder): rank for rank, line in enumerate(lines) for folder in line.partition("#")[0].split()}


def product_sources(root: Path) -> list[Path]:
    folders = [folder for folder in root.glob("[!.]*") if folder.is_dir() and folder.name not in NOT_PRODUCT]
    return sorted(file.relative_to(root) for folder in folders for file in folder.rglob("*") if file.suffix in SOURCE)


def includes(root: Path, file: Path) -> Iterator[tuple[int, Path]]:
    """The line and the path of each of the project's files that this one includes."""
    for number, line in enumerate((root / file).read_text().splitlines(), 1):
        if found := re.match(r'\s*#\s*include\s*([<"])(.+?)[>"]', line):
            folders = ([file.parent] if found[1] == '"' else []) + [Path(), Path("include")]
            paths = [Path(os.path.normpath(folder / found[2])) for folder in folders]
            yield from [(number, path) for path in paths if (root / path).is_file()][:1]


def flags(root: Path, file: Path) -> Iterator[tuple[int, str]]:
    """The line and the spelling of each flag in this file's strings."""
    text = (root / file).read_text()
    for token in TOKEN.finditer(text):
        for flag in FLAG.findall(OTHER_PROGRAMS.sub("", token[2] or "")):
            yield text.count("\n", 0, token.start()) + 1, flag


def findings(root: Path) -> Iterator[str]:
    order = read_order(root)
    sources = product_sources(root)
    cpp = [file for file in sources if file.suffix in CPP]
    for folder, count in Counter(file.parent for file in sources).items():
        if count > MOST_FILES and folder not in UNLIMITED:
            yield f"{folder}/ has {count} source files, and may have {MOST_FILES}"
    for folder in sorted({file.parent for file in cpp} - order.keys()):
        yield f"{folder}/ has no line in scripts/layers.txt"
    for file in (file for file in cpp if file.parent in order):
        for number, path in includes(root, file):
            if file.parts[0] in CLIENTS and path.parts[0] not in PUBLIC | {file.parts[0]}:
                yield f"{file}:{number}: includes {path}, which is not public"
            elif path.parent not in order or order[path.parent] > order[file.parent]:
                yield f"{file}:{number}: includes {path}, which is not above it in scripts/layers.txt"
    for file in (file for file in cpp if file.parts[0] != "cli" and file != WORDING):
        for number, flag in flags(root, file):
            yield f"{file}:{number}: spells the flag {flag}; take it from {WORDING}"


def main() -> int:
    found = list(findings(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).resolve().parent.parent))
    for finding in found:
        print(finding)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
