"""`paths --tree` shows what `paths` lists, and the command at its end runs as printed."""

import json
import os
import random
import subprocess
from pathlib import Path

import pytest

XSIFT = Path(os.environ["XSIFT"])
SAMPLES = Path(os.environ.get("XSIFT_SHARED", "../shared")).resolve() / "samples"
SHOP = "<shop city='Bath'><book><café>Emma</café></book><pen/>" + "<book id='b'><by>Kim</by></book>" * 10 + "</shop>"


def run(folder, *command, text=""):
    return subprocess.run(command, cwd=folder, input=text, text=True, capture_output=True, check=False,
                          env=os.environ | {"PATH": f"{XSIFT.parent}:{os.environ['PATH']}"})


def outline_and_command(folder, *words, text=""):
    done = run(folder, XSIFT, "paths", "--tree", *words, text=text)
    assert done.returncode == 0, done.stderr
    return done.stdout.split("\nFor a row from each record:\n")


def rows_of(folder, command, text=""):
    done = run(folder, "sh", "-c", command.replace("xsift table ", "xsift table --format jsonl ", 1), text=text)
    assert done.returncode == 0, (command, done.stderr)
    assert run(folder, "bash", "-c", command, text=text).returncode == 0
    return len(done.stdout.split("\n")) - 1


def test_steps_are_indented_and_counts_are_aligned(tmp_path):
    assert outline_and_command(tmp_path, text=SHOP) == ["""\
shop       1
  @city    1  Bath
  book    11  <- record
    @id   10  b
    café   1  Emma
    by    10  Kim
  pen      1
""", "xsift table /shop/book\n"]


@pytest.mark.parametrize("document, record", [
    ("<a/>", "/a"), ("<r><a>1</a><a>2</a></r>", "/r/a"), ("<e n='1'/><e n='2'/>", "/e"),
    ("<r><only><x/><y/></only></r>", "/r/only"), ("<b><rec k='1'/><rec k='2'/></b>" * 3, "/b/rec"),
    ("<rss><channel><title/><link/>" + "<item><title/><link/></item>" * 2 + "</channel></rss>", "/rss/channel/item"),
    ("<osm>" + ("<way id='1' v='1'>" + "<nd ref='1'/>" * 9 + "</way>") * 200 + "</osm>", "/osm/way")])
def test_the_record_is_found(tmp_path, document, record):
    assert outline_and_command(tmp_path, text=document)[1] == f"xsift table {record}\n"


@pytest.mark.parametrize("name", ["a b.xml", "it's.xml", "-x.xml", "--", "$HOME`id`;*.xml", "two\nlines", "~", "#é\\"])
def test_the_command_runs_whatever_the_name_of_the_file(tmp_path, name):
    (tmp_path / name).write_text(SHOP)
    assert rows_of(tmp_path, outline_and_command(tmp_path, "--", name, name)[1]) == 22


@pytest.mark.parametrize("words", [
    [], ["--strict"], ["-N", "q=urn:a b&c"], ["-N", "=urn:d", "--strict"], ["-Np=other"], ["--var", "v=it's"],
    ["-j2", "--no-progress", "--max-buffer=64M", "--recover", "--encoding", "latin1"], ["--member", "*.xml", "-"]])
def test_the_command_runs_whatever_the_options(tmp_path, words):
    document = "<r xmlns='urn:d' xmlns:p='urn:a b&amp;c'>" + "<p:i><x>1</x><y>2</y></p:i>" * 3 + "</r>"
    assert rows_of(tmp_path, outline_and_command(tmp_path, *words, text=document)[1], document) == 3


@pytest.mark.skipif(not SAMPLES.is_dir(), reason="the shared folder is absent")
@pytest.mark.parametrize("name, record", [
    ("dblp.xml", None), ("enwiki.xml.bz2", "page"), ("hamlet.xml", "SPEECH"), ("osm.xml", None),
    ("pmc-article.nxml", None), ("uniprot.xml", "entry"), ("xmark.xml", None)])
def test_the_command_gives_a_row_for_each_record_of_a_sample(name, record):
    outline, command = outline_and_command(SAMPLES, name)
    [marked] = [line.split() for line in outline.splitlines() if line.endswith("<- record")]
    assert record in (None, marked[0])
    assert rows_of(SAMPLES, command) == int(marked[1])


@pytest.mark.parametrize("seed", range(10))
def test_the_outline_has_the_paths_of_the_list(tmp_path, seed):
    chance = random.Random(seed)

    def element(depth):
        name = chance.choice("abc")
        content = "".join(element(depth - 1) for _ in range(chance.randrange(depth + 1)))
        return f"<{name} {chance.choice('kl')}='1'>{content}</{name}>"

    document = element(4) + element(4)
    outline, command = outline_and_command(tmp_path, text=document)
    steps, counts = [], {}
    for line in outline.splitlines():
        steps[(len(line) - len(line.lstrip())) // 2:] = line.split()[:1]
        counts["/" + "/".join(steps)] = int(line.split()[1])
    listed = map(json.loads, run(tmp_path, XSIFT, "paths", "--json", text=document).stdout.splitlines())
    assert counts == {each["path"]: each["count"] for each in listed}
    assert rows_of(tmp_path, command, document) == counts[command.split()[2]]


def test_a_fault_leaves_the_counts_unknown_and_no_input_leaves_nothing(tmp_path):
    cut = run(tmp_path, XSIFT, "paths", "--tree", text="<a><b/><b/>")
    assert (cut.returncode, cut.stdout.splitlines()[:2]) == (2, ["a    ?", "  b  ?  <- record"])
    nothing = run(tmp_path, XSIFT, "paths", "--tree")
    assert (nothing.returncode, nothing.stdout) == (1, "")
    assert "one or the other" in run(tmp_path, XSIFT, "paths", "--tree", "--json").stderr
