"""Rewrites the tables in docs/functions.md from compiler/ir/functions.inc: python3 scripts/function_reference.py

Each group of functions has a section of that title in the page. The prose and the examples there are written by hand.
"""
import re
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PAGE = ROOT / "docs/functions.md"
HEADER = "| Function | Result | Meaning |\n|---|---|---|\n"
PARAMETERS = {"s": "string", "n": "number", "m": "number", "b": "boolean", "v": "value", "N": "node", "U": "nodes",
              "X": "element"}
RESULTS = {"s": "string", "n": "number", "b": "boolean", "m": "number", "S": "strings", "N": "numbers",
           "B": "booleans", "T": "values", "P": "items", "E": "elements", "C": "nodes"}
ROW = re.compile(r"""^XSIFT_FUNCTION\(\w+, "([^#"]+)", "([^"]*)", '(.)', "(.*)"\)$""", re.M)


def parameters(letters: str) -> str:
    words = []
    for match in re.finditer(r"(\w)([.+]?)", letters):
        letter, mark = match.groups()
        if mark == ".":
            words.append(f"{'node' if letter in 'IDU' else PARAMETERS.get(letter, 'items')} = .")
        else:
            suffix = "…" if mark else "?" if "|" in letters[:match.start()] else ""
            words.append(PARAMETERS.get(letter, "items") + suffix)
    return ", ".join(words)


def tables() -> dict[str, str]:
    """The table of each group, by its title."""
    parts = re.split(r'^XSIFT_GROUP\("(.*)"\)$', (ROOT / "compiler/ir/functions.inc").read_text(), flags=re.M)
    return {
        title: HEADER + "".join(f"| `{name}({parameters(letters)})` | {RESULTS[result]} | {summary} |\n"
                                for name, letters, result, summary in ROW.findall(rows))
        for title, rows in zip(parts[1::2], parts[2::2]) if title
    }


def rewritten(page: str) -> str:
    for title, table in tables().items():
        old = re.search(rf"^## {title}\n\n((?:\|.*\n)*)", page, re.M)
        if not old:
            raise SystemExit(f"{PAGE} needs a section '## {title}', with an example")
        page = page[:old.start(1)] + table + page[old.end(1):]
    return page


if __name__ == "__main__":
    PAGE.write_text(rewritten(PAGE.read_text()))
