"""The manual's commands print what it says. Its C++ is built by CMakeLists.txt here, its Python is run in
tests/python, and docs/install.md is followed in tests/packaging."""

import os
import re
import shlex
import subprocess
from contextlib import ExitStack
from pathlib import Path

import pytest
from manual import PAGES, ROOT, blocks, habits
from nats_server import Background, Server, wait_until

# These install, build or measure, and so are too slow for a test.
SET_UP = ("scripts/", "bench/run", "tests/soak/run", "build/", "export PATH=", "cmake ", "cpack ", "sudo apt ", "g++ ",
          "python3 -m venv ", "env/bin/pip ", "nats-server ")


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


@pytest.mark.parametrize("page", [page for page in PAGES if session(page)], ids=lambda page: page.name)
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
    assert next(started).finish() == 0
    wait_until(lambda: server.client.count("XSIFT_RESULTS") == 2, "both notifications")


def test_the_example_of_a_channel(on_nats):
    Path("shop.xml").write_text("<shop><book>Emma</book></shop>")
    _, client = on_nats[0]("docs/broadcast.md")
    assert (client.finish(), client.log().splitlines()[1:]) == (0, ["Emma"])  # after "ready"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_no_example_goes_unrun_and_every_link_leads_somewhere(page):
    for line in "".join(blocks(page, "sh")).splitlines():
        assert line.startswith(SET_UP) or "--nats" in line and page.name in ("nats.md", "broadcast.md")
    assert not blocks(page, "cpp") or page.name == "library.md"
    assert not blocks(page, "python") or page.name == "python.md"
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(), flags=re.S)
    for file, anchor in re.findall(r"\]\(([^)#]*)(?:#([^)]*))?\)", prose):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles]
    assert page.name == "README.md" or f"(docs/{page.name})" in (ROOT / "README.md").read_text()
