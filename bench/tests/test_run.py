"""The driver with the real peers, and a script in xsift's place so that it can be made to answer wrongly."""

import os
import sys
from pathlib import Path

import pytest

from bench.__main__ import BUILD, main
from bench.measure import MB, Meter
from bench.tools import Peers

PROGRAMS = Path(os.environ.get("XSIFT_BENCH_PROGRAMS", BUILD / "release"))
METER = Meter(PROGRAMS / "bench_measure", runs=1)


@pytest.fixture
def bench(tmp_path, capsys):
    def run(script, *queries, suite="workloads", more=()):
        (tmp_path / "doc.xml").write_text("<r><a/> <a/> <b/></r>")
        (tmp_path / "workloads.tsv").write_text("".join(f"doc\t{query}\n" for query in queries))
        xsift = tmp_path / "xsift"
        xsift.write_text(f'#!/bin/sh\n[ "$1" = --help ] && exit\n{script}\n')
        xsift.chmod(0o755)
        status = main([suite, f"--dir={tmp_path}", f"--corpora={tmp_path}", f"--xsift={xsift}",
                       f"--programs={PROGRAMS}", "--runs=1", *more])
        return (status, *capsys.readouterr())
    return run


@pytest.mark.parametrize("suite", ["workloads", "scaling", "pipeline"])
def test_passes_only_when_the_counts_agree(bench, suite):
    assert bench("echo 2", "//a", suite=suite)[0] == 0
    status, out, err = bench("echo 3", "//a", suite=suite)
    assert status == 1
    assert "MISMATCH" in out
    assert "xsift counts 3, pugixml 2" in err


def test_fails_when_two_threads_count_differently(bench):
    assert bench("echo 2", "//a", suite="threads")[0] == 0
    status, _, err = bench('case "$*" in *-j2*) echo 3;; *) echo 2;; esac', "//a", suite="threads")
    assert status == 1
    assert "xsift counts 3, -j1 2" in err


def test_fails_when_the_baseline_counts_differently(bench, tmp_path):
    baseline = tmp_path / "baseline"
    baseline.write_text("#!/bin/sh\necho 2\n")
    baseline.chmod(0o755)
    assert bench("echo 2", "//a", suite="baseline", more=[f"--baseline={baseline}"])[0] == 0
    status, _, err = bench("echo 3", "//a", suite="baseline", more=[f"--baseline={baseline}"])
    assert status == 1
    assert "xsift counts 3, the baseline 2" in err


def test_checks_the_count_of_the_records_that_it_prints(bench):
    assert bench("echo 3", "//a", suite="printing")[0] == 0
    assert bench("echo 2", "//a", suite="printing")[0] == 1


def test_checks_against_the_tree_that_has_every_node(bench):
    assert bench("echo 2", "//text()")[0] == 0


def test_shows_a_refused_query_and_leaves_it_out_of_the_means(bench):
    status, out, _ = bench('case "$*" in *"|"*) echo no union >&2; exit 2;; esac; echo 2',
                           "//a", "//a|//b")
    assert status == 0
    assert "| `//a\\|//b` | 0 | refused |" in out
    assert "no union" in out
    assert "| 1 of 2 |" in out


def test_fails_when_every_query_is_refused(bench):
    assert bench("exit 2", "//a")[0] == 1


def test_does_not_take_an_error_on_the_corpus_for_a_refusal(bench):
    status, _, err = bench('case "$*" in *doc.xml) echo bad tag >&2; exit 2;; esac', "//a")
    assert status == 2
    assert "bad tag" in err


def test_peak_memory_is_that_of_the_child_alone():
    ballast = b"x" * (100 * MB)
    assert METER.once(["true"]).peak_bytes < len(ballast) / 4
    assert METER.once([sys.executable, "-c", f"b'x' * {len(ballast)}"]).peak_bytes > len(ballast)


def test_the_scan_finds_every_bracket(tmp_path):
    (tmp_path / "file").write_text("<ab" * 50_001)
    assert Peers(PROGRAMS, METER).scan(tmp_path / "file").count == 50_001
