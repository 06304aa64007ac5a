"""-r, -g, -n, -l, -L, --color, line-number() and check, against expat and Python's own walk."""

import gzip
import json
import os
import pty
import random
import re
import subprocess
import tty
import zipfile
from pathlib import Path
from xml.parsers import expat

import pytest

XSIFT = os.environ["XSIFT"]
COLOR = re.compile("\x1b\\[[0-9]*m")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(*words, data=""):
    return subprocess.run([XSIFT, *words], input=data, capture_output=True, encoding="utf-8", timeout=120)


def lines(*words, status=0, data=""):
    done = run(*words, data=data)
    assert done.returncode == status, done.stderr
    return done.stdout.splitlines()


def write(files):
    for name, content in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_bytes(content.encode() if isinstance(content, str) else content)


def document(pick, records):
    def gap():
        return pick.choice(["", "", "\n", "\r\n", "\r", "\n\n  ", " "])

    def element(depth):
        name = pick.choice("ab")
        children = [element(depth + 1) for _ in range(pick.randrange(3))] if depth < 3 else []
        children += pick.sample([f"é{gap()}&amp;&#10;", f"<!--{gap()}<a>-->", f"<![CDATA[{gap()}<b>]]>",
                                 f"<?p {gap()}>?>", "x" * pick.randrange(200)], 2)
        pick.shuffle(children)
        return f"""<{name}{gap()} v="{gap()}>'"{gap()}>{gap().join(children)}</{name}{gap()}>"""

    return "<r>" + "".join(gap() + element(1) for _ in range(records)) + "</r>"


def expat_lines(text):
    found = {"a": [], "b": [], "r": [], "comment": []}
    parser = expat.ParserCreate()
    parser.StartElementHandler = lambda name, _: found[name].append(parser.CurrentLineNumber)
    parser.CommentHandler = lambda _: found["comment"].append(parser.CurrentLineNumber)
    parser.Parse(text, True)
    return found


def json_lines(*words):
    return [json.loads(line)["line"] for line in run("-n", "-t", "--json", *words).stdout.split("\n")[:-1]]


@pytest.mark.parametrize("seed, encoding", enumerate(["utf-8", "utf-16", "iso-8859-1", "gb18030"]))
def test_lines_are_those_of_expat(seed, encoding):
    text = document(random.Random(seed), 300)
    data = f'<?xml version="1.0" encoding="{encoding}"?>{text}'.encode(encoding)
    write({"plain": data, "packed": gzip.compress(data)})
    expected = expat_lines(text)
    for source in (["plain", "-j1"], ["packed", "-j3"]):
        for backend in ("network", "hlqt", "twig"):
            assert json_lines("//a", "--backend", backend, *source) == expected["a"]
        assert json_lines("//comment()", *source) == expected["comment"]
        assert json_lines("for $b in //b return $b", *source) == expected["b"]
        assert json_lines("reverse(//b)", *source) == expected["b"][::-1]
        assert json_lines("for $b in //b order by 1 return $b", *source) == expected["b"]
        wanted = list(map(str, expected["a"]))
        assert lines("//a/line-number()", *source) == wanted
        assert lines("declare function local:f($n) { line-number($n) }; //a ! local:f(.)", *source) == wanted
        assert lines("table", "//a", "-C", "line-number()", "--no-header", *source) == wanted
        assert lines("-c", "//a[line-number() > 500]", *source) == [str(sum(n > 500 for n in expected["a"]))]


def test_lines_are_right_in_a_file_that_threads_would_cut():
    text = "<r>\n" + ("<b>" + "x" * 5000 + "\n</b>\n<a/>\n") * 2000 + "</r>"
    write({"big.xml": text})
    expected = expat_lines(text)["a"]
    assert json_lines("-j3", "//a", "big.xml") == expected
    assert lines("-j3", "//a/line-number()", "big.xml") == list(map(str, expected))


def test_lines_of_attributes_text_and_values():
    data = '<a\n x="1\n"\n y="2">\n<b\n>t</b></a>'
    assert lines("-n", "//@y | //b/text()", data=data) == ["4:2", "6:t"]
    assert lines("-n", "count(//b)", data=data) == ["0:1"]
    assert lines("-nc", "//b", data=data) == ["1"]
    assert lines("line-number(//@x), line-number(/), line-number(<c/>), line-number(//c)", data=data) == ["2", "1"]


@pytest.mark.parametrize("threads", ["-j1", "-j3"])
def test_a_walk_is_that_of_python(threads):
    pick = random.Random(1)
    files = {}
    for number in range(700):
        folders = pick.choices(["a", "a-b", "B", "é", ".git"], k=pick.randrange(4))
        padding = " " * 600_000 if number % 233 == 200 else ""
        files["/".join(["top", *folders, f"{number}.{pick.choice(['xml', 'svg', 'txt'])}"])] = (
            "<r>" + "\n" * (number % 7) + pick.choice(["<a/>", "<b/>"]) + padding + "</r>")
    write(files)
    os.symlink("a", "top/link")
    os.symlink(os.path.abspath(next(iter(files))), "top/link.xml")
    os.mkfifo("top/pipe.xml")
    walked = []
    for parent, folders, names in os.walk("top"):
        folders[:] = [name for name in folders if not name.startswith(".")]
        walked += [f"{parent}/{name}" for name in names if name[0].isdigit()]
    walked.sort(key=lambda path: path.encode().split(b"/"))
    chosen = [path for path in walked if not path.endswith("txt")]
    matching = [path for path in chosen if "<a/>" in files[path]]
    assert lines(threads, "-rl", "//a", "top") == matching
    assert lines(threads, "-rL", "//a", "top/") == [path for path in chosen if path not in matching]
    assert lines(threads, "-rn", "//a") == [f"{path}:{files[path].count(chr(10)) + 1}:<a/>" for path in matching]
    assert lines(threads, "-rc", "//a", "top") == [str(len(matching))]
    assert lines(threads, "-rl", "/r", "-g", "*.txt", "-g", "*.svg", "-g", "!B", "top") == [
        path for path in walked if not path.endswith("xml") and "/B/" not in path]
    assert lines(threads, "-rl", "/r", "-g", "!*.xml", "top") == [path for path in walked if path.endswith("svg")]


def test_subcommands_read_folders():
    write({"d/1.xml": "<r><a>1</a></r>", "d/e/2.gz": gzip.compress(b"<r><a>2</a></r>"), "d/3.bin": b"\0\1"})
    assert lines("table", "-r", "//a", "-C", "v=.", "d") == ["v", "1", "2"]
    assert lines("paths", "-r", "d")[0].split("\t")[:2] == ["/r", "2"]
    assert lines("fmt", "-r", "-g", "1*", "d") == ["<r>", "  <a>1</a>", "</r>"]
    assert lines("edit", "-ri", "--set", "//a", "3") == []
    assert lines("-rt", "//a") == ["d/1.xml:3", "d/e/2.gz:3"]
    for words in (["//a"], ["table", "//a"], ["paths"], ["check"], ["fmt"], ["edit", "-d", "//a"]):
        done = run(*words, "d")
        assert done.returncode == 2 and re.match("xsift: d: .* add -r", done.stderr)


def test_members_are_chosen_listed_and_checked():
    with zipfile.ZipFile("z.zip", "w") as archive:
        for name, text in {"a.xml": "<a/>", "b.txt": "<b/>", "old/c.xml": "<c>\n</d>", "d.xml": "<d/>"}.items():
            archive.writestr(name, text)
    assert lines("/*", "--member", "a*", "--member", "b*", "z.zip") == ["<a/>", "<b/>"]
    assert lines("-L", "/a", "--member", "!old", "z.zip") == ["z.zip:d.xml"]
    [fault] = lines("check", "z.zip", status=1)
    assert fault.startswith("z.zip:old/c.xml:2:")
    assert "z.zip: an archive" in run("-r", "/a").stderr
    assert lines("-rl", "/a", "-g", "*.zip", "--member", "a.xml") == ["z.zip:a.xml"]


def test_a_list_stops_at_the_first_result_and_omits_faulty_files():
    write({"late.xml": "<r><a/></x>", "early.xml": "<r></x>", "none.xml": "<r/>"})
    assert lines("-l", "//a", "late.xml", "none.xml") == ["late.xml"]
    assert lines("-L", "//a", "early.xml", "none.xml", status=2) == ["none.xml"]
    assert lines("-l", "count(//a) > 0", "none.xml", status=1) == []
    assert run("-l0", "/r", "none.xml").stdout == "none.xml\0"
    for other in (["-L"], ["-c"], ["-m1"], ["--wrap", "w"]):
        assert lines("-l", *other, "/r", "none.xml", status=2) == []


@pytest.mark.parametrize("threads", ["-j1", "-j3"])
def test_check_finds_the_files_that_expat_refuses(threads):
    pick = random.Random(2)
    refused = []
    for number in range(300):
        text = document(pick, 1)
        at = pick.randrange(len(text))
        text = pick.choice([text, text[:at], text[:at] + pick.choice("<&\1") + text[at:], text + "<r/>"])
        write({f"{number:03}.xml": text})
        try:
            expat.ParserCreate().Parse(text, True)
        except expat.ExpatError:
            refused.append(f"{number:03}.xml")
    told = lines("check", "-r", threads, status=1)
    assert [re.fullmatch(r"(.*?):\d+:\d+: .+", line)[1] for line in told] == refused
    assert lines("check", data="<a/>") == []
    assert lines("check", "missing.xml", refused[0], status=2) == told[:1]


@pytest.mark.parametrize("form", [[], ["--pretty"], ["--json"], ["--json", "--pretty"], ["-t"]])
def test_colours_add_nothing_else(form):
    write({"a.xml": document(random.Random(3), 200)})
    for query in ("/", "//a | //comment() | //@v | //processing-instruction()"):
        painted = run("-nH", "--color=always", *form, query, "a.xml").stdout
        assert COLOR.search(painted) and COLOR.sub("", painted) == run("-nH", *form, query, "a.xml").stdout


def on_terminal(*words, **variables):
    ours, theirs = pty.openpty()
    tty.setraw(theirs)
    environment = {name: value for name, value in os.environ.items() if name != "NO_COLOR"} | {"TERM": "xterm"}
    subprocess.run([XSIFT, *words], stdout=theirs, stderr=theirs, env=environment | variables, timeout=60)
    os.write(theirs, b"END")
    shown = b""
    while not shown.endswith(b"END"):
        shown += os.read(ours, 4096)
    os.close(ours)
    os.close(theirs)
    return shown[:-3].decode()


def test_a_terminal_gets_colours_and_no_control_characters():
    name = "\x1b.xml"
    write({name: '<?xml version="1.1"?><r><a k="v">&#x1b;[2J&#x9b;§</a><b k="v">t</b></r>'})
    assert on_terminal("//b", name) == '\x1b[34m<b\x1b[36m k=\x1b[33m"v"\x1b[34m>\x1b[mt\x1b[34m</b>\x1b[m\n'
    for plain in (on_terminal("//b", name, NO_COLOR="1"), on_terminal("//b", name, TERM="dumb"),
                  on_terminal("//b", name, "--color=never")):
        assert plain == '<b k="v">t</b>\n'
    assert on_terminal("-tH", "//a", name) == "\x1b[35m\\u001b.xml\x1b[m:\\u001b[2J\\u009b§\n"
    for words in (["table", "//a"], ["paths"], ["-t", "//a", "--color=never"], ["check", "missing\x1b"]):
        assert not re.search("[\x1b\x9b]", on_terminal("--no-progress", *words, name))
    assert run("-t", "//a", name).stdout == "\x1b[2J\x9b§\n"
    assert on_terminal("//b", name, "-o", "out") == "" and Path("out").read_text() == '<b k="v">t</b>\n'
