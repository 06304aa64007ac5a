"""The command's options, as keyword arguments."""

import os
import re
from collections.abc import Mapping
from typing import Any, Literal, SupportsIndex, TypedDict, TypeVar

from xsift import _core

T = TypeVar("T")


class Options(TypedDict, total=False):
    """The keyword arguments of select, table, Query and read_xml. None leaves one at its default.

    namespaces: prefix to URI; "" binds unprefixed element names. By default names match as they are written.
    variables: the string for each $name. This is the safe way to put text into a query.
    strict: follow the XML and XPath standards exactly.
    recover: repair bad characters, bare ampersands and the like, with a Notice.
    salvage: the same, and also repair input that is cut off, tags that do not match and a stray "<".
    encoding: that of the input, whatever it declares.
    dtd: a file with the external DTD.
    member: in an archive, a shell pattern for the members to read.
    max_buffer: the most that a run may hold, in bytes or like "64M"; "1G" by default.
    max_depth: the deepest nesting; 100,000 by default.
    syntax, backend: as the command's --syntax and --backend.
    threads: the cores that one run may use; 1 by default, and 0 for all.
    """

    namespaces: Mapping[str, str] | None
    variables: Mapping[str, str] | None
    strict: bool
    recover: bool
    salvage: bool
    encoding: str | None
    dtd: str | os.PathLike[str] | None
    member: str | None
    max_buffer: int | str | None
    max_depth: int | None
    syntax: Literal["xpath", "rpeq"] | None
    backend: Literal["network", "hlqt", "twig"] | None
    threads: int | None


def choice(keyword: str, word: str, members: Mapping[str, T]) -> T:
    if word not in members:
        raise ValueError(f"{keyword} is one of {', '.join(map(repr, members))}, not {word!r}")
    return members[word]


def _size(value: int | str) -> int:
    if not isinstance(value, str):
        return value
    parts = re.fullmatch(r"([0-9]+)(?:([KMGT])I?B?)?", value.upper())
    if parts is None:
        raise ValueError(f"max_buffer is a size like 4096, '64M' or '2G', not {value!r}")
    return int(parts[1]) << 10 * " KMGT".index(parts[2] or " ")


def _converted(keyword: str, value: Any) -> object:
    match keyword:
        case "syntax":
            return choice(keyword, value, _core.Syntax.__members__)
        case "backend":
            return choice(keyword, value, _core.Backend.__members__)
        case "max_buffer":
            return _size(value)
        case "dtd":
            return os.fsencode(value)
        case "namespaces" | "variables":
            return dict(value)
    return value


def engine_options(options: Options) -> _core.Options:
    result = _core.Options()
    for keyword, value in options.items():
        if keyword not in Options.__annotations__:
            raise TypeError(f"unexpected keyword argument {keyword!r}; see help(xsift.Options)")
        try:
            if value is not None:
                setattr(result, keyword, _converted(keyword, value))
        except TypeError:
            raise TypeError(f"{keyword} cannot be {value!r}; see help(xsift.Options)") from None
    return result


def detached(options: Options) -> Options:
    """A copy of valid options for later use, which no change to the caller's dicts or working folder can reach."""
    copy = options.copy()
    if (namespaces := options.get("namespaces")) is not None:
        copy["namespaces"] = dict(namespaces)
    if (variables := options.get("variables")) is not None:
        copy["variables"] = dict(variables)
    if dtd := options.get("dtd"):
        copy["dtd"] = os.path.abspath(dtd)
    return copy


def check_max_count(max_count: int | None) -> None:
    if max_count is None:
        return
    if not isinstance(max_count, SupportsIndex):
        raise TypeError(f"max_count is a whole number, not {max_count!r}")
    if max_count < 0:
        raise ValueError(f"max_count is 0 or more, not {max_count}")
