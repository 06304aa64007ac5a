"""Joins, remembered parts of loops and indexed axes agree with Saxon-HE, on documents wide enough to get indexes."""

import os
import random

from flwr_campaign import FAILED, QUERIES_IN_SET, ask_as_set, ask_saxon

SIDEWAYS = ("preceding-sibling", "following-sibling", "preceding", "following")


def document(rng, nested):
    numbers = iter(range(1000))

    def children(count, depth):
        for _ in range(count):
            name = rng.choice("aabbh")
            keys = "".join(f"<k>{rng.randrange(6)}</k>" for _ in range(rng.randrange(3)))
            inner = "".join(children(rng.choice((0, 0, 2)), 1)) if nested and not depth else ""
            value = f" v='{rng.randrange(9)}'" if rng.random() < 0.9 else ""
            yield f"<{name} i='{next(numbers)}' t='{rng.choice('wxyz')}'{value}>{keys}{inner}</{name}>"

    return "<r>" + "".join(f"<g>{''.join(children(count, 0))}</g>" for count in (24, 3, 18)) + "</r>"


def condition(rng, item):
    """Compares an item with $x. No side is NaN in XQuery, since Saxon 9.9 takes any text to be below NaN."""
    order = rng.choice(("=", "<", "<=", ">", ">="))
    left, operator, right = rng.choice((
        (f"{item}@v", "=", "$x/@v"),
        (f"{item}k", "=", "$x/k"),
        (f"{item}@t", "eq", "$x/@t"),
        (f"{item}k", order, "$x/@v + 0"),
        (f"{item}@v + 0", order, "$x/k"),
        (f"2 * {item}@v", order, "$x/@v + $n"),
        (f"xs:integer({item}@v)", rng.choice(("eq", "lt", "ge")), "xs:integer($x/@v)"),
    ))
    test = f"{left} {operator} {right}" if rng.random() < 0.5 else f"{right} {operator} {left}"
    other = rng.choice((f"{item}@t != 'x'", f"{item}@t = $x/@t", f"count({item}k) < $n"))
    return rng.choice((test, test, f"{test} and {other}", f"{other} and {test}"))


def join(rng):
    source = rng.choice(("//b", "/r/g/b", "$all", "$g/b", "$x/../b", "$x/ancestor::r/g/*", "$some", "(//b | //h)"))
    test = condition(rng, "")
    loop = f"for $y in {source} where {condition(rng, '$y/')}"
    return rng.choice((
        f"{source}[{test}]/@i",
        f"count({source}[{test}])",
        f"{source}[{test}][{rng.choice(('1', '2', 'last()'))}]/@i",
        f"({source})[{test}][1]/@i",
        f"{loop} return $y/@i",
        f"let $found := ({loop} return $y) return (count($found), $found/@i)",
        f"count({loop} return $y)",
        f"some $y in {source} satisfies {condition(rng, '$y/')}",
        f"for $y in {source} let $k := $y/@v where $k = $x/k return $y/@i",
        f"for $k in distinct-values({source}/@i) where number($k) > 5 * $x/@v return $k",
        f"sum({source}/k) + $n",
        f"for $z in (1, 2) let $m := count({source}[{test}]) return $m * $z + $n",
    ))


def axis(rng):
    step = f"$x/{rng.choice(('', '', '@i/', '../', 'k/'))}{rng.choice(SIDEWAYS)}::{rng.choice('ah*')}"
    step += rng.choice(("", "", "[k]", "[@t = 'x']", "[1]", "[k][2]", "[last()]", "[@t = $x/@t][1]"))
    return rng.choice((f"count({step})", f"{step}/@i", f"({step}/k)[1]", f"$x[@v = {step[3:]}/k]/@i"))


def query(rng):
    body = join(rng) if rng.random() < 0.6 else axis(rng)
    line = f"concat('[', string-join(({body}) ! string(), ' '), ']')"
    if not any(name in body for name in ("$all", "$some", "$g", "$n")):
        return f"for $x in //a return {line}"
    order = rng.choice(("", "", "stable order by $x/@t "))
    return ("let $all := //*[@i] for $g in /r/g let $some := reverse($g/*) for $n in (1, 2), $x in $g/a "
            f"{order}return {line}")


def test_random_joins_and_axes_give_what_saxon_gives(tmp_path):
    rng = random.Random(1)
    files = [tmp_path / "flat.xml", tmp_path / "nested.xml"]
    for nested, file in enumerate(files):
        file.write_text(document(rng, nested))
    queries = [query(rng) for _ in range(6 * QUERIES_IN_SET)]
    expected = ask_saxon(queries, files, tmp_path)
    assert not [answer for answers in expected for answer in answers if FAILED in answer]
    wrong = []
    for start in range(0, len(queries), QUERIES_IN_SET):
        some = queries[start:start + QUERIES_IN_SET]
        answers = ask_as_set(os.environ["XSIFT"], [], some, files, tmp_path)
        for file, right, found in zip(files, expected, answers):
            wrong += [f"{text} on {file.name}: {ours}, not {answer}"
                      for text, answer, ours in zip(some, right[start:], found) if ours != answer]
    assert not wrong, "\n".join(sorted(wrong, key=len)[:5])
