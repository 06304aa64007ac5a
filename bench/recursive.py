"""Recursive documents and their queries, after section 6.3 of the HL-QT paper (see docs/backends.md).

The paper gives the shape of its data and not the data: five names, each about `factor` times on a path, so that
the depth is 5 × factor on average and 10 × factor at most.
"""

import random
from itertools import cycle, islice
from pathlib import Path

STEPS = 10
NAMES = "abcxy"
BLOCK = 500_000
TWIG_PREDICATES = ("[a]", "[b='1']", "[c]", "[a='1']")
# A structural, an exact, a range and a string match, as in the paper.
MIXED_PREDICATES = ("[a]", "[b='1']", "[c<5]", "[contains(@id, '1')]")


def chain(depth: int, chance: random.Random) -> str:
    """Nested elements. Most have an id and leaves with the value 1, so that twenty predicates can all hold."""
    names = chance.choices(NAMES, k=depth - 1)
    parts = []
    for name in names:
        parts.append(f'<{name} id="1{chance.randrange(100)}">' if chance.random() < 0.9 else f"<{name}>")
        for leaf in "abc":
            if chance.random() < 0.9:
                parts.append(f"<{leaf}>{1 if chance.random() < 0.9 else 7}</{leaf}>")
    return "".join(parts) + "".join(f"</{name}>" for name in reversed(names))


def write(factor: int, size: int, target: Path) -> Path:
    chance = random.Random(factor)
    deepest = 10 * factor - 1  # below the root
    block = chain(deepest, chance)
    while len(block) < min(size, BLOCK):
        block += chain(chance.randint(2, deepest), chance)
    target.write_text(f"<r>{block * max(1, round(size / len(block)))}</r>", encoding="ascii")
    return target


def steps(closures: int, predicates: int, kinds: tuple[str, ...]) -> list[str]:
    """Ten steps, with the closures (the first step is one) and the predicates spread evenly."""
    descending = {index * STEPS // closures for index in range(closures)}
    result = [f"//{'abc'[index % 3]}" if index in descending else "/*" for index in range(STEPS)]
    for index, predicate in enumerate(islice(cycle(kinds), predicates)):
        result[index * STEPS // predicates] += predicate
    return result


def path_query(closures: int, predicates: int) -> str:
    """Selects the last step."""
    return "".join(steps(closures, predicates, MIXED_PREDICATES))


def twig_query(closures: int, predicates: int) -> str:
    """Selects the first step, with the others as its qualifier."""
    first, *rest = steps(closures, predicates, TWIG_PREDICATES)
    return f"{first}[.{''.join(rest)}]"
