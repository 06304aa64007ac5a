"""XML files as a Dask DataFrame."""

import glob
import math
import os
from collections.abc import Mapping, Sequence
from typing import Unpack

from xsift._options import Options, detached
from xsift._table import compile_rows

try:
    import dask.config
    import dask.dataframe
    import dask.utils
except ImportError as error:
    raise ImportError("xsift.dask needs Dask and pandas: apt install python3-dask python3-pandas, "
                      "or pip install 'dask[dataframe]'") from error

from xsift import _blocks

__all__ = ["read_xml"]

_Path = str | os.PathLike[str]


def _files(paths: _Path | Sequence[_Path]) -> list[str]:
    """Absolute, since a worker may run in another folder."""
    found: list[str] = []
    for given in [paths] if isinstance(paths, (str, os.PathLike)) else paths:
        path = os.fspath(given)
        matches = [path] if os.path.exists(path) else sorted(glob.glob(path, recursive=True))
        files = [os.path.abspath(match) for match in matches if os.path.isfile(match)]
        if not files:
            raise FileNotFoundError(f"no regular file matches {path!r}")
        found += files
    if not found:
        raise ValueError("the list of paths is empty")
    return found


def _bytes_in(blocksize: float | str) -> int:
    size = dask.utils.parse_bytes(blocksize) if isinstance(blocksize, str) else blocksize
    if not 1 <= size < math.inf:
        raise ValueError(f"blocksize is a size like '64MB', or None, not {blocksize!r}")
    return int(size)


def read_xml(paths: _Path | Sequence[_Path], rows: str, columns: Mapping[str, str] | None = None, *,
             blocksize: float | str | None = "64MB", join: str | None = None,
             **options: Unpack[Options]) -> dask.dataframe.DataFrame:
    """The rows that xsift.table gives for each file, in order, in columns of dtype object.

    `paths` is a path, a shell pattern or a list of those; every worker must see the files at the same place. A plain
    file larger than `blocksize` is cut into partitions of about that size; None cuts nothing. If a cut does not hold,
    computing raises PartitionError. A larger file that cannot be cut is one partition, with a Notice.

    With no `columns`, the first 1,000 rows are read at once to find them.
    """
    size = None if blocksize is None else _bytes_in(blocksize)
    compile_rows(rows, columns, join, options)  # a bad query fails here
    table = _blocks.Table(rows, dict(columns or {}), join, detached(options))
    files = _files(paths)
    if not columns:
        table = table.with_fields_of(files)
    partitions = _blocks.partitions(_blocks.blocks_of(table, file, size) for file in files)
    if len(files) > 1:
        _blocks.check_separable(table, files[0])
    # Since 2023.7, Dask would take each column of objects for text, and make strings of numbers, booleans and lists.
    with dask.config.set({"dataframe.convert-string": False}):
        return dask.dataframe.from_delayed(partitions, meta=table.frame(), verify_meta=False)
