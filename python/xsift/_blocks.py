"""Files as blocks of rows, and the Dask graph that reads them.

    read(block 0)   read(block 1)   read(block 2)      side by side, each from a guessed context
        |               |               |
    verdict 0 ----> verdict 1 ----> verdict 2          a block's end proves the guess at the start of the next

A partition is its block's rows once its verdict is in. A failed read is passed on as a value, since after a wrong
guess it is the earlier block's error that tells the truth.
"""

import os
import uuid
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas
from dask.delayed import Delayed
from dask.highlevelgraph import HighLevelGraph

from xsift import _core, _source
from xsift._errors import Error, PartitionError, warn
from xsift._options import Options
from xsift._table import compile_rows

Span = tuple[int, int | None, bytes, bytes]
WHOLE: Span = (0, None, b"", b"")


@dataclass(frozen=True)
class Table:
    """What every worker needs to make the same columns."""

    rows: str
    columns: Mapping[str, str]
    join: str | None
    options: Options
    fields: tuple[str, ...] = ()

    def reader(self) -> _core.Rows:
        reader = compile_rows(self.rows, self.columns, self.join, self.options)
        if self.fields:
            reader.set_fields(list(self.fields))
        return reader

    def with_fields_of(self, paths: Sequence[str]) -> "Table":
        reader = self.reader()
        for path in paths:
            with _source.opened(path) as opened:
                reader.start(opened)
                if next(reader, None) is not None:
                    break
        else:
            reader.finish()
            if next(reader, None) is None:
                raise Error(f"there is no row for {self.rows} to take the columns from; give columns=")
        return replace(self, fields=tuple(reader.fields()))

    def frame(self, columns: Sequence[list[Any]] | None = None) -> Any:
        """All columns are of objects, or each block would infer types of its own."""
        names = self.reader().names()
        return pandas.DataFrame({name: pandas.Series(cells, dtype=object)
                                 for name, cells in zip(names, columns or [[] for _ in names])})


def _stamp(path: str) -> tuple[int, int]:
    status = os.stat(path)
    return status.st_size, status.st_mtime_ns


@dataclass(frozen=True)
class Block:
    table: Table
    path: str
    stamp: tuple[int, int]
    span: Span

    def read(self) -> Any:
        try:
            with _source.opened(self.path) as opened:
                outcome = self.table.frame(self.table.reader().read_columns(opened, self.span))
        except PartitionError:
            outcome = PartitionError(f"{self.path}: the cut at byte {self.span[1]} was a wrong guess; "
                                     "give another blocksize, or blocksize=None to read the file in one piece")
        except Error as error:
            outcome = error
        if self.span != WHOLE and _stamp(self.path) != self.stamp:
            return PartitionError(f"{self.path} has changed since it was cut into blocks; call read_xml again")
        return outcome


def blocks_of(table: Table, path: str, blocksize: int | None) -> list[Block]:
    stamp = _stamp(path)
    size = stamp[0]
    if blocksize is None or size <= blocksize:
        return [Block(table, path, stamp, WHOLE)]
    count = -(-size // blocksize)
    with _source.opened(path) as opened:
        spans = table.reader().cut(opened, [size * k // count for k in range(1, count)])
    if len(spans) == 1:
        warn(f"{path} is one partition: only plain XML can be cut, between records under one root, and only if no "
             "row or column can look outside its record; a column with '..' can, unless the rows' path names that "
             "parent, as //way/tag does")
    return [Block(table, path, stamp, span) for span in spans]


def check_separable(table: Table, path: str) -> None:
    """Each file has a reader of its own, so a table that cannot be cut, as with row-number(), raises Error."""
    with _source.opened(path) as opened:
        table.reader().cut(opened, [])


def _verdict(outcome: object, _earlier: object = None) -> bool:
    if isinstance(outcome, Error):
        raise outcome
    return True


def _rows(frame: Any, _verdict: bool) -> Any:
    return frame


def partitions(files: Iterable[Sequence[Block]]) -> list[Any]:
    """A Delayed for each block. They share one graph, which a chain of dask.delayed() would copy for each link."""
    name = f"read-xml-{uuid.uuid4().hex}"
    tasks: dict[tuple[str, int], tuple[Any, ...]] = {}
    keys: list[tuple[str, int]] = []
    for blocks in files:
        earlier: list[tuple[str, int]] = []
        for block in blocks:
            read, verdict, rows = ((f"{stage}-{name}", len(keys)) for stage in ("block", "verdict", "rows"))
            tasks[read] = (block.read,)
            # Only a plain chain makes Dask read from front to back. In any other order all frames wait in memory.
            tasks[verdict] = (_verdict, read, *earlier)
            tasks[rows] = (_rows, read, verdict)
            earlier = [verdict]
            keys.append(rows)
    graph = HighLevelGraph.from_collections(name, tasks)
    return [Delayed(key, graph, layer=name) for key in keys]
