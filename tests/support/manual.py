"""For tests: the examples in the manual."""

import re
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    """The page's fenced blocks in that language."""
    return re.findall(rf"^```{language}\n(.*?)^```$", (ROOT / page).read_text(), re.M | re.S)


def habits():
    """The rows of docs/habits.md, as what to write and the lines that it gives."""
    rows = re.findall(r"^\| .* \| `(.+)` \| `(.+)` \|$", (ROOT / "docs/habits.md").read_text(), re.M)
    return [(code.replace(r"\|", "|"), lines.split("` `")) for code, lines in rows]
