"""Random documents as trees, and an indenter of trees that shares nothing with the product's."""

import os
import subprocess
from dataclasses import dataclass, field

XSIFT = os.environ["XSIFT"]
BLANKS = ["", "", "", " ", "\n", "\n  ", "\t\n\n", "\n      "]
TEXTS = ["x", " two words ", "\n é\n", "&amp;", "&#32;", "<![CDATA[ <a> ]]>", "<![CDATA[]]>", "]]", "a > b"]
MARKUP = ["<!-- <a> \n -->", "<!---->", "<?p <b/> ?>", "<?xml-stylesheet x?>"]
ATTRIBUTES = ["", "", "", " k='>'", ' k = "a\n b" ', ' xml:space="preserve"',
              " xml:space='default'", " space='preserve'"]
DOCTYPE = "<!DOCTYPE a [\n <!ENTITY e '<b> <c/> </b>'> <!-- > --><?p?><!ENTITY s ' '>\n]>"


def xsift(*words, data=b"", **more):
    return subprocess.run([XSIFT, *map(str, words)], input=data, capture_output=True, timeout=120, **more)


def output_of(*words, data=b""):
    done = xsift(*words, data=data)
    assert (done.returncode, done.stderr) == (0, b"")
    return done.stdout


@dataclass
class Element:
    """Its content has a text, perhaps empty, before each child and after the last."""

    start: str
    end: str = ""
    texts: list = field(default_factory=lambda: [""])
    children: list = field(default_factory=list)

    def __str__(self):
        return self.start + "".join(f"{a}{b}" for a, b in zip(self.texts, [*self.children, self.end]))


def random_element(pick, texts=TEXTS, attributes=ATTRIBUTES, depth=0):
    name = pick.choice("abcé")
    start = f"<{name}{pick.choice(attributes)}"
    if pick.random() < 0.15:
        return Element(start + "/>")
    children = [Element(pick.choice(MARKUP)) if pick.random() < 0.15
                else random_element(pick, texts, attributes, depth + 1) for _ in range(pick.randint(0, 4 - depth))]
    gaps = [pick.choice(texts if pick.random() < 0.1 else BLANKS) for _ in range(len(children) + 1)]
    return Element(start + ">", f"</{name}>", gaps, children)


def indented(element, step="  ", level=0):
    if not element.children or 'xml:space="preserve"' in element.start or "".join(element.texts).strip():
        return str(element)
    lines = [step * (level + 1) + indented(child, step, level + 1) for child in element.children]
    return "\n".join([element.start, *lines, step * level + element.end])
