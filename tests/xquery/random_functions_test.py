"""Functions, casts and typed arithmetic agree with Saxon-HE on seeded random calls.

XSIFT_SEED and XSIFT_CALLS choose other calls, and how many there are in each group.
"""

import math
import os
import random
import subprocess

import pytest
from flwr_campaign import SAXON, ask_as_set, output_of
from function_generator import DOCUMENT, TEMPLATES, Generator

CALLS_IN_GROUP = int(os.environ.get("XSIFT_CALLS", 250))
# Each call that must fail takes a process of its own.
FAILURES_IN_GROUP = CALLS_IN_GROUP // 30
FAILED = ["failed"]


@pytest.fixture(scope="module")
def document(tmp_path_factory):
    file = tmp_path_factory.mktemp("functions") / "input.xml"
    file.write_text(DOCUMENT)
    return file


@pytest.fixture(scope="module")
def answers(document):
    """Saxon's answer to each call, by group."""
    generator = Generator(random.Random(os.environ.get("XSIFT_SEED", "1")))
    calls = [(group, generator.call(group)) for group in TEMPLATES for _ in range(CALLS_IN_GROUP)]
    lines = ",\n".join(f"try {{ string-join(({call}) ! (. || '&#9;')) }} catch * {{ 'failed&#9;' }}"
                       for _, call in calls)
    module = document.with_name("all.xq")
    module.write_text("declare namespace math = 'http://www.w3.org/2005/xpath-functions/math';\n"
                      f"string-join(({lines}), '&#10;')")
    java, *arguments = SAXON
    printed = output_of([java, "-Duser.timezone=UTC", *arguments, "-opt:0", f"-s:{document}", f"-q:{module}",
                         "!method=text"])
    found = {group: {} for group in TEMPLATES}
    for (group, call), line in zip(calls, printed.split("\n"), strict=True):
        found[group][call] = line.split("\t")[:-1]
    return found


def are_same_doubles(found, expected):
    """xsift writes no exponent, and the two mathematical libraries may differ in the last bit."""
    if found == expected or {found[0], expected[0]} & {"true", "false"}:
        return found == expected
    return math.isclose(float(*found), float(*expected), rel_tol=1e-14)


@pytest.mark.parametrize("group", TEMPLATES)
def test_a_call_gives_what_saxon_gives(answers, document, group):
    expected = {call: answer for call, answer in answers[group].items() if answer != FAILED}
    assert len(expected) > len(answers[group]) / 2
    [found] = ask_as_set(os.environ["XSIFT"], [], list(expected), [document], document.parent)
    agree = are_same_doubles if group == "doubles" else list.__eq__
    wrong = [f"{call}\n  Saxon {right}\n  xsift {answer}"
             for (call, right), answer in zip(expected.items(), found, strict=True) if not agree(answer, right)]
    assert not wrong, "\n".join(sorted(wrong, key=len)[:10])


def test_a_call_fails_where_saxon_fails(answers, document):
    calls = [call for group in answers.values()
             for call in [call for call, answer in group.items() if answer == FAILED][:FAILURES_IN_GROUP]]
    assert len(calls) > 2 * FAILURES_IN_GROUP
    statuses = {call: subprocess.run([os.environ["XSIFT"], "-e", call, document], capture_output=True).returncode
                for call in calls}
    answered = [call for call, status in statuses.items() if status != 2]
    assert not answered, "\n".join(answered)
