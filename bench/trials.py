"""Runs of xsift with a chosen backend and any number of queries, each under a time limit."""

import re
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from bench.catalog import Workload
from bench.context import Context
from bench.errors import BenchError
from bench.measure import Command, Measurement

BACKENDS = ("network", "hlqt", "twig")
TIME_LIMIT = 15  # seconds for one run
ENOUGH = 2  # seconds of runs after which a command is not run again
NOTE = (f"A command is not repeated once its runs have taken {ENOUGH} s, and a run is ended after {TIME_LIMIT} s. "
        "A dash is a query outside the backend's language.")


@dataclass(frozen=True)
class Trial:
    measurement: Measurement | None
    absence: str = ""  # why there is no measurement, as a table shows it

    @property
    def counts(self) -> list[int]:
        """One for each query."""
        output = self.measurement.output if self.measurement else ""
        return [int(count) for count in re.findall(r"([0-9]+)$", output, re.M)]


def limited(context: Context, command: Command) -> Trial:
    runs: list[Measurement] = []
    while len(runs) < context.meter.runs and sum(run.seconds for run in runs) < ENOUGH:
        # Status 1 says that nothing matched, and 124 that the time ran out.
        runs.append(context.meter.once(["timeout", str(TIME_LIMIT), *command], (0, 1, 124)))
        if runs[-1].seconds >= TIME_LIMIT:
            return Trial(None, f"over {TIME_LIMIT} s")
    if len({run.output for run in runs}) > 1:
        raise BenchError(f"{command[0]} printed something else when run again")
    return Trial(Measurement(min(run.seconds for run in runs), max(run.peak_bytes for run in runs), runs[0].output))


def count(context: Context, backend: str, queries: Sequence[str], file: Path) -> Trial:
    with tempfile.NamedTemporaryFile("w", encoding="utf-8") as listing:
        listing.writelines(f"{query}\n" for query in queries)
        listing.flush()
        xsift = context.xsift
        return limited(context, [xsift.binary, "-c", "-j1", "--backend", backend, "-f", listing.name, file])


def count_on_each(context: Context, backends: Sequence[str], queries: Sequence[str], file: Path,
                  must_run: int = 1) -> list[Trial]:
    """All must count what the first does. Only those after the first `must_run` may refuse the queries."""
    trials: list[Trial] = []
    for backend in backends:
        refused = any(context.xsift.refusal(query, "--backend", backend) is not None for query in queries)
        if refused and len(trials) < must_run:
            context.failures.append(f"{file.name} {queries[0]}: {backend} refused")
        trials.append(Trial(None, "–") if refused else count(context, backend, queries, file))
    expected = trials[0].counts
    if len(expected) != len(queries):
        context.failures.append(f"{file.name} {queries[0]}: {backends[0]} gave no count")
    for backend, trial in zip(backends, trials):
        if trial.measurement and trial.counts != expected:
            context.failures.append(
                f"{file.name} {queries[0]}: {backend} counts {trial.counts}, {backends[0]} {expected}")
    return trials


def shown_count(trials: Sequence[Trial]) -> str:
    found = {tuple(trial.counts) for trial in trials if trial.measurement}
    totals = " against ".join(f"{sum(counts):,}" for counts in sorted(found))
    return f"**MISMATCH** {totals}" if len(found) > 1 else totals


def speed(trial: Trial, file: Path) -> str:
    return f"{trial.measurement.speed(file):,.0f}" if trial.measurement else trial.absence


def peak(trial: Trial) -> str:
    return f"{trial.measurement.peak_mb:,.1f}" if trial.measurement else trial.absence


def share(trial: Trial, base: Trial) -> str:
    """The trial's speed as a part of the base's, on the same file."""
    if not trial.measurement or not base.measurement:
        return trial.absence or base.absence
    return f"{base.measurement.seconds / trial.measurement.seconds:.0%}"


def on_corpus(context: Context, corpus: str, queries: Sequence[str]) -> list[Workload]:
    """Queries of a suite's own, if the corpus is among the workloads'."""
    sources = [workload.source for workload in context.workloads if workload.corpus == corpus]
    return [Workload(corpus, query, sources[0]) for query in queries] if sources else []
