"""The manual's commands print what it says. Its C++ is built by CMakeLists.txt here, its Python is run in
tests/python, and docs/install.md is followed in tests/packaging."""

import os
import re
import shlex
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest
from manual import PAGES, ROOT, blocks, habits
from nats_server import Background, Server, wait_until

EVERY_PAGE = [*PAGES, ROOT / "CONTRIBUTING.md"]
NATS_PAGES = ("nats.md", "broadcast.md")
BUILD = Path(os.environ["XSIFT_TESTED_BUILD"])

# The only lines that are not tried here, word for word, each with the test that does the same work.
ELSEWHERE = {
    "scripts/quickstart": "scripts/test --full builds the same targets",
    "scripts/test": "it runs this test",
    "cpack --config build/release/CPackConfig.cmake": "install_test.py",
    "sudo apt install ./build/release/*.deb": "install_test.py unpacks them, and checks what they depend on",
    "cmake --install build/release --prefix ~/.local": "install_test.py",
    "g++ -std=c++20 main.cpp $(pkg-config --cflags --libs xsift) -o shop": "install_test.py",
    "python3 -m venv --system-site-packages env": "wheel_test.py uses a folder in its place",
    "env/bin/pip wheel --no-build-isolation --no-deps .": "wheel_test.py",
    "env/bin/pip install xsift-*.whl": "wheel_test.py",
    "nats-server -js -a 127.0.0.1 -sd ./store &": "on_nats starts one on a free port",
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(os.environ['XSIFT']).parent}:{os.environ['PATH']}")


def session(page):
    """Each command of the page's console blocks, with the `> ` lines that continue it, and its output."""
    text = "".join(blocks(page, "console"))
    steps = re.findall(r"^\$ (.*\n(?:> .*\n)*)((?:(?!\$ ).*\n)*)", text, re.M)
    return [(command.replace("\n> ", "\n"), output) for command, output in steps]


def check_in_one_shell(steps):
    script = "".join(f"{command}\nprintf '\\036%d\\036' $?\n" for command, _ in steps)
    done = subprocess.run(["bash", "-c", script], stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=200)
    fields = done.stdout.split("\036")
    assert done.stderr == "" and len(fields) == 2 * len(steps) + 1
    for (command, expected), output, status in zip(steps, fields[::2], fields[1::2]):
        assert (output, status) == (expected, "0"), command


@pytest.mark.parametrize("page", [page for page in EVERY_PAGE if session(page)], ids=lambda page: page.name)
def test_console_examples(page):
    check_in_one_shell(session(page))


def test_the_table_of_habits():
    steps = [(code, "\n".join(lines) + "\n") for code, lines in habits() if "xsift " in code]
    assert len(steps) > 10
    check_in_one_shell(session("docs/habits.md") + steps)


@pytest.fixture
def on_nats():
    """The commands of a page's sh block, as a function that starts one, and the server that they then use."""
    with ExitStack() as stack:
        server = stack.enter_context(Server(Path("server").absolute()))

        def commands(page):
            [block] = blocks(page, "sh")
            for number, line in enumerate(line for line in block.splitlines() if line.startswith("xsift ")):
                words = [re.sub("(nats://)?localhost", server.url, word) for word in shlex.split(line, comments=True)]
                yield stack.enter_context(Background([word for word in words if word != "&"], Path(f"log{number}")))

        yield commands, server


def test_the_example_of_workers(on_nats):
    commands, server = on_nats
    Path("alerts").write_text("a\t/quote\nb\t/news\n")
    Path("quotes.xml").write_text("<quote/>")
    Path("news.xml").write_text("<news/>")
    started = commands("docs/nats.md")
    for _ in range(2):
        next(started).expect("ready")
    [publisher] = started
    assert publisher.finish() == 0
    wait_until(lambda: server.client.count("XSIFT_RESULTS") == 2, "both notifications")


def test_the_example_of_a_channel(on_nats):
    Path("shop.xml").write_text("<shop><book>Emma</book></shop>")
    _, client = on_nats[0]("docs/broadcast.md")
    assert (client.finish(), client.log().splitlines()[1:]) == (0, ["Emma"])  # after "ready"


def shell_lines():
    """Each line of the sh blocks without its comment, but for those that the two tests above run."""
    return sorted({re.sub(r"\s+# .*", "", line) for page in EVERY_PAGE for block in blocks(page, "sh")
                   for line in block.splitlines() if not (page.name in NATS_PAGES and line.startswith("xsift "))})


def output_of(*words):
    done = subprocess.run(words, cwd=ROOT, capture_output=True, text=True, timeout=200)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.parametrize("line", [line for line in shell_lines() if line not in ELSEWHERE])
def test_a_tool_takes_the_words_that_the_manual_gives_it(line):
    """A campaign is run with a few queries. What installs or measures is only asked to read its arguments."""
    stand_ins = {"SEED": "1", "QUERIES": "5", "build/release/xsift": os.environ["XSIFT"]}
    tool, *words = [stand_ins.get(word, word) for word in shlex.split(line)]
    if tool == "scripts/install-packages":
        assert set(words) <= set(re.findall(r"^\w+", (ROOT / "scripts/packages.txt").read_text(), re.M))
    elif tool == "bench/run":
        output_of(sys.executable, "-Bc", "import sys, bench.__main__ as bench; bench.parse(sys.argv[1:])", *words)
    elif tool == "tests/soak/run":
        output_of(tool, *words, "--help")
        drivers = re.sub(r"--\w+ \S+", "", " ".join(words)).split()
        assert set(drivers) <= set(output_of(BUILD / "tests/soak/soak").split())
    elif tool == "build/sanitize/tests/agreement/agree":
        assert " 0 disagreements" in output_of(BUILD / "tests/agreement/agree", *words)
    elif tool == "tests/xquery/flwr_campaign.py":
        assert " 0 differ" in output_of(tool, *words)
    else:
        pytest.fail("No test runs this line. Put it in a console block, with its output.")


def test_every_exemption_is_still_in_the_manual():
    assert set(ELSEWHERE) <= set(shell_lines())


@pytest.mark.parametrize("page", EVERY_PAGE, ids=lambda page: page.name)
def test_no_example_is_in_a_block_that_nothing_runs(page):
    home = {"cpp": "library.md", "python": "python.md", "cmake": "install.md"}
    for indent, language, text in re.findall(r"^( *)```(.*)\n((?:.*\n)*?) *```$", page.read_text(), re.M):
        if language in ("", "text", "xml", "json"):
            # A synopsis may stand here. It is known by its words in capitals, such as FILE.
            assert not re.search(r"^ *(\$ |>>> |xsift (?!.*\b[A-Z]{4,}\b|checkpoint 1$))", text, re.M), text
        else:
            assert not indent and (language in ("sh", "console") or home.get(language) == page.name), text
        assert language != "console" or text.startswith("$ "), text


def test_the_files_that_contributors_are_sent_to_exist():
    names = re.findall(r"`(?!build/)([a-z]\w*/[a-z_0-9./-]*)[` ]", (ROOT / "CONTRIBUTING.md").read_text())
    assert len(names) > 20 and [name for name in names if not (ROOT / name).exists()] == []


@pytest.mark.parametrize("page", EVERY_PAGE, ids=lambda page: page.name)
def test_every_link_leads_somewhere_and_the_readme_leads_to_every_page(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(), flags=re.S)
    for file, anchor in re.findall(r"\]\(([^)#]*)(?:#([^)]*))?\)", prose):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles]
    assert page.name == "README.md" or f"({page.relative_to(ROOT)})" in (ROOT / "README.md").read_text()
