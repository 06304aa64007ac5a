"""The one kind of failure that the benchmark reports without a traceback."""


class BenchError(Exception):
    """Says what went wrong and what to do about it."""
