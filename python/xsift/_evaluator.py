"""A run that is handed its input piece by piece."""

import threading
from collections.abc import Callable

from xsift import _core, _source
from xsift._core import Match
from xsift._errors import Error
from xsift._query import Query


class Evaluator:
    """Calls `callback` with each match of one input, which may be compressed and cut anywhere.

    If the callback returns False, the run stops. What it raises ends the run too, and leaves through feed() or
    finish(); after any exception, both raise it again.
    """

    def __init__(self, query: Query | str, callback: Callable[[Match], object]) -> None:
        if not callable(callback):
            raise TypeError("the callback must be a function of one match")
        self._feeder = _core.Feeder((query if isinstance(query, Query) else Query(query))._compiled)
        self._callback = callback
        self._busy = threading.Lock()
        self._failure: BaseException | None = None

    def feed(self, data: bytes | bytearray | memoryview) -> None:
        """Delivers the matches that these bytes decide before it returns."""
        view = _source.flat(data)
        self._run(lambda: self._feeder.feed(view, self._callback))

    def finish(self) -> None:
        """Ends the input. Raises InputError if that is in mid-document."""
        self._run(lambda: self._feeder.finish(self._callback))

    @property
    def done(self) -> bool:
        """Whether more input is of no use: the run has finished, failed or been stopped."""
        if not self._busy.acquire(blocking=False):
            return False
        try:
            return self._failure is not None or self._feeder.done()
        finally:
            self._busy.release()

    def _run(self, work: Callable[[], None]) -> None:
        if self._failure is not None:
            raise self._failure
        if not self._busy.acquire(blocking=False):
            raise Error("the Evaluator is in use, by another thread or by the call that its callback came from")
        try:
            work()
        except BaseException as failure:
            self._failure = failure
            raise
        finally:
            self._busy.release()
