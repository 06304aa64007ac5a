"""Markdown tables, and the machine that they were measured on."""

import os
import platform
import re
from dataclasses import dataclass, field
from pathlib import Path


def code(text: str) -> str:
    """A code span that holds whatever the text does."""
    longest = max(map(len, re.findall("`+", text)), default=0)
    fence, space = "`" * (longest + 1), " " if longest else ""
    return f"{fence}{space}{text}{space}{fence}"


def plain(text: str) -> str:
    return re.sub(r"[\\`*_<>&\[\]]", r"\\\g<0>", text)


@dataclass
class Table:
    title: str
    labels: list[str]  # the headings of the columns of text, which come first
    figures: list[str]  # the headings of the columns of numbers
    rows: list[list[str]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def add(self, *cells: str) -> None:
        self.rows.append([*cells, *[""] * (len(self.labels) + len(self.figures) - len(cells))])

    def markdown(self) -> str:
        rule = ["---"] * len(self.labels) + ["---:"] * len(self.figures)
        rows = [self.labels + self.figures, rule, *self.rows]
        grid = "\n".join("| " + " | ".join(cell.replace("|", "\\|") for cell in row) + " |" for row in rows)
        return "\n\n".join([f"## {self.title}", grid, *self.notes]) + "\n"


def hardware() -> str:
    model = re.search(r"^model name\s*: (.*)$", Path("/proc/cpuinfo").read_text(), re.M)
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    return (
        f"{model[1] if model else platform.machine()}, {len(os.sched_getaffinity(0))} cores, "
        f"{memory / 1e9:.0f} GB, {platform.system()} {platform.release()}"
    )
