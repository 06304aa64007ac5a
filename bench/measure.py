"""Times whole processes, through programs/measure.cpp."""

import re
import resource
import shlex
import subprocess
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from bench.errors import BenchError

MB = 1_000_000
Command = Sequence[str | Path]


@dataclass(frozen=True)
class Measurement:
    seconds: float
    peak_bytes: int
    output: str
    user_seconds: float = 0
    system_seconds: float = 0

    @property
    def peak_mb(self) -> float:
        return self.peak_bytes / MB

    @property
    def count(self) -> int:
        if not self.output.strip().isdecimal():
            raise BenchError(f"expected a count, but the program printed {self.output[:80]!r}")
        return int(self.output)

    def speed(self, file: Path) -> float:
        """In MB/s."""
        return file.stat().st_size / MB / self.seconds


def fastest(runs: Sequence[Measurement]) -> Measurement:
    """With the highest peak of them all."""
    return replace(min(runs, key=lambda run: run.seconds), peak_bytes=max(run.peak_bytes for run in runs))


def warm(file: Path) -> None:
    with file.open("rb", buffering=0) as stream:
        while stream.read(1 << 20):
            pass


@dataclass(frozen=True)
class Meter:
    launcher: Path
    runs: int

    def once(self, command: Command, statuses: Sequence[int] = (0,), keep_output: bool = True) -> Measurement:
        shown = shlex.join(map(str, command))
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        with tempfile.NamedTemporaryFile("r") as report:
            done = subprocess.run(
                [self.launcher, report.name, *command],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE if keep_output else subprocess.DEVNULL,
                stderr=subprocess.PIPE,
                errors="replace",
            )
            if done.returncode not in statuses:
                raise BenchError(f"{shown} ended with status {done.returncode}: {done.stderr.strip()}")
            seconds, peak_bytes = report.read().split()
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        return Measurement(float(seconds), int(peak_bytes), done.stdout or "",
                           after.ru_utime - before.ru_utime, after.ru_stime - before.ru_stime)

    def best(self, command: Command, statuses: Sequence[int] = (0,), keep_output: bool = True,
             varying: str = "") -> Measurement:
        """The fastest of several runs, with the highest peak. They must print the same, but for the regex `varying`."""
        runs = [self.once(command, statuses, keep_output) for _ in range(self.runs)]
        if len({re.sub(varying, "", run.output) if varying else run.output for run in runs}) > 1:
            raise BenchError(f"{shlex.join(map(str, command))} printed something else when run again")
        return fastest(runs)

    def in_turns(self, commands: Sequence[Command], keep_output: bool = True) -> list[Measurement]:
        """The fastest run of each. They take turns, so that a slow spell of the machine slows them all."""
        rounds = [[self.once(command, (0, 1), keep_output) for command in commands] for _ in range(self.runs)]
        return [fastest(runs) for runs in zip(*rounds)]
