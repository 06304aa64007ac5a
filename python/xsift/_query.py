"""Compiled queries, and the ways to run one over a source."""

import codecs
import io
import shutil
import subprocess
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import IO, Any, Literal, Unpack

from xsift import _core, _source
from xsift._core import Match
from xsift._errors import compiling
from xsift._options import Options, check_max_count, choice, detached, engine_options
from xsift._source import Source


def _writer(file: IO[Any]) -> Callable[[bytes], None]:
    """A piece may end inside a character, and an unbuffered file may take only a part of it."""
    if not hasattr(file, "write"):
        raise TypeError(f"expected a file that is open for writing, found {type(file).__name__}; use open(path, 'wb')")
    decoder = codecs.getincrementaldecoder("utf-8")()
    takes_text = True if isinstance(file, io.TextIOBase) else None

    def write(piece: bytes) -> None:
        nonlocal takes_text
        if takes_text:
            file.write(decoder.decode(piece))
        elif isinstance(file, io.RawIOBase):
            while piece:
                piece = piece[file.write(piece) or 0:]
        else:
            try:
                file.write(piece)
                takes_text = False
            except TypeError:
                # A wrapper around a text file, as from tempfile or codecs, shows what it is only by refusing bytes.
                if takes_text is not None:
                    raise
                takes_text = True
                write(piece)

    return write


class Query:
    """A query, or a list of them that run in one pass. It never changes, so threads may share it.

    Raises QueryError. See Options for the keyword arguments. In a notebook it shows its network.
    """

    def __init__(self, query: str | Sequence[str], **options: Unpack[Options]) -> None:
        self._texts = [query] if isinstance(query, str) else list(query)
        if not all(isinstance(text, str) for text in self._texts):
            raise TypeError("a query is a str, or a list of them")
        with compiling(self._texts):
            self._compiled = _core.Query(self._texts, engine_options(options))
        self._options = detached(options)

    def select(self, source: Source, *, max_count: int | None = None) -> Iterator[Match]:
        """The matches in a path, bytes or a binary file, each as soon as the input decides it.

        Those before a fault come first, and then InputError or LimitError. `max_count` is for each query.
        """
        _source.check(source)
        check_max_count(max_count)
        return self._matches(source) if max_count is None else self._first_matches(source, max_count)

    def _matches(self, source: Source) -> Iterator[Match]:
        with _source.opened(source) as opened:
            yield from _core.Matches(self._compiled, opened)

    def _first_matches(self, source: Source, most: int) -> Iterator[Match]:
        wanted, in_all = [most] * len(self._texts), most * len(self._texts)
        for match in self._matches(source) if in_all else ():
            if wanted[match.query]:
                wanted[match.query] -= 1
                in_all -= 1
                yield match
            if not in_all:
                return

    def count(self, source: Source) -> int:
        """The number of results. It keeps no content, so it is quicker than counting matches."""
        _source.check(source)
        with _source.opened(source) as opened:
            return self._compiled.print(opened, None, _core.PrintOptions())

    def write(self, source: Source, file: IO[bytes] | IO[str], *,
              format: Literal["xml", "text", "json", "json_text"] = "xml", wrap: str | None = None,
              arrays: Sequence[str] = (), null: bool = False, max_count: int | None = None) -> int:
        """Writes the results to an open file, binary or text, as the command does, and returns their number.

        An element is passed through, so it may be larger than memory. `wrap`, `arrays`, `null` and `max_count` are
        the command's --wrap, --array, --null and --max-count.
        """
        _source.check(source)
        check_max_count(max_count)
        write = _writer(file)
        how = _core.PrintOptions()
        how.format = choice("format", format, _core.Format.__members__)
        how.wrap, how.max_count, how.terminator = wrap, max_count, "\0" if null else "\n"
        how.arrays = [arrays] if isinstance(arrays, str) else list(arrays)
        with _source.opened(source) as opened:
            return self._compiled.print(opened, write, how)

    def explain(self) -> str:
        """The transducers, and what the query must hold in memory."""
        return self._compiled.explain()

    def dot(self) -> str:
        """The network, for Graphviz."""
        return self._compiled.dot()

    def __repr__(self) -> str:
        return f"xsift.Query({self._texts[0] if len(self._texts) == 1 else self._texts!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(Query, **self._options), (self._texts,)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(self.explain())

    def _repr_svg_(self) -> str | None:
        """Without Graphviz, or if the network is too large for it, a notebook falls back on the words."""
        if shutil.which("dot") is None:
            return None
        try:
            return subprocess.run(["dot", "-Tsvg"], input=self.dot(), capture_output=True, encoding="utf-8",
                                  check=True, timeout=10).stdout
        except subprocess.SubprocessError:
            return None


def select(query: str | Sequence[str], source: Source, *, max_count: int | None = None,
           **options: Unpack[Options]) -> Iterator[Match]:
    """The matches of an XPath in a path, bytes or a binary file, which may be compressed or an archive.

    The iterator is lazy. See Options for the keyword arguments, and Query to compile once for many sources.
    """
    return Query(query, **options).select(source, max_count=max_count)
