"""Standing queries with joins between six streams, beside pugixml evaluating each one alone."""

import json
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from bench import streams, trials
from bench.context import Context
from bench.errors import BenchError
from bench.report import Table
from bench.tools import require


@dataclass(frozen=True)
class Scale:
    counts: tuple[int, ...] = (1_000, 10_000, 100_000)  # of subscriptions
    sample: int = 500  # the subscriptions that pugixml runs
    documents: int = 20  # of each type
    windows: tuple[int, ...] = (1, 4, 16)
    skewed: int = 200  # documents in all; reordering needs about a hundred


@dataclass(frozen=True)
class Job:
    stream: Path
    subscriptions: Path
    count: int
    window: int = 1
    untimed: int = len(streams.TYPES)


@dataclass(frozen=True)
class Outcome:
    registering: float
    seconds: float  # for each document
    notifications: float  # for each document
    results: list[int]  # for each subscription of the sample
    peak_mb: float


@dataclass
class Runner:
    context: Context
    sample: int
    outcomes: dict[tuple[str, Job, tuple[str, ...]], Outcome] = field(default_factory=dict)

    def measure(self, tool: str, job: Job, *switches: str) -> Outcome:
        key = (tool, job, switches)
        if key not in self.outcomes:
            numbers = map(str, (job.count, self.sample, job.window, job.untimed))
            program = require(self.context.peers.folder / "bench_subscriptions")
            command: list[str | Path] = [program, tool, job.stream, job.subscriptions, *numbers, *switches]
            runs = [self.context.meter.once(command) for _ in range(self.context.meter.runs)]
            outcomes = [Outcome(**json.loads(done.output), peak_mb=done.peak_mb) for done in runs]
            self.outcomes[key] = min(outcomes, key=lambda outcome: outcome.seconds)
        return self.outcomes[key]

    def peer(self, job: Job) -> Outcome:
        return self.measure("pugixml", replace(job, count=self.sample))

    def xsift(self, job: Job, *switches: str) -> Outcome:
        """Fails the run unless each subscription of the sample has as many results as pugixml gives it."""
        outcome = self.measure("xsift", job, *switches)
        if outcome.results != self.peer(job).results or not any(outcome.results):
            self.context.failures.append(f"{job} {switches}: the sample's results are none, or not pugixml's")
        return outcome

    def ratio(self, job: Job, *switches: str) -> str:
        return f"{self.peer(job).seconds * job.count / self.sample / self.xsift(job, *switches).seconds:,.0f}×"


def throughput(runner: Runner, jobs: dict[str, Job], counts: tuple[int, ...]) -> Table:
    table = Table(
        "Subscriptions with 1 to 5 joins", ["Streaming"],
        ["Subscriptions", "Register s", "Peak MB", "Documents/s", "Notifications a document", "Against pugixml"],
        notes=["Six types, windows of one document, and documents of 10 to 60 KB cut from XMark. Registering "
               "includes the first document, which sets off the compiling. Training is on the stream's documents.",
               f"pugixml runs the first {runner.sample:,} subscriptions, each alone with compiled paths and hash "
               "joins, and its time is scaled up. Unlike xsift's, that time includes neither parsing the documents "
               "nor writing the results as XML. Each of those subscriptions must have as many results in both."],
    )
    for order, whole in jobs.items():
        for count, switches in [*((count, ()) for count in counts), (counts[-1], ("train",))]:
            job = replace(whole, count=count)
            outcome = runner.xsift(job, *switches)
            table.add(order + (", trained" if switches else ""), f"{count:,}", f"{outcome.registering:.2f}",
                      f"{outcome.peak_mb:.0f}", f"{1 / outcome.seconds:,.0f}", f"{outcome.notifications:,.0f}",
                      runner.ratio(job, *switches))
    return table


def shards(runner: Runner, jobs: dict[str, Job]) -> Table:
    table = Table("Half of the subscriptions, as one of two shards has", ["Streaming"],
                  ["Subscriptions", "Documents/s", "Gain", "Peak MB"])
    for order, job in jobs.items():
        half = runner.xsift(replace(job, count=job.count // 2))
        table.add(order, f"{job.count // 2:,} of {job.count:,}", f"{1 / half.seconds:,.0f}",
                  f"{runner.xsift(job).seconds / half.seconds:.2f}×", f"{half.peak_mb:.0f}")
    return table


def windows(runner: Runner, base: Job, sizes: tuple[int, ...]) -> Table:
    table = Table(f"Window size, with {base.count:,} subscriptions of one join", [],
                  ["Window", "ms a document", "Notifications a document", "Peak MB", "Against pugixml"],
                  notes=["Sequential streaming, timed once the largest window would be full."])
    for size in sizes:
        job = replace(base, window=size, untimed=max(sizes) * len(streams.TYPES))
        outcome = runner.xsift(job)
        table.add(str(size), f"{outcome.seconds * 1000:.2f}", f"{outcome.notifications:,.0f}",
                  f"{outcome.peak_mb:.0f}", runner.ratio(job))
    return table


def gains(runner: Runner, plain: Job, constants: Job, skewed: Job) -> Table:
    table = Table(f"What each optimisation gains, with {plain.count:,} subscriptions", ["Optimisation", "Workload"],
                  ["ms a document with", "ms without", "Gain"],
                  notes=["The Structure Index is trained on the stream's documents, as in the paper, and is off in "
                         "every other row. Skewed types arrive in the ratio 1:2:4:8:16:32, and are timed over the "
                         "second half of the stream."])

    def add(name: str, workload: str, on: Outcome, off: Outcome) -> None:
        table.add(name, workload, f"{on.seconds * 1000:.2f}", f"{off.seconds * 1000:.2f}",
                  f"{off.seconds / on.seconds:.2f}×")

    add("Structure Index", "sequential", runner.xsift(plain, "train"), runner.xsift(plain))
    for name, workload, job in (("Normalisation", "sequential", plain), ("Join Tree", "sequential", plain),
                                ("Constraint table", "sequential, with constants", constants),
                                ("Reordering", "skewed", skewed), ("Buffer pool", "skewed", skewed)):
        add(name, workload, runner.xsift(job), runner.xsift(job, name.lower().replace(" ", "_")))
    return table


def tables(context: Context, source: Path, folder: Path, scale: Scale) -> Iterator[Table]:
    def written(name: str, text: str) -> Path:
        (folder / name).write_text(text, encoding="utf-8")
        return folder / name

    runner = Runner(context, scale.sample)
    roots = streams.documents(source, scale.documents)
    *_, some, most = scale.counts
    joins = written("joins", streams.subscriptions(roots, most, 5))
    jobs = {order: Job(written(order, streams.stream(roots, order, len(roots) * len(streams.TYPES))), joins, most)
            for order in ("sequential", "random")}
    yield throughput(runner, jobs, scale.counts)
    yield shards(runner, {"sequential": jobs["sequential"]})
    plain = replace(jobs["sequential"], count=some)
    pairs = written("pairs", streams.subscriptions(roots, some, 1))
    yield windows(runner, replace(plain, subscriptions=pairs), scale.windows)
    constants = written("constants", streams.subscriptions(roots, some, 5, constants=True))
    skewed = written("skewed", streams.stream(roots, "skewed", scale.skewed))
    yield gains(runner, plain, replace(plain, subscriptions=constants),
                replace(plain, stream=skewed, untimed=scale.skewed // 2))


def run(context: Context) -> Iterator[Table]:
    xmark = trials.on_corpus(context, "xmark", ["/site"])
    if not xmark:
        raise BenchError("subscriptions needs a corpus named xmark among the workloads; check --filter and --dir")
    with tempfile.TemporaryDirectory() as folder:
        yield from tables(context, context.file(xmark[0], largest=1_000_000), Path(folder), Scale())
