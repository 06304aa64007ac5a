"""The lint step for includes, the size of folders and flags in strings, on small made-up projects."""

import subprocess
import sys

import pytest
from manual import ROOT

ORDER = "# A comment.\ninclude/xsift\nbase\nxml/text\nxml xml/twin\ntransducers\ncli/options\ncli\npython/bindings\n"
HEADERS = ["include/xsift/a.hpp", "base/a.hpp", "xml/text/a.hpp", "xml/a.hpp", "xml/twin/a.hpp", "cli/options/a.hpp",
           "cli/a.hpp", "tests/a.hpp"]


@pytest.fixture
def lint(tmp_path):
    def findings(files):
        for name, text in ({"scripts/layers.txt": ORDER} | dict.fromkeys(HEADERS, "") | files).items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text)
        done = subprocess.run([sys.executable, ROOT / "scripts/layers.py", tmp_path], capture_output=True, text=True)
        assert (done.returncode, done.stderr) == (1 if done.stdout else 0, "")
        return done.stdout.splitlines()

    return findings


def test_a_file_may_include_from_its_own_line_and_those_above(lint):
    assert lint({"xml/b.cpp": '#include <vector>\n#include "xml/text/a.hpp"\n#include "xml/twin/a.hpp"\n',
                 "cli/b.cpp": '#include <xsift/a.hpp>\n#include "base/a.hpp"\n#include "cli/options/a.hpp"\n',
                 "tests/b.cpp": '#include "cli/a.hpp"\n'}) == []


@pytest.mark.parametrize("file, line, named", [
    ("xml/text/b.hpp", '#include "xml/a.hpp"', "xml/a.hpp"),
    ("xml/text/b.inc", "  #  include <xml/a.hpp>", "xml/a.hpp"),
    ("xml/text/b.cpp", '#include "../a.hpp"', "xml/a.hpp"),
    ("xml/b.cpp", '#include "tests/a.hpp"', "tests/a.hpp"),
    ("include/xsift/b.hpp", '#include "base/a.hpp"', "base/a.hpp"),
    ("cli/options/b.cpp", '#include "cli/a.hpp"', "cli/a.hpp"),
    ("cli/b.cpp", '#include "xml/a.hpp"', "xml/a.hpp"),
    ("python/bindings/b.cpp", '#include "cli/a.hpp"', "cli/a.hpp"),
])
def test_an_include_out_of_order_is_named_with_its_line(lint, file, line, named):
    [finding] = lint({file: f"// First line.\n{line}\n"})
    assert finding.startswith(f"{file}:2: includes {named},")


@pytest.mark.parametrize("folder", ["edit", "xml/new"])
def test_a_new_folder_needs_a_line(lint, folder):
    assert lint({f"{folder}/b.cpp": ""}) == [f"{folder}/ has no line in scripts/layers.txt"]


def test_only_the_transducers_may_be_more_than_thirty_files(lint):
    assert lint({f"base/{n}.cpp": "" for n in range(29)} | {f"transducers/{n}.cpp": "" for n in range(31)}) == []
    assert lint({"base/last.hpp": ""}) == ["base/ has 31 source files, and may have 30"]


@pytest.mark.parametrize("code, flag", [
    ('throw Error("too deep; raise --max-depth");', "--max-depth"),
    ('say("--strict refuses it");', "--strict"),
    ('say(\'"\', "http://a has a \\"; bind it with -N p=URI");', "-N"),
    ('say("NUL (-0)");', "-0"),
])
def test_only_the_command_and_the_wording_may_spell_a_flag(lint, code, flag):
    files = dict.fromkeys(["xml/b.cpp", "cli/options/b.cpp", "base/wording.hpp"], f"// First line.\n{code}\n")
    assert lint(files) == [f"xml/b.cpp:2: spells the flag {flag}; take it from base/wording.hpp"]


def test_comments_markup_numbers_and_other_programs_are_not_flags(lint):
    assert lint({"xml/b.cpp": '// "--recover"\nsay("<!--note-->", "-0", --depth, "UTF-8", "see iconv -l");\n'}) == []
