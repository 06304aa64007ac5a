"""The count of skipped tests, on the reports of a real ctest and pytest."""

import os
import subprocess
import sys

import pytest
from manual import ROOT

PASSING = "add_test(passes true)\n"
# The properties are those that gtest_discover_tests gives to a test that skips and to a DISABLED_ one.
SKIPPING = f"""
add_test(Suite.Skips echo "[  SKIPPED ]")
set_tests_properties(Suite.Skips PROPERTIES SKIP_REGULAR_EXPRESSION SKIPPED)
add_test(Suite.Disabled true)
set_tests_properties(Suite.Disabled PROPERTIES DISABLED TRUE)
add_test(cases {sys.executable} -m pytest -q -rs cases_test.py)
"""
CASES = """import pytest
@pytest.mark.parametrize("number", range(3))
def test_case(number):
    if number: pytest.skip("no sample")
"""


@pytest.fixture
def count(tmp_path):
    def outcome(tests, shared, cases=CASES):
        (tmp_path / "CTestTestfile.cmake").write_text(tests)
        (tmp_path / "cases_test.py").write_text(cases)
        subprocess.run(["ctest", "--output-junit", "report.xml"], cwd=tmp_path, check=True, capture_output=True,
                       env=os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"})
        done = subprocess.run([sys.executable, ROOT / "scripts/skips.py", tmp_path], capture_output=True, text=True,
                              env=os.environ | {"XSIFT_SHARED": str(tmp_path / shared)})
        return done.returncode, [line.strip() for line in done.stdout.splitlines()]

    return outcome


def test_a_run_without_skips_passes(count):
    assert count(PASSING, ".") == (0, ["No test was skipped."])


@pytest.mark.parametrize("shared, status", [(".", 1), ("absent", 0)])
def test_skips_are_named_and_fail_only_beside_the_shared_suites(count, shared, status):
    found, (*names, total) = count(PASSING + SKIPPING, shared)
    assert names == ["1 Suite.Skips", "1 Suite.Disabled", "2 cases_test.py:4: no sample"]
    assert found == status and total.startswith("4 skipped")


def test_a_skip_for_want_of_conda_fails_only_where_a_prefix_is_named(count, monkeypatch):
    run = SKIPPING.splitlines()[-1], ".", CASES.replace("no sample", "no XSIFT_CONDA")
    monkeypatch.setenv("XSIFT_CONDA", "prefix")
    assert count(*run)[0] == 1
    monkeypatch.delenv("XSIFT_CONDA")
    assert count(*run) == (0, ["2 cases_test.py:4: no XSIFT_CONDA", "2 skipped. XSIFT_CONDA is not set."])
