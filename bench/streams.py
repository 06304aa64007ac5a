"""Documents, streams and subscriptions as in section 4 of Choi and Wong, "Efficient XQuery Join Processing in
Publish/Subscribe Systems", with XMark in place of their NASA data. programs/subscriptions.cpp gives the formats.
"""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from random import Random
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from bench.errors import BenchError

TYPES = [f"t{number}" for number in range(1, 7)]
SKEW = (4, 32, 1, 16, 2, 8)  # in no order, so that sorting the types by name is not already the best order
RECORDS = {"item", "category", "person", "open_auction", "closed_auction"}
SMALLEST, LARGEST = 10_000, 60_000
PATHS_PER_NAME = 50

Names = tuple[str, ...]


def walk(root: Element) -> Iterator[tuple[Names, Element]]:
    stack: list[tuple[Names, Element]] = [((root.tag,), root)]
    while stack:
        names, element = stack.pop()
        yield names, element
        stack.extend(((*names, child.tag), child) for child in reversed(element))


def line(element: Element) -> str:
    return ElementTree.tostring(element).decode().replace("\n", "&#10;").replace("\t", "&#9;")


def documents(source: Path, count: int) -> list[Element]:
    """Each is random records below copies of their ancestors. As in the paper, only leaves keep their text."""
    random = Random(1)
    records = []
    for names, element in walk(ElementTree.parse(source).getroot()):
        element.tail = None
        if len(element):
            element.text = None
        if len(names) > 1 and element.tag in RECORDS:
            records.append((names, element))
    sizes = [len(line(element)) for _, element in records]
    if sum(sizes) < LARGEST:
        raise BenchError(f"{source} has under {LARGEST:,} bytes of XMark's records; give a larger XMark document")
    made = []
    for _ in range(count):
        room = random.randrange(SMALLEST + 1000, LARGEST - 1000)
        root = Element(records[0][0][0])
        for index in random.sample(range(len(records)), len(records)):
            if sizes[index] > room:
                continue
            room -= sizes[index]
            parent = root
            for name in records[index][0][1:-1]:
                child = parent.find(name)
                parent = ElementTree.SubElement(parent, name) if child is None else child
            parent.append(records[index][1])
        made.append(root)
    return made


def stream(roots: Sequence[Element], order: str, length: int) -> str:
    """Every type has the same list of documents. `order` is sequential, random or skewed."""
    random = Random(2)
    texts = [line(root) for root in roots]
    if order == "skewed":
        arrivals = [(kind, random.choice(texts)) for kind in random.choices(TYPES, SKEW, k=length)]
    else:
        arrivals = [(TYPES[i % len(TYPES)], texts[i // len(TYPES) % len(texts)]) for i in range(length)]
        if order == "random":
            random.shuffle(arrivals)
    return "".join(f"{kind}\t{text}\n" for kind, text in arrivals)


def blurred(names: Names, random: Random) -> str:
    """A path to the same element. One ancestor in 5 is left out, one in 10 is `*`, and one `/` in 10 is `//`."""
    path, skipped = "", False
    for depth, name in enumerate(names, start=1):
        last = depth == len(names)
        if not last and random.random() >= 0.8:
            skipped = True
            continue
        path += "//" if skipped or random.random() < 0.1 else "/"
        path += "*" if not last and random.random() < 0.1 else name
        skipped = False
    return path


def subscriptions(roots: Sequence[Element], count: int, most_joins: int, constants: bool = False) -> str:
    """Distinct subscriptions in random order. Each joins paths that end in the same name."""
    random = Random(3)
    places: dict[str, set[Names]] = {}
    texts: dict[str, set[str]] = {}
    for root in roots:
        for names, element in walk(root):
            places.setdefault(element.tag, set()).add(names)
            if element.text and re.fullmatch(r"[\w .,/:-]{1,40}", element.text):
                texts.setdefault(element.tag, set()).add(element.text)
    values = {name: sorted(found) for name, found in texts.items()}
    groups = {name: [blurred(each, random) for each in random.choices(sorted(places[name]), k=PATHS_PER_NAME)]
              for name in sorted(places) if name in values or not constants}
    ends = list(groups)
    lines: dict[str, None] = {}
    while len(lines) < count:
        name = random.choice(ends)
        types = random.sample(TYPES, random.randint(1, most_joins) + 1)
        fields = [str(random.randrange(len(types))), random.choice(values[name]) if constants else ""]
        fields += (f"{kind}\t{random.choice(groups[name])}" for kind in types)
        lines["\t".join(fields) + "\n"] = None
    return "".join(lines)
