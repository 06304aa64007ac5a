"""frames.py JOB FILE [WORKERS]: one of the Python suite's jobs on dblp. Prints its figures as JSON.

The time leaves out the imports, and the start of a cluster.
"""

import json
import resource
import sys
import time
import zlib
from collections.abc import Callable
from typing import Any

import xsift

ROWS = "/dblp/incollection"
COLUMNS = {"key": "@key", "mdate": "@mdate", "title": "title", "year": "year", "booktitle": "booktitle"}
SAMPLES = 10


def timed(work: Callable[[], Any]) -> tuple[Any, float]:
    start = time.perf_counter()
    return work(), time.perf_counter() - start


def frame(tool: str, file: str) -> dict[str, object]:
    import pandas
    if tool == "xsift":
        made, seconds = timed(lambda: pandas.DataFrame(xsift.table(ROWS, file, COLUMNS)))
    else:
        made, seconds = timed(lambda: pandas.read_xml(file, iterparse={"incollection": list(COLUMNS)}))
    return {"seconds": seconds, "rows": len(made), "checksum": zlib.crc32(made[list(COLUMNS)].to_csv().encode())}


def iterate(job: str, file: str) -> dict[str, object]:
    peaks, count = [], 0
    start = time.perf_counter()
    for count, _ in enumerate(xsift.table(ROWS, file, COLUMNS) if job == "table" else xsift.select(ROWS, file), 1):
        if count % 10000 == 1:
            peaks.append(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024)
    return {"seconds": time.perf_counter() - start, "rows": count, "early_peak": peaks[len(peaks) // SAMPLES]}


def blocks(scheduler: str, file: str, workers: int) -> dict[str, object]:
    from distributed import Client
    read_xml = xsift.dask.read_xml
    made, cutting = timed(lambda: read_xml(file, ROWS, COLUMNS))
    sizes = made.map_partitions(len)
    if scheduler == "threads":
        counts, seconds = timed(lambda: sizes.compute(num_workers=workers))
    else:
        with Client(n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as client:
            client.run(lambda: __import__("xsift.dask").__name__)
            counts, seconds = timed(sizes.compute)
    return {"seconds": seconds, "rows": int(counts.sum()), "blocks": made.npartitions, "cutting": cutting}


def main(job: str, file: str, workers: str = "1") -> dict[str, object]:
    if job in ("xsift", "pandas"):
        return frame(job, file)
    return iterate(job, file) if job in ("table", "select") else blocks(job, file, int(workers))


if __name__ == "__main__":
    print(json.dumps(main(*sys.argv[1:])))
