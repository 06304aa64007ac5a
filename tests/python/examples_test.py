"""The Python in the manual gives what it says."""

import doctest
import subprocess
from xml.etree import ElementTree

import pytest
from manual import ROOT, blocks, habits

import xsift

PAGES = {"today": "\n".join(blocks("docs/python.md", "python"))} | {
    path.parents[1].name: path.read_text() for path in ROOT.glob("tests/compat/*/programs/python.txt")}


@pytest.mark.parametrize("version", PAGES)
def test_the_python_page(version, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples = doctest.DocTestParser().get_doctest(PAGES[version], {}, "page", None, 0)
    outcome = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(examples)
    assert outcome.attempted > 10 and outcome.failed == 0


def test_the_table_of_habits(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    subprocess.run(["bash", "-c", blocks("docs/habits.md", "console")[0].replace("$ ", "")], check=True)
    rows = [(code, lines) for code, lines in habits() if "xsift." in code]
    assert len(rows) > 3
    for code, [expected] in rows:
        assert repr(eval(code, {"xsift": xsift, "ElementTree": ElementTree})) == expected
