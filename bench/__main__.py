"""Measures xsift beside its peers and prints Markdown tables. Fails if a count differs."""

import argparse
import importlib
import os
import pkgutil
import re
import sys
from pathlib import Path

from bench import catalog, suites
from bench.context import STANDARD_SIZE, Context
from bench.errors import BenchError
from bench.measure import Meter
from bench.report import hardware
from bench.tools import Peers, Xsift, require

SUITES = [module.name for module in pkgutil.iter_modules(suites.__path__)]
BUILD = catalog.REPOSITORY / "build"


def size(text: str) -> int:
    match = re.fullmatch(r"([1-9][0-9]*)([KMG])B?", text.upper())
    if match is None:
        raise argparse.ArgumentTypeError(f"expected a size such as 20M or 2G, found '{text}'")
    return int(match[1]) * {"K": 10**3, "M": 10**6, "G": 10**9}[match[2]]


def parse(arguments: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="bench/run", description=__doc__, allow_abbrev=False)
    add = parser.add_argument
    add("suites", nargs="*", metavar="SUITE", help=f"any of: {', '.join(SUITES)} (default: workloads)")
    add("--dir", type=Path, help="a folder of documents with a workloads.tsv of CORPUS<TAB>QUERY lines")
    add("--filter", default="", metavar="TEXT", help="only the workloads whose corpus or query contains TEXT")
    add("--size", type=size, help="of each corpus (default: 200M; with --dir, the documents as they are)")
    add("--runs", type=int, default=3, metavar="N", help="take the best of N runs (default: 3)")
    add("--xsift", type=Path, metavar="FILE", help="measure this binary instead of building one")
    add("--baseline", type=Path, metavar="FILE", help="another build of xsift to compare with, such as a release")
    add("--corpora", type=Path, metavar="DIR", default=os.environ.get("XSIFT_CORPORA", BUILD / "corpora"),
        help="where corpora are kept (default: $XSIFT_CORPORA, else build/corpora)")
    add("--programs", type=Path, metavar="DIR", default=BUILD / "release",
        help="where the built programs are (default: build/release)")
    options = parser.parse_intermixed_args(arguments)
    if options.runs < 1:
        parser.error("--runs must be at least 1")
    for name in options.suites:
        if name not in SUITES:
            parser.error(f"no suite is named '{name}'; choose from {', '.join(SUITES)}")
    return options


def prepare(options: argparse.Namespace) -> Context:
    workloads = [each for each in catalog.load(options.dir) if options.filter in f"{each.corpus} {each.query}"]
    if not workloads:
        raise BenchError("no workload to run; check --filter and workloads.tsv")
    meter = Meter(require(options.programs / "bench_measure"), options.runs)
    return Context(
        workloads,
        corpora=options.corpora / "own" if options.dir else options.corpora,
        size=options.size or (None if options.dir else STANDARD_SIZE),
        meter=meter,
        xsift=Xsift(require(options.xsift or options.programs / "xsift"), meter),
        peers=Peers(options.programs.resolve(), meter),
        baseline_binary=options.baseline and require(options.baseline),
    )


def main(arguments: list[str]) -> int:
    options = parse(arguments)
    try:
        context = prepare(options)
        print(f"{hardware()}. Whole processes on a warm file, best of {options.runs}.\n", flush=True)
        for name in options.suites or ["workloads"]:
            for table in importlib.import_module(f"bench.suites.{name}").run(context):
                print(table.markdown(), flush=True)
    except (BenchError, OSError, UnicodeError) as error:
        print(f"bench: {error}", file=sys.stderr)
        return 2
    for failure in context.failures:
        print(f"bench: {failure}", file=sys.stderr)
    return 1 if context.failures else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
