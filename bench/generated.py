"""Documents made for one measurement, each with what a query must find in it."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain, repeat
from pathlib import Path

DEPTH = 500
STEPS = 20


@dataclass(frozen=True)
class Question:
    construct: str
    query: str
    answer: int | str  # the number of results, or the string value of the only one


def write(target: Path, *parts: Iterable[str]) -> None:
    with target.open("w", encoding="ascii") as out:
        out.writelines(chain(*parts))


def one_element(size: int, target: Path) -> list[Question]:
    """<r id="top"><h/> <i k="0"><v>0</v><w>0</w>…</i> … <z>end</z></r>: the witness <z> comes last."""
    filler = "some words that fill the item"
    items = [(k, k % 10, k % 7) for k in range(1000)]
    block = "".join(f'<i k="{k}"><v>{v}</v><w>{w}</w>{filler}</i>' for k, v, w in items)
    blocks = max(1, size // len(block))
    write(target, ['<r id="top"><h/>'], repeat(block, blocks), ["<z>end</z></r>"])

    n = blocks * len(items)
    total = blocks * sum(v for _, v, _ in items)
    characters = n * (2 + len(filler)) + len("end")
    rows: list[tuple[str, str, int | str]] = [
        ("child", "count(/r[z]/i)", str(n)),
        ("descendant", "/r[.//z]/@id", "top"),
        ("descendant-or-self, self", "/r/descendant-or-self::*/self::v", n),
        ("parent", "/r/z/../@id", "top"),
        ("ancestor", "//z/ancestor::r/@id", "top"),
        ("ancestor-or-self", "//v[ancestor-or-self::r[h]]", n),
        ("following-sibling", "/r/h/following-sibling::i", n),
        ("following-sibling", "count(/r/i[following-sibling::z])", str(n)),
        ("preceding-sibling", "//i[preceding-sibling::h]/@k", n),
        ("preceding-sibling", "count(/r/z/preceding-sibling::i)", str(n)),
        ("following", "/r/h/following::v", n),
        ("following", "count(//v[following::z])", str(n)),
        ("preceding", "//v[preceding::h]", n),
        ("preceding", "count(//z/preceding::v)", str(n)),
        ("namespace", "/r/i/namespace::xml", n),
        ("kind test", "/r/i/text()", n),
        ("nested qualifiers", "/r[i[v[. = 9] and w[. = 6]]][z]/@id", "top"),
        ("closure", "root.(r.i)+.v", n),
        ("and, or, not", "/r[(y or z) and not(i/y)]/@id", "top"),
        ("union", "/r/i/(v|w)", 2 * n),
        ("intersect", "//v intersect /r/i/*", n),
        ("except", "/r/* except //i", 2),
        ("comparison with a constant", "/r[z = 'end']/@id", "top"),
        ("comparison with a constant", "/r[. != 'end']/@id", "top"),
        ("contains", "/r[contains(., 'itemend')]/@id", "top"),
        ("starts-with", "/r[starts-with(., '00some')]/@id", "top"),
        ("string-length", "string-length(/r)", str(characters)),
        ("name", "name(/*[z])", "r"),
        ("sum", "sum(/r[z]/i/v)", str(total)),
        ("min, max", "max(//v) - min(//w)", "9"),
        ("avg", "avg(//v)", "4.5"),
        ("aggregate in a qualifier", "/r[count(i) > 5]/@id", "top"),
        ("aggregate in a qualifier", f"/r[sum(.//v) = {total}]/@id", "top"),
        ("two paths compared", "/r/i[v = w]", blocks * sum(v == w for _, v, w in items)),
        ("two paths computed with", "/r[sum(i/v) > count(i/w)]/@id", "top"),
        ("[n]", f"/r/i[{n - 1}]/@k", "998"),
        ("[position() < n]", f"/r/i[position() < {n}]", n - 1),
        ("[last()]", "/r/i[last()]", f"95{filler}"),
        ("(path)[n]", f"(//v)[{n}]", "9"),
    ]
    return [Question(*row) for row in rows]


def deep(size: int, target: Path) -> list[Question]:
    """Chains of <a>, whose witnesses come after all that is below them, so every qualifier stays open."""
    nest = "<a>" * DEPTH + "<b/></a>" * DEPTH
    nests = max(1, size // len(nest))
    write(target, ["<r>"], repeat(nest, nests), ["</r>"])
    matches = DEPTH - STEPS + 1
    return [
        Question("//*[b]", "//*[b]" * STEPS, nests * matches),
        Question("//*[.//b]", "//*[.//b]" * STEPS, nests * (matches + 1)),  # <r> can be the first step
    ]


def orders(size: int, target: Path) -> list[Question]:
    """People, each with an id of their own, then as many orders, which name every second id."""
    person, order = '<person id="p{:09}"><name>A name</name></person>', '<order buyer="p{:09}"/>'
    half = max(1, size // len(person.format(0) + order.format(0)) // 2)
    write(target, ["<r>"], map(person.format, range(2 * half)), map(order.format, range(0, 4 * half, 2)), ["</r>"])
    return [
        Question("with later nodes", "/r/person[@id = /r/order/@buyer]/name", half),
        Question("with earlier nodes", "/r/order[@buyer = ../person/@id]", half),
    ]
