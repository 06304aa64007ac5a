"""The benchmark of subscriptions, at a small scale."""

import os
from pathlib import Path

import pytest

from bench import streams
from bench.__main__ import BUILD
from bench.context import Context
from bench.measure import Meter
from bench.suites import subscriptions
from bench.tools import Peers, Xsift

PROGRAMS = Path(os.environ.get("XSIFT_BENCH_PROGRAMS", BUILD / "release"))


@pytest.fixture
def source(tmp_path):
    people = "".join(f"<person>\n<name>n{i % 7}</name><note>{'word ' * 200}\n{i}</note></person>" for i in range(70))
    (tmp_path / "site.xml").write_text(f"<site><people>{people}</people></site>")
    return tmp_path / "site.xml"


def context_in(programs, folder):
    meter = Meter(PROGRAMS / "bench_measure", runs=1)
    return Context([], folder, None, meter, Xsift(programs / "xsift", meter), Peers(programs, meter))


def test_documents_have_10_to_60_kb(source):
    assert all(9_900 < len(streams.line(root)) < 60_000 for root in streams.documents(source, 30))


def test_every_table_is_made_and_agrees_with_pugixml(source, tmp_path):
    context = context_in(PROGRAMS, tmp_path)
    scale = subscriptions.Scale(counts=(10, 20), sample=10, documents=3, windows=(2,), skewed=12)
    assert [len(table.rows) for table in subscriptions.tables(context, source, tmp_path, scale)] == [6, 1, 1, 6]
    assert context.failures == []


@pytest.mark.parametrize("ours, theirs, failures", [(2, 2, 0), (3, 2, 1), (0, 0, 1)])
def test_fails_when_the_results_differ_or_are_none(tmp_path, ours, theirs, failures):
    script = tmp_path / "bench_subscriptions"
    script.write_text(f'#!/bin/sh\n[ "$1" = xsift ] && n={ours} || n={theirs}\n'
                      """printf '{"registering": 1, "seconds": 1, "notifications": 1, "results": [%s]}' $n\n""")
    script.chmod(0o755)
    context = context_in(tmp_path, tmp_path)
    subscriptions.Runner(context, 1).xsift(subscriptions.Job(script, script, 1))
    assert len(context.failures) == failures
