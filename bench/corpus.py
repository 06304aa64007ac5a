"""Grows a document into a corpus that every peer can read.

The root's content is repeated, the DTD is dropped, and named entities are written as numbers:

    <!DOCTYPE r SYSTEM "r.dtd"><r>&uuml;</r>    becomes    <r>&#252;&#252;&#252;</r>

All other bytes stay as they are, so the corpus has the source's encoding, line ends and density of markup.
"""

import bz2
import gzip
import hashlib
import html.entities
import lzma
import os
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Callable

from bench.errors import BenchError

DECOMPRESSORS: dict[str, Callable[[bytes], bytes]] = {
    ".gz": gzip.decompress,
    ".bz2": bz2.decompress,
    ".xz": lzma.decompress,
}

_QUOTED = rb"""(?:"[^"]*"|'[^']*')"""
_ASIDE = rb"(?:<!--.*?-->|<\?.*?\?>)"
# The repeats are atomic groups, so that a document that does not match fails without backtracking.
_MISC = rb"(?>(?:\s|" + _ASIDE + rb")*)"
_SUBSET = rb"\[(?>(?:" + _ASIDE + rb"|" + _QUOTED + rb"|[^\]])*)\]"
_DOCTYPE = rb"<!DOCTYPE(?>(?:" + _QUOTED + rb"|" + _SUBSET + rb"|[^>])*)>"
_START_TAG = rb"<(?P<name>[^\s/>!?]+)(?>(?:" + _QUOTED + rb"|[^>])*)(?<!/)>"
_HEAD = re.compile(
    rb"(?P<before>(?:\xef\xbb\xbf)?" + _MISC + rb")(?P<doctype>" + _DOCTYPE + rb")?" + _MISC + _START_TAG, re.S
)
_DECLARATION = re.compile(_ASIDE + rb"|<!ENTITY\s+(?P<name>[^\s%]+)\s+(?P<value>" + _QUOTED + rb")", re.S)
_REFERENCE = re.compile(
    _ASIDE + rb"|<!\[CDATA\[.*?\]\]>|&(?!(?:lt|gt|amp|quot|apos);)(?P<name>[^#;&<\s]+);", re.S
)


@dataclass(frozen=True)
class Parts:
    head: bytes  # up to the end of the root's start tag
    content: bytes
    tail: bytes  # from the root's end tag


def _without_named_entities(text: bytes, declared: dict[bytes, bytes]) -> bytes:
    def replace(match: re.Match[bytes]) -> bytes:
        name = match["name"]
        if name is None:
            return match[0]
        if name in declared:
            # An entity is unknown inside its own value, so one that is recursive ends in the error below.
            others = {key: value for key, value in declared.items() if key != name}
            return _without_named_entities(declared[name], others)
        shown = name.decode(errors="replace")
        characters = html.entities.html5.get(shown + ";")
        if characters is None:
            raise BenchError(f"&{shown}; has no known value; declare it in the internal subset or expand it")
        return b"".join(b"&#%d;" % ord(character) for character in characters)

    return _REFERENCE.sub(replace, text)


def split(document: bytes) -> Parts:
    head = _HEAD.match(document)
    if head is None:
        raise BenchError("found no root element with content; give XML in an ASCII-compatible encoding")
    tail = re.compile(rb"</" + re.escape(head["name"]) + rb"\s*>" + _MISC + rb"\Z", re.S).search(document)
    if tail is None or tail.start() <= head.end():
        raise BenchError("the root element is empty or never ends; give a whole document")
    declared: dict[bytes, bytes] = {}
    for declaration in _DECLARATION.finditer(head["doctype"] or b""):
        if declaration["name"]:
            declared.setdefault(declaration["name"], declaration["value"][1:-1])
    start_tag = document[head.start("name") - 1:head.end()]
    return Parts(
        head["before"] + _without_named_entities(start_tag, declared),
        _without_named_entities(document[head.end():tail.start()], declared),
        tail[0],
    )


def write(parts: Parts, size: int, target: Path) -> None:
    """Writes the whole number of copies, at least one, that comes nearest to `size` bytes."""
    partial = target.with_name(f".{target.name}.{os.getpid()}")
    try:
        with partial.open("wb") as out:
            out.write(parts.head)
            for _ in range(max(1, round(size / len(parts.content)))):
                out.write(parts.content)
            out.write(parts.tail)
            out.flush()
            os.fsync(out.fileno())  # or writing back would compete with the timed runs
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)


def build(source: Path, size: int, target: Path) -> Path:
    """Makes `target` from `source`, unless it was already made from the same bytes, size and recipe."""
    stored = source.read_bytes()
    key = hashlib.sha256(b"%d\n" % size + Path(__file__).read_bytes() + stored).hexdigest()
    stamp = target.with_name(f".{target.name}.key")
    if target.exists():
        if not stamp.exists():
            raise BenchError(f"{target} was not made by the benchmark; choose another folder with --corpora")
        if stamp.read_text() == key:
            return target
    try:
        parts = split(DECOMPRESSORS.get(source.suffix, bytes)(stored))
    except (BenchError, OSError, EOFError, ValueError, lzma.LZMAError) as error:
        raise BenchError(f"{source}: {error}") from error
    target.parent.mkdir(parents=True, exist_ok=True)
    stamp.write_text("")
    write(parts, size, target)
    stamp.write_text(key)
    return target
