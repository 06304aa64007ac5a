"""A row for each node that a query selects."""

from collections.abc import Iterator, Mapping
from itertools import islice
from typing import Any, Unpack

from xsift import _core, _source
from xsift._errors import Error, compiling
from xsift._options import Options, check_max_count, engine_options
from xsift._source import Source


def compile_rows(rows: str, columns: Mapping[str, str] | None, join: str | None, options: Options) -> _core.Rows:
    if not isinstance(columns, Mapping | None):
        raise TypeError("columns maps each name to an XPath, like {'id': '@id'}")
    named = dict(columns or {})
    if not all(isinstance(text, str) for text in (rows, join or "", *named, *named.values())):
        raise TypeError("rows, join, and the names and expressions of columns must be str")
    with compiling([rows, *named.values()]):
        return _core.Rows(rows, list(named.items()), engine_options(options), join)


def _read(reader: _core.Rows, source: Source) -> Iterator[dict[str, Any]]:
    with _source.opened(source) as opened:
        reader.start(opened)
        reader.finish()
        try:
            yield from reader
        except Error:
            yield from reader  # the rows that were held to find the columns
            raise


def table(rows: str, source: Source, columns: Mapping[str, str] | None = None, *, join: str | None = None,
          max_count: int | None = None, **options: Unpack[Options]) -> Iterator[dict[str, Any]]:
    """A dict for each node that the XPath `rows` selects in a path, bytes or a binary file. The iterator is lazy.

    `columns` maps names to XPath from that node, ancestors included. By default they are the attributes and leaf
    elements of the first 1,000 rows. A node gives its text; count() and the like give an int, float or bool. A cell
    with no value is None. One with several is a list, or one str if `join` is given to put between them.

    See Options for the keyword arguments.
    """
    _source.check(source)
    check_max_count(max_count)
    found = _read(compile_rows(rows, columns, join, options), source)
    return found if max_count is None else islice(found, max_count)
