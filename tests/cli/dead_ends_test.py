"""What a new user is likely to get wrong is met with advice, and what is right with none."""

import os
import pty
import shlex
import subprocess

import pytest
from command_help import help_of
from nats_server import Background

XSIFT = os.environ["XSIFT"]
PAGE = "<page id='1'><title>Ada</title><dc:date/><h1>x</h1><item1/><contributor>Kim</contributor></page>"
WIKI = f"<wiki xmlns='urn:w' xmlns:dc='urn:dc'>{PAGE}</wiki>"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.xml").write_text(WIKI)
    (tmp_path / "log.xml").write_text("<start/><event n='1'/>")
    (tmp_path / "empty.xml").write_text("")
    (tmp_path / "other.xml").write_text("<other/>")
    return tmp_path


def xsift(line, stdin=subprocess.DEVNULL):
    """Returns the status and the messages, which must not depend on the threads."""
    runs = [subprocess.run([XSIFT, threads, *shlex.split(line)], stdin=stdin, text=True, capture_output=True,
                           timeout=120, check=False) for threads in ("-j1", "-j3")]
    assert runs[0].stderr == runs[1].stderr
    return runs[0].returncode, runs[0].stderr


HINTS = [
    ("//titel", "has no 'titel', but it has 'title'"), ("//pages", "has no 'pages', but it has 'page'"),
    ("//page/contributer", "but it has 'contributor'"), ("table //titl", "but it has 'title'"),
    ("/page/title", "starts with 'page' at the top, and the input has it further down; start the path with //"),
    ("page/title", "start the path with //"), ("table /page -C title", "start the path with //"),
    ("--backend hlqt /page/title", "start the path with //"),
    ("//page[title=Anarchism]", "no 'Anarchism' element; to compare with that text, put it in quotes"),
    ("//page[@id=b7]/title", "no 'b7' element"),
    ("--strict //page", "'page' in no namespace, and the input has 'page' in 'urn:w'; bind it with -N =URI"),
    ("--strict //date", "'dc:date' in 'urn:dc'; write that prefix, and bind it with -N dc=URI")]


@pytest.mark.parametrize("line, hint", HINTS)
def test_a_query_that_finds_nothing_gets_a_hint(line, hint):
    status, messages = xsift(f"{line} other.xml a.xml a.xml")
    assert (status, messages.count("\n")) == (1, 1) and hint in messages


def test_a_hint_does_not_depend_on_the_chunk_that_has_the_name(folder):
    filler = ("<x>" + "x" * 1000 + "</x>") * 5000
    (folder / "big.xml").write_text(WIKI.replace(PAGE, filler + PAGE + filler + "<titles/>"))
    for line, hint in HINTS[0], HINTS[4], HINTS[-1]:
        assert hint in xsift(f"{line} big.xml")[1]


@pytest.mark.parametrize("line", [
    "//absent a.xml", "//item2 a.xml", "//h2 a.xml", "//@xmlnz a.xml", "-q //titel a.xml", "'//titel | //h1' a.xml",
    "/wiki/title a.xml", "/event[@n=2] log.xml", "//page[title=h1] a.xml", "'//page[title=\"Kim\"]' a.xml",
    "--strict -N =urn:w //page[@id=2] a.xml", "'//page except //page[@id=2]' a.xml", "'//* except //title' a.xml",
    "'//page/(* except contributor)' a.xml", "--json --array dc:date //page a.xml", "-q //page empty.xml", "//page"])
def test_there_is_no_hint_where_nothing_is_wrong(line):
    status, messages = xsift(line)
    assert status < 2 and messages == ""


@pytest.mark.parametrize("line, status, advice", [
    ("'//page except //contributor' a.xml", 0, "no 'page' is a 'contributor'; to leave out parts, delete them"),
    ("//page empty.xml", 1, "xsift: empty.xml: the file is empty\n"),
    ("//page a.xml empty.xml a.xml", 0, "xsift: empty.xml: the file is empty\n"),
    ("paths --tree empty.xml", 1, "the file is empty"), ("table //page empty.xml", 1, "the file is empty"),
    ("table //page -C id=@id -C titel a.xml", 0, "it asks for 'titel', and the input has 'title'"),
    ("--json --array '*' //page a.xml", 0, "--array '*' has no effect"),
    ("--split //item a.xml", 2, "--split belongs to broadcast: xsift broadcast FILE. Did you mean the subcommand?"),
    ("--tree a.xml", 2, "--tree belongs to paths: xsift paths --tree FILE"),
    ("--josn //a", 2, "Did you mean --json?"), ("--max_count=3 //a", 2, "Did you mean --max-count?"),
    ("--linkde //a", 2, "Did you mean --linked, which belongs to xsift table?"),
    ("--paths a.xml", 2, "See xsift paths --help"), ("--nothing-like-it //a", 2, "goes after '--'\n"),
    ("a.xml", 2, "xsift paths --tree a.xml. To print it: xsift fmt a.xml")])
def test_a_slip_is_named(line, status, advice):
    found = xsift(line)
    assert found[0] == status and advice in found[1]


@pytest.fixture
def terminal():
    keyboard, device = pty.openpty()
    yield keyboard, device
    os.close(keyboard)
    os.close(device)


@pytest.mark.parametrize("line", ["{}/a.xml", "./a.xml", "table a.xml", "tune a.xml"])
def test_a_file_in_the_place_of_the_query_does_not_wait_for_the_terminal(folder, terminal, line):
    status, messages = xsift(line.format(folder), terminal[1])
    assert status == 2 and "is a file, but it stands where the query belongs" in messages
    assert "xsift paths --tree " in messages and "xsift fmt " in messages


@pytest.mark.parametrize("words", [["//a"], ["./a.xml", "-"]])
def test_xml_can_still_be_typed(terminal, words):
    os.write(terminal[0], b"<a.xml><a/></a.xml>\n\x04\x04\x04")
    done = subprocess.run([XSIFT, "-c", *words], stdin=terminal[1], capture_output=True, timeout=120, check=False)
    assert (done.stdout, done.stderr) == (b"1\n", b"")


def test_the_example_with_tail_reads_a_log_whose_last_ten_lines_start_in_a_record(folder):
    (folder / "log.xml").write_text('<event level="error">\n<m>full</m>\n</event>\n' * 5)
    [example] = [line for line in help_of().splitlines() if line.startswith("  tail ")]
    script = example.replace(" -f ", " ").replace("xsift", '"$XSIFT" -c')
    assert subprocess.run(["sh", "-c", script], capture_output=True, check=True).stdout == b"5\n"


@pytest.mark.parametrize("text, advice", [
    ("<m>full</m></event><event/>", "if the input begins inside a record"), ("ll</m></event>", "skips it")])
def test_the_error_for_an_input_that_begins_inside_a_record_says_what_to_do(folder, text, advice):
    (folder / "tail.xml").write_text(text)
    status, messages = xsift("//event tail.xml")
    assert status == 2 and advice in messages


def test_a_client_tells_of_a_silent_pipe_and_goes_on_when_the_server_is_back(folder):
    lines = subprocess.run([XSIFT, "broadcast", "--split", "//title", "a.xml"], capture_output=True, text=True,
                           check=True).stdout
    with Background([XSIFT, "tune", "-t", "//title"], folder / "log") as client:
        client.feed("".join(line for line in lines.splitlines(True) if "Ada" not in line))
        client.expect("no message has come for 10 seconds")
        client.feed(lines)
        assert client.finish() == 0
        assert client.log().endswith("Ctrl-C\nAda\n")


def test_a_client_with_a_timeout_gives_up_on_a_silent_pipe(folder):
    lines = subprocess.run([XSIFT, "broadcast", "--split", "//title", "a.xml"], capture_output=True, text=True,
                           check=True).stdout
    with subprocess.Popen([XSIFT, "tune", "--timeout", "1", "-t", "//title"], stdin=subprocess.PIPE,
                          stderr=subprocess.PIPE, text=True) as client:
        client.stdin.write("".join(line for line in lines.splitlines(True) if "Ada" not in line))
        client.stdin.flush()
        assert client.wait(60) == 2
        assert "no message has come for 1 s" in client.stderr.read()


@pytest.mark.parametrize("words, advice", [
    (["table", "/r", "-C", "b", "-o", "t.parquet"], "'b' is empty in every row; its path starts at the row"),
    (["table", "/r", "-C", "@k"], "-C k=@k"),
    (["table", "/r", "-C", "a[@k='1']"], "put a name and '=' first"),
    (["table", "/r", "--array", "a"], "--typed"),
    (["edit", "-d", "b"], "try '//b'"),
])
def test_a_slip_in_a_table_or_an_edit_gets_advice(words, advice, tmp_path):
    done = subprocess.run([XSIFT, *words], input="<r k='1'><a><b>1</b></a></r>", capture_output=True, text=True,
                          cwd=tmp_path)
    assert advice in done.stderr


def test_a_file_named_json_gets_json_and_a_refused_database_says_where_the_rows_are(tmp_path):
    def table(*words):
        return subprocess.run([XSIFT, "table", "/r", *words], input="<r k='1'/>", capture_output=True, text=True,
                              cwd=tmp_path)

    table("-o", "t.json")
    assert (tmp_path / "t.json").read_text() == '{"k": "1"}\n'
    assert table("--linked", "-o", "t.db").returncode == 0
    assert "the rows are in t.db.partial" in table("--linked", "-o", "t.db").stderr
