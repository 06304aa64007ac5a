"""A query on a compressed corpus, beside the codec's own command doing nothing but decompress it."""

import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

from bench.context import Context
from bench.errors import BenchError
from bench.measure import MB, warm
from bench.report import Table, code, plain

# The levels keep the packing short. Only gzip, at its default, is run on every corpus.
LEVELS = {"gzip": "-6", "bzip2": "-9", "xz": "-1", "zstd": "-3"}


def compress(codec: str, file: Path, folder: Path) -> Path:
    if shutil.which(codec) is None:
        raise BenchError(f"{codec} is not installed; run scripts/install-packages peers")
    packed = folder / f"{file.name}.{codec}"
    with file.open("rb") as source, packed.open("wb") as target:
        if subprocess.run([codec, LEVELS[codec]], stdin=source, stdout=target).returncode != 0:
            raise BenchError(f"{codec} could not compress {file}")
    warm(packed)
    return packed


def run(context: Context) -> Iterator[Table]:
    table = Table(
        "Compressed input, on one thread",
        ["Corpus", "Query", "Codec"],
        ["MB", "Packed MB", "Count", "xsift seconds", "`-dc` seconds", "× `-dc`'s time", "xsift peak MB"],
        notes=["`-dc` is the codec's command, such as `gzip -dc`, writing to /dev/null."],
    )
    for place, group in enumerate(context.by_corpus()):
        workload = next((each for each in group if context.xsift.refusal(each.query) is None), None)
        if workload is None:
            context.failures.append(f"xsift refused every query on {group[0].corpus}")
            continue
        context.announce(workload)
        file = context.file(workload)
        expected = context.peers.expected_count(workload.query, file)
        context.corpora.mkdir(parents=True, exist_ok=True)
        for codec in list(LEVELS) if place == 0 else ["gzip"]:
            with tempfile.TemporaryDirectory(dir=context.corpora) as folder:
                packed = compress(codec, file, Path(folder))
                xsift = context.xsift.count(workload.query, packed)
                alone = context.meter.best([codec, "-dc", packed], keep_output=False)
                table.add(
                    plain(workload.corpus),
                    code(workload.query),
                    codec,
                    *(f"{each.stat().st_size / MB:,.1f}" for each in (file, packed)),
                    context.check_count(workload, xsift.count, expected),
                    f"{xsift.seconds:.3f}",
                    f"{alone.seconds:.3f}",
                    f"{xsift.seconds / alone.seconds:.2f}",
                    f"{xsift.peak_mb:.1f}",
                )
    yield table
