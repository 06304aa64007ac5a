"""A path, bytes or a binary file, as the engine reads it."""

import io
import os
import select
import stat
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Protocol

from xsift import _core
from xsift._errors import reading


class Readable(Protocol):
    def read(self, size: int, /) -> bytes: ...


Source = str | os.PathLike[str] | bytes | bytearray | memoryview | Readable


def check(source: Source) -> None:
    """Refuses at the call what would otherwise fail only at the first result."""
    if isinstance(source, io.TextIOBase):
        raise TypeError("the file is open as text; open it with 'rb', or pass its .buffer")
    if isinstance(source, str) and source.lstrip().startswith("<") and not os.path.exists(source):
        raise TypeError("a str is taken for a path; pass XML as bytes, with .encode()")
    if isinstance(source, (str, os.PathLike)):
        os.stat(source)
    elif not isinstance(source, (bytes, bytearray, memoryview)) and not hasattr(source, "read"):
        raise TypeError(f"expected a path, bytes or a binary file, found {type(source).__name__}")


def flat(data: bytes | bytearray | memoryview) -> memoryview:
    view = memoryview(data)
    return view.cast("B") if view.c_contiguous else memoryview(view.tobytes())


def _descriptor(file: Readable) -> int | None:
    try:
        number = getattr(file, "fileno")()
    except (AttributeError, OSError):
        return None
    return number if isinstance(number, int) and number >= 0 else None


def _reader(file: Readable) -> Callable[[int], bytes]:
    """read1() returns what there is, where read() would wait for a whole block of a live feed."""
    method = getattr(file, "read1", file.read)

    def read_now(size: int) -> object:
        """None if a non-blocking file has nothing yet."""
        nonlocal method
        try:
            piece: object = method(size)
        except io.UnsupportedOperation:
            method = file.read
            piece = method(size)
        if piece != b"" or method == file.read:
            return piece
        # read1() is empty both at the end and when it would have to wait; read() tells them apart. A blocking
        # terminal is not asked again, since it would wait for a second Ctrl-D.
        descriptor = _descriptor(file)
        return piece if descriptor is not None and os.get_blocking(descriptor) else file.read(size)

    def read(size: int) -> bytes:
        while (piece := read_now(size)) is None and (descriptor := _descriptor(file)) is not None:
            waiting = select.poll()
            waiting.register(descriptor, select.POLLIN)
            waiting.poll()
        if not isinstance(piece, (bytes, bytearray, memoryview)):
            raise TypeError(f"read() gave {type(piece).__name__}; the file must be binary and blocking")
        return bytes(piece)

    return read


@contextmanager
def opened(source: Source) -> Iterator[_core.Source]:
    with ExitStack() as stack:
        content: memoryview | Callable[[int], bytes] | None
        if isinstance(source, (str, os.PathLike)):
            name = os.fsdecode(source)
            # Python waits on a pipe, so that Ctrl-C ends the wait. The engine can seek in a regular file.
            file = stack.enter_context(open(source, "rb", buffering=0))
            content = None if stat.S_ISREG(os.fstat(file.fileno()).st_mode) else _reader(file)
        elif isinstance(source, (bytes, bytearray, memoryview)):
            name, content = "", flat(source)
        else:
            given = getattr(source, "name", "")
            name, content = given if isinstance(given, str) else "", _reader(source)
        with reading(name):
            yield _core.Source(content, os.fsencode(name))
