"""How xsift and each peer is run."""

import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

from bench.errors import BenchError
from bench.measure import Measurement, Meter


@dataclass(frozen=True)
class Xsift:
    binary: Path
    meter: Meter

    def refusal(self, query: str, *options: str) -> str | None:
        """Why the query does not compile. An empty input is valid, so any error on it is the query's."""
        done = subprocess.run(
            [str(self.binary), "-c", *options, "--", query], input="", capture_output=True, errors="replace"
        )
        return done.stderr.strip().partition("\n")[0] if done.returncode == 2 else None

    def count(self, query: str, file: Path, *options: str) -> Measurement:
        # Status 1 says that nothing matched.
        return self.meter.best([self.binary, "-c", "-j1", *options, "--", query, file], (0, 1))

    def count_on(self, threads: int, query: str, file: Path) -> Measurement:
        return self.meter.best([self.binary, "-c", f"-j{threads}", "--", query, file], (0, 1))


@dataclass(frozen=True)
class Peers:
    folder: Path
    meter: Meter

    def expected_count(self, query: str, file: Path) -> int:
        return self.meter.once([self.folder / "bench_pugixml", "full", query, file]).count

    def pugixml(self, query: str, file: Path) -> Measurement:
        """Timed with its lean tree, unless that changes the count."""
        program = self.folder / "bench_pugixml"
        lean = self.meter.best([program, "lean", query, file])
        if lean.count == self.expected_count(query, file):
            return lean
        return self.meter.best([program, "full", query, file])

    def expat(self, file: Path) -> Measurement:
        return self.meter.best([self.folder / "bench_expat", file])

    def scan(self, file: Path) -> Measurement:
        return self.meter.best([self.folder / "bench_scan", file])


def installed(name: str) -> str:
    path = shutil.which(name)
    if path is None:
        raise BenchError(f"{name} is not installed; run scripts/install-packages rivals")
    return path


def require(program: Path) -> Path:
    if not program.is_file():
        raise BenchError(f"{program} does not exist; check the path, or let bench/run build it")
    return program.resolve()
