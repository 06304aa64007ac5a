"""What a suite is given: the workloads, their corpora, the tools, and a place to record failures."""

import sys
from dataclasses import dataclass, field
from pathlib import Path

from bench import corpus
from bench.catalog import Workload
from bench.errors import BenchError
from bench.measure import MB, Meter, warm
from bench.tools import Peers, Xsift

STANDARD_SIZE = 200 * MB


@dataclass
class Context:
    workloads: list[Workload]
    corpora: Path
    size: int | None  # None takes the documents as they are
    meter: Meter
    xsift: Xsift
    peers: Peers
    failures: list[str] = field(default_factory=list)
    baseline_binary: Path | None = None

    def baseline(self) -> Path:
        if self.baseline_binary is None:
            raise BenchError("this suite compares with another build of xsift; name it with --baseline FILE")
        return self.baseline_binary

    def by_corpus(self) -> list[list[Workload]]:
        groups: dict[str, list[Workload]] = {}
        for workload in self.workloads:
            groups.setdefault(workload.corpus, []).append(workload)
        return list(groups.values())

    def file(self, workload: Workload, largest: int | None = None) -> Path:
        """The workload's corpus, built if need be, and in the page cache."""
        if self.size is not None:
            size = min(self.size, largest or self.size)
            suffix = "" if size == STANDARD_SIZE else f"-{size / MB:g}MB"
            target = self.corpora / f"{Path(workload.corpus).name}{suffix}.xml"
            file = corpus.build(workload.source, size, target)
        elif workload.source.suffix in corpus.DECOMPRESSORS:
            raise BenchError(f"{workload.source} is compressed; decompress it, or give --size")
        else:
            file = workload.source
        warm(file)
        return file

    def announce(self, workload: Workload) -> None:
        print(f"{workload.corpus}: {workload.query}", file=sys.stderr)

    def check_count(self, workload: Workload, found: int, expected: int, oracle: str = "pugixml",
                    tool: str = "xsift") -> str:
        """Fails the run if the tool's count is not the oracle's, and returns what the table should show."""
        if found == expected:
            return f"{found:,}"
        self.failures.append(f"{workload.corpus} {workload.query}: {tool} counts {found}, {oracle} {expected}")
        return f"**MISMATCH** {found:,} against {expected:,}"
