"""Each streamed form agrees with its unstreamed form and with Saxon-HE, and holds no more of a longer input."""

import os
import random
import re
import subprocess
from pathlib import Path

import pytest
from flwr_campaign import FAILED, ask_as_set, ask_saxon

XSIFT = os.environ["XSIFT"]
WHOLE_INPUT = "spans the whole input"
QUERIES = 300
QUERIES_IN_SET = 25


def record(rng, depth):
    def number():
        return rng.choice(["1", "2", "3", "7", "2.5", "0.25", "12"])

    parts = [f"<p>{number()}</p>", f"<q>{number()}</q>"] + [f"<v>{number()}</v>" for _ in range(rng.randrange(3))]
    parts += [f"<y>{rng.choice('ab')}</y>"] * (rng.random() < 0.7) + ["<z/>"] * (rng.random() < 0.4)
    parts += [record(rng, depth + 1) for _ in range(2) if depth < 3 and rng.random() < 0.25]
    rng.shuffle(parts)
    return f'<i k="{rng.choice(["a", "b", "ab", "abc"])}" d="2024-0{rng.randint(1, 9)}-01">{"".join(parts)}</i>'


def document(rng):
    sections = ("".join(record(rng, 1) for _ in range(rng.randrange(5))) + rng.choice(["", "<z/>"]) for _ in range(3))
    return "<r>" + "".join(f"<s>{section}</s>" for section in sections) + "</r>"


class Forms:
    """Queries that must stream. Their numbers are exact in binary, and none is computed from an empty sequence."""

    def __init__(self, rng):
        self.pick = lambda *choices: rng.choice(choices)

    def path(self):
        return self.pick("//i", "/r/s/i", "/r/s[z]/i", "//i[z]", "//i[not(z)]", "//i[last()]",
                         "//i[following-sibling::z]",
                         "//i[@k = ('a', 'abc')]", "//i[v = (2, 2.5, -1)]", "//i[y != ('a', 'a')]", "//i[v > (3, 7)]",
                         "//i[@k = ('x', 'b') or p = (1, 12)]", "//i[xs:date(@d) ge xs:date('2024-05-01')]",
                         "//i[y and xs:decimal(p) lt 3]", "//none")

    def numbers(self, start):
        return self.pick(f"{start}/(p * q)", f"{start}/xs:decimal(p)", f"{start}/v/xs:decimal(.)", f"{start}/count(v)",
                         f"({start} ! string-length(@k))", f"{start}/(if (z) then number(p) else ())",
                         f"(for $n in {start}, $v in $n/v where $v > 2 return $v + $n/p)")

    def aggregate(self, start):
        return self.pick(f"{self.pick('sum', 'min', 'max', 'count', 'exists', 'empty')}({self.numbers(start)})",
                         f"round(avg({self.numbers(start)}) * 7 + 0.001) > 20", f"count({start})", f"sum({start}/v)",
                         f"max({start}/p)", f"exists({start}/z)", f"string(min({start}/xs:date(@d)))",
                         f"string-join(distinct-values({start}/string(@k)), '+')")

    def clauses(self):
        return (f"for $i {self.pick('', '', 'at $n ')}in {self.path()} "
                + self.pick("", "where $i/p > 2 ", "let $w := $i/v where count($w) < 2 ", "where $i/@k = ('a', 'b') "))

    def totals(self):
        one, other = self.aggregate(self.path()), self.aggregate(self.path())
        return self.pick(one, f"({one}, {other})", f"({one}) || ' and ' || ({other})",
                         f"<n k='{{{one}}}'>{{{other}}}</n>",
                         f"if (count({self.path()}) > 3) then {one} else {other}",
                         f"some $i in {self.path()} satisfies $i/p = $i/q")

    def groups(self):
        keys = self.pick("$g := $i/y", "$g := $i/@k", "$g := count($i/v), $h := exists($i/z)", "$g := xs:decimal($i/p)")
        after = self.pick("", "where count($i) > 1 ", "order by sum($i/q) descending ", "count $c where $c > 0 ")
        line = f"$g || ':' || ({self.aggregate('$i')}) || ':' || ({self.aggregate('$i')})"
        # The order of groups is not specified, so the lines are sorted.
        return f"for $line in ({self.clauses()}group by {keys} {after}return {line}) order by $line return $line"

    def items(self):
        clauses = self.clauses()
        result = self.pick("$i/p", "string($i/@k)", "<o>{$i/v}</o>", "$i/p * 2", "$i/q/text()")
        if "at $n" in clauses:
            result = f"($n, {result})"
        return self.pick(f"{clauses}return {result}", f"{clauses}count $c where $c mod 2 = 1 return ($c, {result})",
                         f"let $l := ('a', 'ab') {clauses}where $i/@k = $l return {result}",
                         f"let $e := <e>1</e> {clauses}return ($e, {result})")

    def around(self):
        items, total = self.pick(self.items(), self.items(), self.path() + "/p"), self.aggregate(self.path())
        return self.pick(f"<a>{{{items}}}</a>", f"<a k='{{1 + 1}}'><h/>{{0}}<b>{{1, ({items}), 2}}{{3}}</b>t</a>",
                         f"<a>{{{items}}}<n>{{{total}}}</n></a>", f"('head', ({items}), {total})",
                         f"let $t := (1, 2) return <a>{{$t, ({items})}}</a>")

    def query(self):
        return self.pick(self.totals, self.groups, self.items, self.around)()


def unstreamed(query):
    """No node is a second root element, but asking for one makes a projection of the whole query."""
    return f"(({query}), subsequence(/*, 2))"


def run(*arguments, text=None):
    return subprocess.run([XSIFT, *map(str, arguments)], input=text, capture_output=True, text=True, check=False)


def test_random_queries_give_what_a_projection_and_saxon_give(tmp_path):
    rng = random.Random(19)
    files = [tmp_path / f"{i}.xml" for i in range(3)]
    for file in files:
        file.write_text(document(rng))
    queries = [Forms(rng).query() for _ in range(QUERIES)]
    saxon = ask_saxon(queries, files, tmp_path)
    compared = 0
    for start in range(0, QUERIES, QUERIES_IN_SET):
        some = queries[start:start + QUERIES_IN_SET]
        streamed = ask_as_set(XSIFT, [], some, files, tmp_path)
        assert WHOLE_INPUT not in (plan := run("explain", "-f", tmp_path / "queries.txt").stdout) and "OU" in plan
        projected = ask_as_set(XSIFT, [], [unstreamed(query) for query in some], files, tmp_path)
        for i, query in enumerate(some):
            for d, file in enumerate(files):
                assert streamed[d][i] == projected[d][i], f"{query}\n{file.read_text()}"
                if FAILED not in saxon[d][start + i]:
                    assert streamed[d][i] == saxon[d][start + i], f"{query}\n{file.read_text()}"
                    compared += bool(streamed[d][i])
        # Only a query that runs alone passes its content through.
        for i, query in enumerate(some):
            if query.startswith("<a"):
                assert run(query, files[0]).stdout.splitlines() == streamed[0][i], query
    assert compared > 2 * QUERIES
    assert WHOLE_INPUT in run("explain", unstreamed("sum(//i/(p * q))")).stdout


def repeated(path: Path, count: int, text: str = "t") -> Path:
    records = "".join(f"<i k='{k}'><p>0.1</p><q>{q}</q><t>{text}</t></i>" for k, q in ["a1", "b2", "c3", "a4"])
    path.write_text(f"<r>{records * count}</r>")
    return path


def peak(query, file):
    done = run("-j1", "--stats", query, file)
    assert done.returncode == 0, done.stderr
    return int(re.search(r"(\d+) peak buffered", done.stderr)[1])


@pytest.mark.parametrize("query", [
    "sum(//i/(p * q))", "sum(//p/xs:decimal(.))", "(count(//p), count(//q))", "<n>{count(//i)}</n>",
    "count(//i) || ' items'", "distinct-values(//i/concat(@k, q))", "every $i in //i satisfies $i/p < $i/q",
    "for $i in //i group by $k := $i/@k order by count($i) count $n return ($n, $k, avg($i/q), sum($i/(p * q)))",
    "for $i in /r/i, $c in $i/* group by $n := name($c) return ($n, count($i), max($c))",
    "/r[. != ('a', 'b')]/name()", "for $i at $n in //i[q = 2] return ($n, $i/p)", "for $i in //i count $n return $n",
    "declare variable $l := ('a', 'b'); let $f := 1 to 2 for $i in //i[@k = $l] return count($f) * $i/q",
])
def test_ten_times_the_input_holds_no_more(tmp_path, query):
    assert peak(query, repeated(tmp_path / "long.xml", 500)) <= peak(query, repeated(tmp_path / "short.xml", 50)) + 16


def test_a_constructor_passes_its_content_through(tmp_path):
    query = "<a xmlns='u'><h/><b>{for $i in /*/* return $i/*:t}</b><n>{count(/*/*)}</n></a>"
    short, long = (repeated(tmp_path / f"{count}.xml", count, "t" * 4000) for count in (80, 800))
    assert peak(query, long) <= peak(query, short) + 16
    for options in [], ["-t"], ["-c"]:
        assert run(*options, query, short).stdout == run(*options, unstreamed(query), short).stdout != ""


@pytest.mark.parametrize("query", [
    "sum(//i/(p * q))", "for $i in //i group by $k := $i/@k return sum($i/p)", "for $i at $n in //i return $n",
    "(count(//i), sum(//p))", "<a>{//q}</a>",
])
def test_threads_and_rounding_change_nothing(tmp_path, query):
    file = repeated(tmp_path / "long.xml", 400, "t" * 3000)
    assert run("-j4", query, file).stdout == run("-j1", unstreamed(query), file).stdout != ""


@pytest.mark.parametrize(("query", "expected"), [
    ("sum(//i[t = 'n']/xs:decimal(@v))", "3"),
    ("for $i in //i[t = 'n'] return <o>{xs:decimal($i/@v)}</o>", "<o>1</o> <o>2</o>"),
    ("count(//i[t = 'n'][xs:decimal(@v) gt 1])", "1"),
    ("count(//i[@v castable as xs:decimal and xs:decimal(@v) gt 1])", "1"),
    ("if (count(//i) > 9) then sum(//i/xs:decimal(@v)) else 'few'", "few"),
    ("exists(//i/xs:decimal(@v))", "true"),
    ("for $i in //i group by $t := $i/t where $t = 'n' return sum($i/xs:decimal(@v))", "3"),
    ("for $i in //i, $c in $i/* group by $k := 1 return (count($i), count($i/t))", "4 3"),
    ("<a>{for $i in //i return ($i/t/text(), $i/@v)}</a>", '<a v="2">nwn</a>'),
    ("sum(//i/xs:decimal(@v))", None),
    ("//i[t = 'w'][xs:decimal(@v) gt 1]", None),
    ("for $i in //i group by $t := $i/t return sum($i/xs:decimal(@v)) > 9", None),
    ("for $i in //i group by $c := $i/* return 1", None),
])
def test_an_error_counts_only_where_its_value_does(query, expected):
    done = run(query, text="<r><i v='1'><t>n</t></i><i v='x'><t>w</t></i><i v='2'><t>n</t><u/></i></r>")
    if expected is None:
        assert done.returncode == 2 and done.stderr
    else:
        assert (" ".join(done.stdout.split()), done.stderr) == (expected, "")


@pytest.mark.parametrize(("query", "sentence"), [
    ("sum(//i/(p * q))", "sum() holds only its running value"),
    ("distinct-values(//i/name())", "holds each different value"),
    ("for $i in //i group by $k := $i/@k return count($i)", "running totals of each group"),
    ("for $i in //i group by $k := $i/@k return $i", "holds the variables of all its bindings"),
    ("for $i at $n in //i return $n", "numbered in order"),
    ("<a>{//i}</a>", "<a> is passed through"),
    ("<a>{//@k}</a>", "an attribute may still come"),
    ("//i[t = ('a', 'b')]/@k", "are held until"),
])
def test_explain_says_what_is_held(query, sentence):
    assert sentence in run("explain", query).stdout
