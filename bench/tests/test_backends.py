"""The comparison of backends, with a script in xsift's place, and the recursive documents."""

import os
from pathlib import Path
from xml.etree import ElementTree

import pytest

from bench import recursive, trials
from bench.__main__ import BUILD
from bench.context import Context
from bench.measure import Meter
from bench.tools import Peers, Xsift

PROGRAMS = Path(os.environ.get("XSIFT_BENCH_PROGRAMS", BUILD / "release"))


@pytest.mark.parametrize("twig, must_run, failure", [
    ("echo 2", 3, None), ("echo 3", 1, "twig counts [3], network [2]"),
    ("exit 2", 2, None), ("exit 2", 3, "twig refused"),
])
def test_fails_when_a_backend_differs_or_refuses_what_it_must_run(tmp_path, twig, must_run, failure):
    script = tmp_path / "xsift"
    script.write_text(f'#!/bin/sh\ncase "$*" in *"--backend twig"*) {twig};; *) echo 2;; esac\n')
    script.chmod(0o755)
    meter = Meter(PROGRAMS / "bench_measure", runs=1)
    context = Context([], tmp_path, None, meter, Xsift(script, meter), Peers(PROGRAMS, meter))
    trials.count_on_each(context, trials.BACKENDS, ["//a"], script, must_run)
    assert context.failures == ([f"xsift //a: {failure}"] if failure else [])


def test_the_depth_reaches_ten_times_the_factor(tmp_path):
    depth = deepest = 0
    for event, _ in ElementTree.iterparse(recursive.write(50, 100_000, tmp_path / "doc.xml"), ("start", "end")):
        depth += 1 if event == "start" else -1
        deepest = max(deepest, depth)
    assert deepest == 500


@pytest.mark.parametrize("query", [recursive.path_query, recursive.twig_query])
def test_a_query_has_the_closures_and_predicates_asked_for(query):
    text = query(10, 20)
    assert text.count("//") == 10
    assert text.count("[") - text.count("[.//") == 20
