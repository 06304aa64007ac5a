"""The Python package on dblp: into pandas beside pandas.read_xml, memory on ten times the size, and Dask."""

import json
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from bench import corpus, trials
from bench.catalog import REPOSITORY
from bench.context import STANDARD_SIZE, Context
from bench.measure import MB, warm
from bench.report import Table

SCRIPT = REPOSITORY / "bench" / "programs" / "frames.py"
ROWS = "/dblp/incollection"
FACTOR = 10


def job(context: Context, name: str, file: Path, workers: int = 1, runs: int = 1) -> dict[str, Any]:
    command = ["env", f"PYTHONPATH={context.peers.folder / 'python'}", sys.executable, "-B", "-P", str(SCRIPT)]
    done = [context.meter.once([*command, name, file, str(workers)]) for _ in range(runs)]
    best: dict[str, Any] = min((json.loads(each.output) for each in done), key=lambda each: float(each["seconds"]))
    return best | {"peak": max(each.peak_mb for each in done), "speed": file.stat().st_size / MB / best["seconds"]}


def into_pandas(context: Context, file: Path) -> Table:
    ours, theirs = (job(context, tool, file, runs=context.meter.runs) for tool in ("xsift", "pandas"))
    if (ours["rows"], ours["checksum"]) != (theirs["rows"], theirs["checksum"]):
        context.failures.append("the frames of xsift and pandas differ")
    table = Table("Five columns into a DataFrame", ["Reader"], ["Rows", "MB/s", "× xsift's time", "Peak MB"])
    for name, each in (("xsift.table", ours), ("pandas.read_xml", theirs)):
        table.add(name, f"{each['rows']:,}", f"{each['speed']:,.0f}", f"{each['seconds'] / ours['seconds']:.1f}",
                  f"{each['peak']:.0f}")
    return table


def run(context: Context) -> Iterator[Table]:
    for workload in trials.on_corpus(context, "dblp", [ROWS]):
        yield into_pandas(context, context.file(workload))
        with tempfile.TemporaryDirectory(dir=context.corpora) as folder:
            large = corpus.build(workload.source, FACTOR * (context.size or STANDARD_SIZE), Path(folder, "large.xml"))
            warm(large)
            expected = context.xsift.count(ROWS, large).count
            title = f"{large.stat().st_size / MB:,.0f} MB"
            loops = Table(f"A loop over {title}", ["Iterator"], ["Rows", "MB/s", "Peak MB, first tenth", "Peak MB"])
            for name in ("select", "table"):
                each = job(context, name, large)
                loops.add(name, context.check_count(workload, each["rows"], expected, "the command"),
                          f"{each['speed']:,.0f}", f"{each['early_peak'] / MB:.1f}", f"{each['peak']:.1f}")
            yield loops
            dask = Table(f"Dask on {title}", ["Workers"], ["Rows", "Blocks", "Cutting, ms", "MB/s", "Peak MB"],
                         notes=["The peak is that of the largest process."])
            for name, workers in [("threads", 1), ("threads", 2), ("processes", 1), ("processes", 2)]:
                each = job(context, name, large, workers)
                dask.add(f"{workers} {name}", context.check_count(workload, each["rows"], expected, "the command"),
                         str(each["blocks"]), f"{each['cutting'] * 1000:.0f}", f"{each['speed']:,.0f}",
                         f"{each['peak']:.0f}")
            yield dask
