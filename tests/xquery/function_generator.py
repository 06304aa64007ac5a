"""Random calls of functions, casts and typed arithmetic, on which XPath 1.0's rules and those of 3.1 agree."""

import random
import re

DOCUMENT = """<?top a?><r xmlns:p="urn:p"><!--c--><a k="1" p:k="2">x<b>3</b>y<b>1</b><?i a?><?j?><?i b?></a>\
<a p:k="2" k="1">x<b>3</b><!--d-->y<b>1</b></a><p:a><a xmlns="urn:d"><b/><b xmlns=""><b>3</b></b></a></p:a><a/></r>"""

# A word in capitals is replaced by the method or the list of that name. The templates are in groups, by subject.
# They keep clear of the faults of Saxon 9.9, and functions_test.cpp has the right answers for those.
TEMPLATES = {
    "exact": """
        EXACT + EXACT ; EXACT - EXACT ; EXACT * EXACT ; EXACT mod EXACT ; EXACT idiv EXACT ; -EXACT
        round-half-to-even(EXACT div EXACT, 12) ; EXACT + DIGITS ; DIGITS * EXACT ; EXACT - DIGITS + SMALL
        EXACT ORDER EXACT ; EXACT SIGN DIGITS ; xs:decimal(DIGITS) ; xs:integer(DIGITS) ; abs(EXACT) ; floor(EXACT)
        ceiling(EXACT) ; round(EXACT) ; round(EXACT, SMALL) ; round-half-to-even(xs:decimal(EXACT) + 0.0, SMALL)
        SMALL idiv SMALL
        sum((EXACT, EXACT, SMALL)) ; min((EXACT, EXACT, SMALL)) ; max((EXACT, SMALL, EXACT)) ; xs:boolean(EXACT)
        round(avg((EXACT, EXACT, EXACT)), 10) ; sort((EXACT, SMALL, EXACT, EXACT)) ; EXACT instance of xs:integer
        (EXACT * EXACT) instance of xs:integer ; distinct-values((xs:decimal(SMALL), SMALL, xs:integer(SMALL)))""",
    "doubles": """
        DOUBLE + EXACT ; DOUBLE * DOUBLE ; DOUBLE div DOUBLE ; DOUBLE mod DOUBLE ; DOUBLE ORDER DOUBLE ; -DOUBLE
        round(DOUBLE) ; round-half-to-even(DOUBLE) ; floor(DOUBLE) ; abs(DOUBLE) ; max((DOUBLE, DOUBLE, SMALL))
        math:MATH(DOUBLE) ; math:pow(DOUBLE, SMALL) ; math:atan2(DOUBLE, DOUBLE) ; math:pi() * SMALL""",
    "casts": """
        LEXICAL castable as xs:TYPE ; xs:date(LEXICAL) ; xs:dayTimeDuration(LEXICAL) ; xs:decimal(LEXICAL)
        xs:date(MOMENT) ; xs:dateTime(DATE) ; MOMENT ; DURATION ; xs:boolean(xs:untypedAtomic(LEXICAL))""",
    "dates": """
        DATE - DATE ; MOMENT - MOMENT ; DATE + DURATION ; MOMENT - DURATION ; DURATION + MOMENT ; DURATION - DURATION
        DURATION * 2 ; DURATION div 8 ; round(DURATION div DURATION, 8) ; DATE ORDER DATE ; MOMENT SIGN MOMENT
        DURATION ORDER DURATION ; min((DATE, DATE, DATE)) ; sum((DURATION, DURATION)) ; sort((MOMENT, MOMENT, MOMENT))
        PERIOD-from-date(DATE) ; PERIOD-from-dateTime(MOMENT) ; UNIT-from-dateTime(MOMENT)
        days-from-duration(DURATION)
        UNIT-from-duration(DURATION) ; adjust-date-to-timezone(DATE, OFFSET) ; adjust-dateTime-to-timezone(MOMENT)
        adjust-dateTime-to-timezone(MOMENT, OFFSET) ; parse-ietf-date('WEEKDAY DAY MONTH 2019 7:29SECONDS ZONE')
        parse-ietf-date('MONTH DAY 23:05SECONDS ZONE 99')""",
    "pictures": """
        format-number(EXACT, 'PICTURE') ; format-number(DIGITS, 'PICTURE') ; format-integer(COUNT, 'TOKEN')
        format-number(COUNT div 64, 'SCIENTIFIC')
        format-date(DATE, '[CALENDAR] [[[CALENDAR]]]') ; format-dateTime(MOMENT, '[CALENDAR]T[CLOCK]:[CLOCK]')""",
    "strings": """
        tokenize(TEXT) ; tokenize(TEXT, 'PATTERN', 'FLAGS') ; matches(TEXT, 'PATTERN', 'FLAGS') ; compare(TEXT, TEXT)
        replace(TEXT, 'PATTERN', '$0$0', 'FLAGS') ; codepoint-equal(TEXT, TEXT) ; string-to-codepoints(TEXT)
        codepoints-to-string(reverse(string-to-codepoints(TEXT))) ; contains-token((TEXT, TEXT), TEXT)
        encode-for-uri(TEXT) ; iri-to-uri(TEXT) ; escape-html-uri(TEXT) ; resolve-uri('RELATIVE', 'BASE')
        tokenize('ab', 'a*') ; analyze-string(TEXT, 'GROUPS')//* ! concat(local-name(), @nr, count(ancestor::*), .)""",
    "sequences": """
        head(LIST) ; tail(LIST) ; reverse(tail(reverse(LIST))) ; subsequence(reverse(LIST), SMALL, SMALL)
        insert-before(LIST, SMALL, LIST) ; remove(LIST, SMALL) ; index-of(LIST, SMALL) ; distinct-values(LIST)
        deep-equal(LIST, LIST) ; count(zero-or-one(LIST[. instance of xs:integer])) ; LIST[SMALL] ; unordered(LIST)
        one-or-more(tail(LIST)) ; sum(SMALL to SMALL) ; exactly-one(remove(LIST, SMALL))""",
    "nodes": """
        NODES ! path() ; reverse(NODES) ! path() ; innermost(NODES | NODES) ! path() ; outermost(NODES | NODES) ! path()
        NODES ! has-children() ; deep-equal((NODES)[PLACE], (NODES)[PLACE]) ; sort(NODES) ! path() ; NODES ! nilled()
        count(distinct-values((NODES, NODES) ! generate-id())) ; sort(in-scope-prefixes((//*)[PLACE]))
        namespace-uri-for-prefix('PREFIX', (//*)[PLACE]) ; deep-equal(/r/a[PLACE], /r/a[PLACE])
        parse-xml('MARKUP')//node() ! (path(), string()) ; parse-xml-fragment('MARKUP')//node() ! (path(), string())""",
}

CHOICES = {
    "ORDER": "eq ne lt le gt ge".split(),
    "SIGN": "= != < <= > >=".split(),
    "MATH": "sqrt exp log log10 sin cos tan asin acos atan".split(),
    "TYPE": "boolean double integer decimal date dateTime dayTimeDuration".split(),
    "PERIOD": "year month day timezone".split(),
    "UNIT": "hours minutes seconds".split(),
    "OFFSET": ["()", *(f"xs:dayTimeDuration('{zone}')" for zone in ("PT0S", "-PT10H", "PT5H30M", "PT14H", "PT15H"))],
    "WEEKDAY": ["", "Wed,", "monday"],
    "DAY": ["6", "06", "28", "31"],
    "MONTH": ["Jan", "FEB", "jun", "Dec"],
    "SECONDS": ["", ":35", ":07.25"],
    "ZONE": ["GMT", "EST", "pdt", "+0530", "-08:00", "-0500 (EST)"],
    "PICTURE": ["0", "#", "000", "#,##0.00", "#.##", ".000", "#,##,##0", "0.0%", "#.#‰", "$#,###.0#;(#)",
                "0.000,00#", "#0#", "0.0.0"],
    "SCIENTIFIC": ["0.00e0", "00.0e00", "0e0"],
    "TOKEN": ["1", "001", "#,##0", "0 00", "a", "A", "i", "I", "1;o", "١"],
    "CALENDAR": ["Y", "Y0001", "Y01", "M", "M01", "MNn", "MN,3-3", "Mi", "D", "D01", "D1o", "d", "FNn", "Fn,*-3", "F1",
                 "W", "Z", "Z0000", "z"],
    "CLOCK": ["H", "H01", "h", "m", "s", "m1"],
    "PATTERN": [",", r"\s+", "a b", "[a ]", "a|é", "B+", "."],
    "GROUPS": ["(a+)(b?)", "(a(b?))", "((a)|(B))(?:,|( ))?", r"([(a])\)?(.)", "é"],
    "FLAGS": ["", "", "i", "x", "q", "iq"],
    "RELATIVE": ["g", "./g", "g/", "/g", "//g/h", "g?y#s", "#s", "..", "../g", "../../g", "g/../h", "ftp://x/y"],
    "BASE": ["http://a/b/c/d", "http://a/b/c/", "https://a:1/b/c/d.xml"],
    "NODES": "//* //*:a //*:b //@k //text() //comment() //processing-instruction() /r/* (/)".split(),
    "MARKUP": ["<a>x<b/></a>", "<!--c--><a/><?i?>", "x<a/>y", "<a/><a>z</a>", "<a>", "<a><![CDATA[<]]></a>", "",
               '<?xml version="1.0" encoding="utf-8"?><p:a xmlns:p="urn:p">é</p:a>'],
    "PLACE": list("1234"),
    "PREFIX": ["", "p", "xml", "q"],
}


class Generator:
    def __init__(self, rng: random.Random) -> None:
        self.rng = rng

    def call(self, group: str) -> str:
        template = self.rng.choice(re.split(r" ; |\n *", TEMPLATES[group].strip()))
        return re.sub("|".join([*CHOICES, *MAKERS]), lambda word: self.fill(word[0]), template)

    def fill(self, word: str) -> str:
        return self.rng.choice(CHOICES[word]) if word in CHOICES else str(MAKERS[word](self))

    def run_of(self, characters: str, sizes: tuple[int, ...]) -> str:
        return "".join(self.rng.choices(characters, k=self.rng.choice(sizes)))

    def digits(self) -> str:
        fraction = self.run_of("0123455599", (0, 0, 1, 2, 3, 22))
        return self.run_of("01234567899", (1, 1, 2, 4, 25)) + ("." + fraction if fraction else "")

    def exact(self) -> str:
        digits = self.rng.choice(["", "-"]) + self.digits()
        return f"xs:{'decimal' if '.' in digits or self.rng.random() < 0.3 else 'integer'}('{digits}')"

    def double(self) -> str:
        usual = f"{self.rng.uniform(-9, 9):.{self.rng.randrange(4)}f}e{self.rng.choice([0, 0, -1, 1])}"
        return f"xs:double('{self.rng.choice([usual] * 20 + ['INF', '-INF', 'NaN', '-0'])}')"

    def day(self) -> str:
        year = self.rng.choice([1600, 1900, 1969, 2000, 2020, 2020, 2021, self.rng.randrange(1600, 3000)])
        month = self.rng.choice([1, 2, 3, 12, self.rng.randrange(1, 13)])
        return f"{year}-{month:02}-{self.rng.choice([1, 2, 11, 22, 28, 28 if month == 2 else 30]):02}"

    def zone(self) -> str:
        return self.rng.choice(["", "", "Z", "+05:30", "-08:00", "+14:00", "-00:00"])

    def instant(self) -> str:
        hour, minute, second = (self.rng.randrange(limit) for limit in (24, 60, 60))
        clock = f"{hour:02}:{minute:02}:{second:02}{self.rng.choice(['', '', '.5', '.120', '.000'])}"
        return f"{self.day()}T{self.rng.choice([clock] * 9 + ['24:00:00', '00:00:00'])}{self.zone()}"

    def length(self) -> str:
        days, hours, minutes, seconds = (self.rng.choice(["", f"{self.rng.randrange(100)}{unit}"])
                                         for unit in ("D", "H", "M", self.rng.choice(["S", ".25S"])))
        clock = hours + minutes + seconds
        return f"{self.rng.choice(['', '-'])}P{days or ('' if clock else '0D')}{'T' if clock else ''}{clock}"

    def lexical(self) -> str:
        """A value of some type, often with one character changed."""
        text = self.rng.choice([self.digits(), self.day() + self.zone(), self.instant(), self.length(), "true", "1"])
        # Saxon 9.9 crashes on a lone minus sign as a duration.
        if len(text) < 3:
            return f"'{text}'"
        at = self.rng.randrange(len(text))
        changed = text[:at] + self.rng.choice(["", "0", "3", "9", "-", "+", "T", ":"]) + text[at + 1:]
        return "'" + self.rng.choice([text, f" {text} ", changed, changed]) + "'"

    def items(self) -> str:
        members = ["1", "2", "3", "'a'", "'1'", "xs:decimal('2.0')", "true()", "xs:date('2020-01-01')", "2 to 4"]
        return "(" + ", ".join(self.rng.choices(members, k=self.rng.choice([1, 2, 2, 3, 5]))) + ")"


MAKERS = {
    "DIGITS": Generator.digits,
    "EXACT": Generator.exact,
    "DOUBLE": Generator.double,
    "LEXICAL": Generator.lexical,
    "LIST": Generator.items,
    "SMALL": lambda self: f"({self.rng.randrange(-2, 6)})",
    "COUNT": lambda self: self.rng.randrange(1, self.rng.choice([30, 800, 4000])),
    "DATE": lambda self: f"xs:date('{self.day()}{self.zone()}')",
    "MOMENT": lambda self: f"xs:dateTime('{self.instant()}')",
    "DURATION": lambda self: f"xs:dayTimeDuration('{self.length()}')",
    "TEXT": lambda self: "'" + self.run_of("aaabB  ,.%/~é€𝄞", (0, 1, 1, 3, 8)) + "'",
}
