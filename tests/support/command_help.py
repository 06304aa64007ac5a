"""For tests: the options and subcommands that the command in $XSIFT lists in its help."""

import os
import re
import subprocess
from typing import NamedTuple


class Entry(NamedTuple):
    names: tuple[str, ...]
    value: str
    text: str


def help_of(*words: str) -> str:
    return subprocess.run([os.environ["XSIFT"], *words, "--help"], capture_output=True, text=True, check=True).stdout


def entries_of(*words: str) -> list[Entry]:
    """Every line that starts with an option must have the form of an entry."""
    entries = []
    for line in re.findall(r"^  (-.*)", help_of(*words), re.M):
        found = re.fullmatch(r"(-[\w-]+(?:, --[\w-]+)?)(?: (\S+(?: [A-Z]+)*))?  +(\S.*)", line)
        assert found, line
        entries.append(Entry(tuple(found[1].split(", ")), found[2] or "", found[3]))
    return entries


def names_in(entries: list[Entry]) -> set[str]:
    return {name for entry in entries for name in entry.names}


ENTRIES = entries_of()
OPTIONS = names_in(ENTRIES)
SUBCOMMANDS = list(dict.fromkeys(re.findall(r"^  xsift ([a-z]+) ", help_of().partition("Usage:")[2], re.M)))
