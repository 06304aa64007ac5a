"""The Python in the manual gives what it says."""

import doctest
import subprocess
from xml.etree import ElementTree

from manual import blocks, habits

import xsift


def test_the_python_page(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples = doctest.DocTestParser().get_doctest("\n".join(blocks("docs/python.md", "python")), {}, "page", None, 0)
    outcome = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(examples)
    assert outcome.attempted > 10 and outcome.failed == 0


def test_the_table_of_habits(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    subprocess.run(["bash", "-c", blocks("docs/habits.md", "console")[0].replace("$ ", "")], check=True)
    rows = [(code, lines) for code, lines in habits() if "xsift." in code]
    assert len(rows) > 3
    for code, [expected] in rows:
        assert repr(eval(code, {"xsift": xsift, "ElementTree": ElementTree})) == expected
