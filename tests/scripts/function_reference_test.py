"""The function reference follows the table of functions. tests/docs/manual_test.py runs its examples."""

import re
import sys
from pathlib import Path

import pytest

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "scripts"))
from function_reference import PAGE, ROOT, parameters, rewritten, tables  # noqa: E402


def test_the_page_is_up_to_date():
    assert PAGE.read_text() == rewritten(PAGE.read_text()), "run python3 scripts/function_reference.py"


def test_a_missing_row_is_put_back():
    page = PAGE.read_text()
    stale = re.sub(r"^\| `tokenize\(.*\n", "", page, flags=re.M)
    assert stale != page and rewritten(stale) == page


def test_every_function_that_a_query_can_call_has_a_row():
    names = re.findall(r'^XSIFT_FUNCTION\(\w+,\s*"([^#"]+)"', (ROOT / "compiler/ir/functions.inc").read_text(), re.M)
    assert len(names) > 100 and [name for name in names if f"| `{name}(" not in PAGE.read_text()] == []


@pytest.mark.parametrize("title", tables())
def test_a_group_has_an_example_of_one_of_its_functions(title):
    section = PAGE.read_text().split(f"\n## {title}\n")[1].split("\n## ")[0]
    commands = "".join(re.findall(r"^\$ xsift .*", section, re.M))
    assert any(f"{name}(" in commands for name in re.findall(r"^\| `([\w:-]+)\(", section, re.M))


def test_parameters_show_what_may_be_left_out_or_repeated():
    assert parameters("sn|n") == "string, number, number?"
    assert parameters("ss+") == "string, string…"
    assert parameters("s|N.") == "string, node = ."
