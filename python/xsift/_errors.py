"""Exceptions and warnings. The engine makes them through this module."""

import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager


class Error(Exception):
    """The base of xsift's exceptions."""


class QueryError(Error):
    """A query that cannot be compiled.

    `text` is the query or column at fault, and `line` and `column` count from 1 in it. `query` is its place in the
    list, from 0; a table's columns follow its rows.
    """

    def __init__(self, cause: str, position: int = 0, query: int = 0) -> None:
        super().__init__(cause)
        self.cause = cause
        self.query = query
        self.text = ""
        self.line = self.column = 0
        self._position = position

    def __str__(self) -> str:
        if not self.line:
            return self.cause
        start = max(0, self.column - 50)
        shown = self.text.split("\n")[self.line - 1][start:start + 70].replace("\t", " ")
        return f"{self.cause}\n  {shown}\n  {'^':>{self.column - start}}"


class _PlacedError(Error):
    def __init__(self, cause: str, line: int = 0, column: int = 0, offset: int = 0) -> None:
        super().__init__(cause)
        self.cause = cause
        self.line = line
        self.column = column
        self.offset = offset
        self.input = ""

    def __str__(self) -> str:
        place = f"{self.line}:{self.column}" if self.line else f"byte {self.offset}" if self.offset else ""
        where = ":".join(filter(None, [self.input, place]))
        return f"{where}: {self.cause}" if where else self.cause


class InputError(_PlacedError):
    """An input that cannot be read or is not well-formed.

    It has `cause`, `input` (the file's name), `line` and `column` (from 1, or 0 if unknown) and `offset` (in bytes).
    """


class LimitError(_PlacedError):
    """A run that went past `max_buffer`, `max_depth` or a fixed limit. It has the attributes of InputError."""


class PartitionError(Error):
    """A file that was cut at a wrong guess, or has changed since it was cut."""


class Notice(UserWarning):
    """Worth knowing, but no error: a repair, a field that has no column, a file that was not cut."""


def warn(text: str) -> None:
    """Blames the first frame outside the package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(text, Notice, stacklevel=level)


@contextmanager
def compiling(texts: Sequence[str]) -> Iterator[None]:
    try:
        yield
    except QueryError as error:
        error.text = texts[error.query]
        before = error.text.encode()[:error._position].decode(errors="ignore")
        error.line, error.column = before.count("\n") + 1, len(before) - before.rfind("\n")
        raise


@contextmanager
def reading(name: str) -> Iterator[None]:
    try:
        yield
    except _PlacedError as error:
        error.input = error.input or name
        raise
