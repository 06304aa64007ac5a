"""Random documents, and random FLWR queries that mean the same to xsift and to XQuery 3.1.

The queries are typed, so that none meets a place where XQuery has an error and XPath 1.0 a value. Every element has
`k` and `n` (one digit each, so that text and number order agree) and most have `g` (a letter). Only `t` has text.

Three faults of Saxon 9.9 are avoided. It finds NaN greater than an attribute, so only a sort key can be NaN. It may
give () for a comparison with (), so a comparison that is a result stands in boolean(). And its `group by` may take a
variable for the one that this hides, so a FLWR that binds a name twice does not group.

To add a construct, add a line to the method for its type: a weight, and a function that writes it. An expression
that can stand beside an operator brings its own parentheses.
"""

import random
from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import Enum, auto

Choice = tuple[float, Callable[[], str]]

# A query that calls one of these needs the prolog before it.
PROLOG = (
    "declare function local:kids($e as element()*) as element()* { $e/* }; "
    "declare function local:up($e) { $e/parent::*[@k > 0] }; "
    "declare function local:height($e) { 1 + max((0, for $c in $e/* return local:height($c))) }; "
    "declare function local:wrap($e) { <w k='1'>{$e}</w> }; "
    "declare function local:letter($g as xs:string?) as xs:string { ($g, 'x')[1] }; "
)


class Type(Enum):
    ELEMENT = auto()  # exactly one
    PATH = auto()  # elements in document order, which take a predicate
    ELEMENTS = auto()  # elements in any order, perhaps repeated
    NUMBER = auto()
    NUMBERS = auto()
    STRING = auto()
    STRINGS = auto()


# What a variable holds after `group by`.
GROUPED = {Type.ELEMENT: Type.ELEMENTS, Type.PATH: Type.ELEMENTS, Type.NUMBER: Type.NUMBERS, Type.STRING: Type.STRINGS}


@dataclass(frozen=True)
class Scope:
    """What an expression may refer to, and how much deeper it may nest."""

    depth: int
    variables: tuple[tuple[str, Type], ...] = ()
    in_predicate: bool = False

    def inner(self) -> "Scope":
        return replace(self, depth=self.depth - 1)

    def bind(self, name: str, kind: Type) -> "Scope":
        return replace(self, variables=(*(bound for bound in self.variables if bound[0] != name), (name, kind)))

    def focused(self) -> "Scope":
        """For what is evaluated from each of some elements."""
        return replace(self.inner(), in_predicate=True)

    def named(self, *kinds: Type) -> list[str]:
        return [name for name, kind in self.variables if kind in kinds]


def document(rng: random.Random) -> str:
    def element(name: str, depth: int) -> str:
        tag = f'{name} k="{rng.randrange(4)}" n="{rng.randrange(1, 4)}"'
        if rng.random() < 0.85:
            tag += f' g="{rng.choice("xyz")}"'
        if name == "t":
            return f"<{tag}>{rng.randrange(4)}</t>"
        count = (rng.randint(4, 6), rng.randint(0, 3), rng.randint(0, 1), 0)[depth]
        content = "".join(element(rng.choice("aabbt"), depth + 1) for _ in range(count))
        return f"<{tag}>{content}</{name}>" if content else f"<{tag}/>"

    return element("r", 0)


class Generator:
    def __init__(self, rng: random.Random) -> None:
        self.rng = rng

    def query(self) -> str:
        scope = Scope(depth=self.rng.choice((2, 2, 3, 3, 4)))
        return self.pick(
            (12, lambda: self.flwr(scope, self.items)),
            (3, lambda: self.items(scope)),
            (1, lambda: f"{self.one_of('/r/*', '//a', '//t')}[{self.boolean(scope.focused())}]"),
            (1, lambda: f"<all>{{{self.flwr(scope, self.content)}}}</all>"),
            (1, lambda: f"{self.one_of('/r/*', '//a')}[{self.flwr(replace(scope, in_predicate=True), self.path)}]"),
        )

    def pick(self, *choices: Choice) -> str:
        return self.rng.choices([write for _, write in choices], [weight for weight, _ in choices])[0]()

    def one_of(self, *texts: str) -> str:
        return self.rng.choice(texts)

    def variable(self, weight: float, scope: Scope, *kinds: Type) -> Choice:
        names = scope.named(*kinds)
        return (weight if names else 0, lambda: self.one_of(*names))

    def flwr(self, scope: Scope, result: Callable[[Scope], str]) -> str:
        scope = scope.inner()
        clauses = []
        own: list[str] = []
        for _ in range(self.rng.choice((1, 2, 2, 3) if scope.depth > 0 and not scope.variables else (1, 1, 2))):
            clause, scope = self.binding(scope)
            own.append(scope.variables[-1][0])
            if clause.startswith("for") and self.rng.random() < 0.15:
                clause, scope = clause.replace(" in ", " at $at in ", 1), scope.bind("$at", Type.NUMBER)
                own.append("$at")
            clauses.append(clause)
        chances = {"where": 0.4, "order": 0.25, "count": 0.08, "group": 0.12, "bind": 0.08}
        for kind in self.rng.sample(list(chances), len(chances)):
            if self.rng.random() >= chances[kind] or (kind == "group" and len(set(own)) < len(own)):
                continue
            if kind == "where":
                clause = f"where {self.boolean(scope)}"
            elif kind == "order":
                clause = "stable order by " + ", ".join(self.order_key(scope) for _ in range(self.rng.randint(1, 2)))
            else:
                clause, scope = (
                    ("count $count", scope.bind("$count", Type.NUMBER)) if kind == "count"
                    else self.grouping(scope, own) if kind == "group"
                    else self.binding(scope)
                )
                own.append(scope.variables[-1][0])
            clauses.append(clause)
        return f"{' '.join(clauses)} return {result(scope)}"

    def grouping(self, scope: Scope, own: list[str]) -> tuple[str, Scope]:
        """XQuery leaves the order of groups open, so they are sorted."""
        write, key = self.rng.choice(((self.number, Type.NUMBER), (self.string, Type.STRING)))
        clause = f"group by $key := {write(scope)} order by $key"
        grouped = tuple((name, GROUPED.get(kind, kind) if name in own else kind) for name, kind in scope.variables)
        return clause, replace(scope, variables=grouped).bind("$key", key)

    def binding(self, scope: Scope) -> tuple[str, Scope]:
        forms = (
            (6, "for {} in {}", self.path, Type.ELEMENT),
            (1, "for {} in {}", self.elements, Type.ELEMENT),
            (0.4, "for {} as element() in {}", self.elements, Type.ELEMENT),
            (0.4, "for {} allowing empty in {}", self.path, Type.PATH),
            (3, "for {} in {}", self.numbers, Type.NUMBER),
            (2, "for {} in {}", self.strings, Type.STRING),
            (4, "let {} := {}", self.path, Type.PATH),
            (1, "let {} := {}", self.elements, Type.ELEMENTS),
            (1, "let {} := {}", self.number, Type.NUMBER),
            (1, "let {} := {}", self.string, Type.STRING),
            (0.5, "let {} := {}", self.numbers, Type.NUMBERS),
            (0.5, "let {} := {}", self.strings, Type.STRINGS),
        )
        _, form, write, kind = self.rng.choices(forms, [form[0] for form in forms])[0]
        # There are few names, so that one sometimes hides another.
        name = "$" + self.rng.choice("cdefhijmpq")
        return form.format(name, write(scope)), scope.bind(name, kind)

    def order_key(self, scope: Scope) -> str:
        return self.pick(
            (2, lambda: self.number(scope)),
            (2, lambda: f"number({self.attribute(scope, '@k', '@n')})"),
            (3, lambda: self.string(scope)),
            (1, lambda: self.extreme(scope)),
        ) + self.one_of("", " descending") + self.one_of("", "", " empty least", " empty greatest")

    def items(self, scope: Scope) -> str:
        deeper = scope.depth > 0
        inner = scope.inner()
        return self.pick(
            (3, lambda: self.elements(scope)),
            (3, lambda: f"{self.path(scope)}/{self.one_of('@k', '@g', '@n', 't/text()')}"),
            (3, lambda: self.number(scope)),
            (2, lambda: self.string(scope)),
            (1, lambda: f"boolean({self.boolean(scope)})"),
            (1, lambda: self.extreme(scope)),
            (1, lambda: self.numbers(scope)),
            (1, lambda: self.strings(scope)),
            (2 * deeper, lambda: self.constructor(inner)),
            (2 * deeper, lambda: self.copies(inner)),
            (deeper, lambda: f"({self.elements(inner)} ! ({self.items(scope.focused())}))"),
            (3 * deeper, lambda: f"({self.flwr(scope, self.items)})"),
            (deeper, lambda: f"({self.items(inner)}, {self.items(inner)})"),
            (deeper, lambda: self.conditional(inner, self.items)),
        )

    def content(self, scope: Scope) -> str:
        return self.pick(
            (2, lambda: self.elements(scope)),
            (1, lambda: self.numbers(scope)),
            (1, lambda: self.strings(scope)),
            (scope.depth > 0, lambda: self.flwr(scope, self.constructor)),
        )

    def constructor(self, scope: Scope) -> str:
        value = self.pick((1, lambda: self.string(scope)), (1, lambda: f"{self.path(scope)}/@k"))
        return self.pick(
            (4, lambda: f'<o v="{{{value}}}">{self.one_of("", "w", "<!--c-->")}{{{self.content(scope)}}}</o>'),
            (1, lambda: f"element {self.one_of('o', '{name(/*)}')} {{attribute v {{{value}}}, {self.content(scope)}}}"),
            (0.5, lambda: f"local:wrap({self.elements(scope)})"),
        )

    def copies(self, scope: Scope) -> str:
        """Nodes of one constructed tree, since XQuery leaves the order of trees open."""
        steps = ("/*", "//t", "/*[2]", "/*/*", "//*[@k > 1]", "//t/..", "/*[last()]/preceding-sibling::*", "//@k",
                 "//text()", "/(a|b)", "/*/name()", "//t[. = 1]/ancestor::*", "/string()")
        return f"({self.constructor(scope)}){self.one_of(*steps)}"

    def conditional(self, scope: Scope, branch: Callable[[Scope], str]) -> str:
        return f"(if ({self.boolean(scope)}) then {branch(scope)} else {branch(scope)})"

    def predicates(self, scope: Scope, chance: float) -> str:
        inner = scope.focused()
        text = ""
        while scope.depth >= 0 and self.rng.random() < chance:
            text += "[" + self.pick(
                (8, lambda: self.boolean(inner)),
                (1, lambda: self.one_of("1", "2", "last()")),
                (0.5, lambda: f"position() {self.comparison()} {self.number(inner)}"),
                self.variable(1, scope, Type.NUMBER),
            ) + "]"
            chance = 0.15
        return text

    def step(self, scope: Scope) -> str:
        axes = ("parent", "ancestor", "ancestor-or-self", "self", "descendant", "descendant-or-self", "following",
                "preceding", "following-sibling", "preceding-sibling")
        return self.pick(
            (6, lambda: self.one_of("a", "b", "t", "*", "*", "*")),
            (1, lambda: self.one_of("(a|b)", "(b|t)", "(a|*/b)")),
            (4, lambda: f"{self.one_of(*axes)}::{self.one_of('*', '*', 'a', 'b')}"),
        ) + self.predicates(scope, 0.3)

    def path(self, scope: Scope) -> str:
        deeper = scope.depth > 0
        inner = scope.inner()
        operators = ("|", "|", "intersect", "except")
        start = self.pick(
            (4, lambda: self.one_of("//a", "//b", "//t", "/r/*", "/r/a", "/r/*/*", "/r/(a|b)", "(//a)", "(//a|//t)")),
            (1, lambda: self.one_of("*", "*/*", "(*/a)", "*/(a|b)", ".//b")),
            self.variable(6, scope, Type.ELEMENT, Type.PATH),
            (4 * scope.in_predicate, lambda: self.one_of(".", "*", "a", "parent::*", "parent::*/*")),
            (deeper, lambda: f"({self.path(inner)})"),
            (deeper, lambda: f"({self.path(inner)} {self.one_of(*operators)} {self.path(inner)})"),
            (0.5 * deeper, lambda: f"({self.elements(inner)})/{self.step(inner)}"),
            (0.7 * deeper, lambda: f"({self.path(inner)}/({self.elements(scope.focused())}))"),
            (0.3 * deeper, lambda: f"{self.one_of('innermost', 'outermost')}({self.elements(inner)})"),
            (0.2 * deeper, lambda: f"{self.path(inner)}/root()/*/*"),
            (0.4 * deeper, lambda: f"{self.one_of('local:kids', 'local:up')}({self.elements(inner)})"),
        )
        text = start if start == "." else start + self.predicates(scope, 0.5 if scope.variables else 0.2)
        while self.rng.random() < 0.25:
            text += self.one_of("/", "/", "/", "//") + self.step(scope)
        return text

    def elements(self, scope: Scope) -> str:
        deeper = scope.depth > 0
        inner = scope.inner()
        return self.pick(
            (4, lambda: self.path(scope)),
            self.variable(3, scope, Type.ELEMENTS),
            (2 * deeper, lambda: f"({self.flwr(scope, self.elements)})"),
            (deeper, lambda: f"({self.path(inner)}, {self.path(inner)})"),
            (0.5 * deeper, lambda: self.conditional(inner, self.elements)),
            (deeper, lambda: f"({self.elements(inner)}){self.predicates(scope, 1)}"),
            (deeper, lambda: f"({self.elements(inner)} ! {self.step(inner)})"),
            (0.5 * deeper, lambda: f"{self.one_of('reverse', 'head', 'tail')}({self.elements(inner)})"),
            (0.5 * deeper, lambda: f"subsequence({self.elements(inner)}, {self.number(inner)}, 2)"),
        )

    def attribute(self, scope: Scope, *names: str) -> str:
        """That of one element at most."""
        owners = scope.named(Type.ELEMENT)
        return self.pick(
            (6 * scope.in_predicate, lambda: ""),
            (5 * bool(owners), lambda: self.one_of(*owners) + "/"),
            (1, lambda: f"({self.path(scope.inner())})[{self.one_of('1', 'last()')}]/"),
        ) + self.one_of(*names)

    def number(self, scope: Scope) -> str:
        deeper = scope.depth >= 0
        inner = scope.inner()
        return self.pick(
            (1, lambda: str(self.rng.randrange(4))),
            self.variable(6, scope, Type.NUMBER),
            (2, lambda: f"sum({self.attribute(scope, '@k', '@n')})"),
            (2 * deeper, lambda: f"count({self.elements(inner)})"),
            (deeper, lambda: f"sum({self.path(inner)}/@k)"),
            (0.5 * deeper, lambda: f"count({self.strings(inner)})"),
            (0.5 * deeper, lambda: f"sum({self.numbers(inner)})"),
            (0.3 * deeper, lambda: f"count({self.copies(inner)})"),
            (0.3 * deeper, lambda: f"({self.number(inner)} idiv 2)"),
            (0.3 * deeper, lambda: f"xs:integer({self.number(inner)})"),
            (0.3 * deeper, lambda: f"local:height({self.elements(inner)})"),
            (deeper, lambda: f"({self.number(inner)} {self.one_of('+', '-')} {self.number(inner)})"),
        )

    def numbers(self, scope: Scope) -> str:
        deeper = scope.depth > 0
        return self.pick(
            (3, lambda: self.one_of("(1, 2)", "(2, 0, 1)", "(3, 1, 3)")),
            self.variable(3, scope, Type.NUMBERS),
            (1, lambda: f"({self.number(scope.inner())}, {self.number(scope.inner())})"),
            (deeper, lambda: f"({self.flwr(scope, self.number)})"),
            (deeper, lambda: f"(1 to xs:integer({self.number(scope.inner())}))[position() < 4]"),
            (deeper, lambda: f"({self.path(scope.inner())}/({self.number(scope.focused())}))"),
            (deeper, lambda: f"({self.path(scope.inner())}/{self.one_of('position()', 'last()', 'xs:decimal(@k)')})"),
            (deeper, lambda: self.numbers(scope.inner()) + self.one_of("[. > 1]", "[2]", "[last()]", "[.]")),
            (0.5 * deeper, lambda: f"({self.numbers(scope.inner())} ! (. + position()))"),
        )

    def extreme(self, scope: Scope) -> str:
        """A number, a text or nothing."""
        inner = scope.inner()
        values = self.pick(
            (1, lambda: f"{self.path(inner)}/@k"),
            (1, lambda: f"for $g in {self.path(inner)}/@g return string($g)"),
        )
        call = f"{self.one_of('min', 'max')}({values})"
        return self.one_of(call, f"(for $x in {call} return $x)", f"(let $x := {call} return $x)")

    def string(self, scope: Scope) -> str:
        deeper = scope.depth >= 0
        inner = scope.inner()
        return self.pick(
            (1, lambda: self.one_of("'x'", "'y'", "'z'")),
            self.variable(6, scope, Type.STRING),
            (3, lambda: f"string({self.attribute(scope, '@g')})"),
            (0.5 * deeper, lambda: f"name(({self.path(inner)})[1])"),
            (0.5 * deeper, lambda: f"concat({self.string(inner)}, {self.string(inner)})"),
            (deeper, lambda: f"string-join({self.path(inner)}/@g, '-')"),
            (0.5 * deeper, lambda: f"({self.string(inner)} || '-' || {self.number(inner)} + 1)"),
            (0.3 * deeper, lambda: f"({self.strings(inner)} => string-join('+'))"),
            (0.3, lambda: f"local:letter({self.attribute(scope, '@g')})"),
            (0.3 * deeper, lambda: f"(switch ({self.string(inner)}) case 'x' case 'y' return 'z' default return 'y')"),
            (0.3 * deeper, lambda: f"(typeswitch ({self.elements(inner)}) case $one as element(a) return string($one) "
                                   f"case element()+ return 'y' default return {self.string(inner)})"),
        )

    def strings(self, scope: Scope) -> str:
        return self.pick(
            (2, lambda: self.one_of("('x', 'y')", "('z', 'x', 'z')")),
            self.variable(3, scope, Type.STRINGS),
            (3, lambda: f"distinct-values({self.path(scope.inner())}/@g)"),
            (scope.depth > 0, lambda: f"({self.flwr(scope, self.string)})"),
            (scope.depth > 0, lambda: f"({self.path(scope.inner())}/({self.string(scope.focused())}))"),
            (scope.depth > 0, lambda: f"({self.elements(scope.inner())} ! {self.one_of('name', 'string', 'path')}())"),
        )

    def comparison(self) -> str:
        return self.one_of("=", "=", "=", "!=", "<", "<=", ">", ">=")

    def compared(self, left: str, operator: str, right: str) -> str:
        return f"{left} {operator} {right}" if self.rng.random() < 0.7 else f"{right} {operator} {left}"

    def boolean(self, scope: Scope) -> str:
        deeper = scope.depth >= 0
        inner = scope.inner()

        def digit() -> str:
            return self.attribute(scope, "@k", "@n")

        def letter() -> str:
            return self.attribute(scope, "@g")

        def equality() -> str:
            return self.one_of("=", "=", "!=")

        def first() -> str:
            return f"({self.path(inner)})[1]"

        def quantified() -> str:
            test = self.boolean(inner.bind("$each", Type.ELEMENT))
            return f"({self.one_of('some', 'every')} $each in {self.elements(inner)} satisfies {test})"

        return self.pick(
            (deeper, quantified),
            (0.3 * deeper, lambda: f"deep-equal({self.elements(inner)}, {self.elements(inner)})"),
            (0.3 * deeper, lambda: f"has-children({first()})"),
            (0.5, lambda: f"{self.number(scope)} {self.one_of('eq', 'ne', 'lt', 'ge')} {self.number(scope)}"),
            (0.5, lambda: f"{self.string(scope)} {self.one_of('eq', 'ne', 'le', 'gt')} {self.string(scope)}"),
            (0.5 * deeper, lambda: f"{first()} {self.one_of('is', '<<', '>>')} {first()}"),
            (0.3 * deeper, lambda: f"({self.elements(inner)} instance of element({self.one_of('a', '*')})+)"),
            (5, lambda: self.compared(digit(), self.comparison(), self.number(scope))),
            (3, lambda: self.compared(digit(), self.comparison(), digit())),
            (3, lambda: self.compared(letter(), equality(), self.string(scope))),
            (2, lambda: self.compared(letter(), "=", letter())),
            (1, lambda: self.compared(self.number(scope), self.comparison(), self.number(scope))),
            (deeper, lambda: self.compared(digit(), self.comparison(), self.numbers(inner))),
            (deeper, lambda: self.compared(letter(), equality(), self.strings(inner))),
            (2 * deeper, lambda: self.compared(f"{self.path(inner)}/@k", self.comparison(), digit())),
            (deeper, lambda: f"{self.one_of('exists', 'empty', 'boolean', 'not')}({self.elements(inner)})"),
            (0.5 * deeper, lambda: f"not({self.boolean(inner)})"),
            (2 * deeper, lambda: f"({self.boolean(inner)} {self.one_of('and', 'or')} {self.boolean(inner)})"),
        )
