"""XPath over XML of any size, in one pass and a few megabytes.

    for match in xsift.select("//page[ns=0]/title", "dump.xml.bz2"):
        print(match.text)

    frame = pandas.DataFrame(xsift.table("//way", "map.osm", columns={"id": "@id"}))

`Options` lists the keyword arguments. `xsift.dask.read_xml` reads in parallel, and needs Dask.
"""

import typing as _typing

from xsift._core import Match, version as _version
from xsift._errors import Error, InputError, LimitError, Notice, PartitionError, QueryError
from xsift._evaluator import Evaluator
from xsift._options import Options
from xsift._query import Query, select
from xsift._table import table

__version__ = _version
__all__ = ["Error", "Evaluator", "InputError", "LimitError", "Match", "Notice", "Options", "PartitionError", "Query",
           "QueryError", "select", "table"]

# Tracebacks and pickles name the package, so its private modules are free to change.
for _name in __all__:
    globals()[_name].__module__ = __name__

if _typing.TYPE_CHECKING:
    from xsift import dask as dask  # noqa: F401
else:
    def __getattr__(name: str) -> object:
        if name != "dask":
            raise AttributeError(f"module 'xsift' has no attribute {name!r}")
        import xsift.dask
        return xsift.dask
