"""Random documents and edits, and two accounts of their outcome: as a libxml2 tree, and as characters."""

import re
from dataclasses import dataclass, field
from xml.sax.saxutils import escape

from lxml import etree

DOCTYPE = "<!DOCTYPE r [<!ENTITY e 'x'><!ATTLIST c d CDATA 'y'>]>"
ELEMENTS = ["//a", "//b", "/r/*", "//a//c", "//a[b]", "//*/*[not(*)]", "//b[.//c]", "//c[@d]", "//a[@k=1]",
            "//b[contains(., 'x')]", "//c/parent::a", "//c/ancestor::b", "//b/preceding-sibling::*", "//a[2]",
            "//c/preceding::a", "//a/following::b[1]", "/r/*[last()]", "(//b)[2]", "/r[c]/a", "//a | //b/c",
            "//a[following-sibling::c]", "//b[count(*) > 1]"]
ATTRIBUTES = ["//@k", "//@j", "//a[c]/@k", "//@j[. = 2]", "//c/ancestor::*/@j", "//b/@k | //b/@j"]
LEAVES = ["//a/text()", "//text()[normalize-space()]", "//b[c]/text()[last()]", "//comment()",
          "//processing-instruction()", "//a/node()[1]", "//c/preceding-sibling::node()[1]"]
KEPT = {"//a[b]": "//a[not(b)]", "/r/*[@k][c]": "/r/*[@k][not(c)]", "//b[1]": "//b[position() != 1]",
        "//c[last()]": "//c[position() != last()]", "//@k[. = 1]": "//@k[not(. = 1)]"}
COMPUTED = ["string(.)", "name(..)", "concat(count(.//*), '<', ../@k)", "string(following-sibling::*[1]/@j)"]


def parse(text):
    return etree.fromstring(text.encode(), etree.XMLParser(attribute_defaults=True, encoding="utf-8"))


@dataclass
class Place:
    """A node's offsets. `name` and `value` are ranges; an element's value is its content."""
    begin: int
    end: int = 0
    name: tuple = ()
    value: tuple = ()
    quote: str = ""
    attributes_end: int = 0
    attributes: dict = field(default_factory=dict)


class Document:
    """`nodes` has the places of all nodes but texts, in document order, and `texts` has theirs."""

    def __init__(self, random, prolog, letters):
        self.random, self.letters, self.nodes, self.texts = random, letters, [], []
        self.line = random.choice(["\n", "\r\n"])
        self.text = prolog + DOCTYPE + self.line
        self.element("r", 0)
        self.text += self.line

    def write(self, *choices):
        begin = len(self.text)
        self.text += self.random.choice(choices)
        return begin, len(self.text)

    def characters(self):
        line, begin = self.line, len(self.text)
        for _ in range(self.random.choice([0, 1, 1, 1, 2])):
            self.write(line, line + "  ", line + "\t", " " + line + " ", line * 2, " ", "x", self.letters,
                       "&amp;", "&#x32;", "&e;", f"<![CDATA[<a>{self.letters}]]>")
        if len(self.text) > begin:
            self.texts.append(Place(begin, len(self.text)))

    def element(self, name, depth):
        place = Place(self.write("<")[0], name=self.write(name))
        self.nodes.append(place)
        for key in self.random.sample("kj", self.random.randrange(3)):
            attribute = Place(self.write(" ", "  ", self.line + " ")[0], name=self.write(key))
            self.write("='", '="', ' = "')
            attribute.quote = self.text[-1]
            attribute.value = self.write("1", "2", "3", "4", "", "&#49;", "/>&e;", self.letters)
            attribute.end = self.write(attribute.quote)[1]
            place.attributes[key] = attribute
        place.attributes_end = self.write("", "", " ")[0]
        if depth and self.random.random() < 0.25:
            place.end = self.write("/>")[1]
            return
        begin = self.write(">")[1]
        for _ in range(self.random.randrange(6 - 2 * depth) if depth < 3 else 0):
            self.characters()
            if self.random.random() < 0.8:
                self.element(self.random.choice("abc"), depth + 1)
            else:
                self.nodes.append(Place(*self.write(f"<!--{self.line}{self.letters}-->", f"<?p {self.letters}?>")))
        self.characters()
        place.value = begin, len(self.text)
        place.end = self.write(f"</{name}>", f"</{name} >")[1]


def random_edits(random, letters):
    edits = []
    for number in range(random.randint(1, 4)):
        action = random.choice(["--delete", "--delete", "--keep", "--set", "--compute", "--rename", "--append"])
        path = random.choice(random.choice([ELEMENTS, ELEMENTS, ATTRIBUTES, LEAVES]))
        if action == "--delete":
            edits.append((action, path))
        elif action == "--keep":
            edits.append((action, random.choice(list(KEPT))))
        elif action == "--set":
            edits.append((action, path, random.choice(["", "v", "<&'\"]]>", letters])))
        elif action == "--compute":
            edits.append((action, random.choice(ELEMENTS + ATTRIBUTES + LEAVES[:3]), random.choice(COMPUTED)))
        elif action == "--rename":
            edits.append((action, random.choice([random.choice(ELEMENTS), "//@k", "//a[c]/@j", "/r"]), f"n{number}"))
        else:
            edits.append((action, random.choice(ELEMENTS + ["/r"]),
                          random.choice(["{}", "element z {{{}}}", f"attribute z{number} {{{{{{}}}}}}"]),
                          random.choice(COMPUTED)))
    if random.random() < 0.2:
        form = random.choice(["//a[@k='{}']", "//*[@j={}]/@k", "/r/*[{}]"])
        edits += [random.choice([("--delete", form.format(n)), ("--set", form.format(n), f"v{n}")]) for n in "1234"]
    return edits


def arguments(edits):
    return [word for edit in edits for word in (edit if len(edit) < 4 else (*edit[:2], edit[2].format(edit[3])))]


def key_of(found):
    """An element, comment or instruction, and which part of it: "", "text", "tail" or an attribute's name."""
    if not isinstance(found, str):
        return found, ""
    return found.getparent(), found.attrname or ("tail" if found.is_tail else "text")


@dataclass
class Change:
    goes: bool = False
    value: str = None
    name: str = None
    appended: list = field(default_factory=list)


def changes_of(root, edits):
    changes = {}
    for action, path, *rest in edits:
        for number, found in enumerate(root.xpath(KEPT[path] if action == "--keep" else path), 1):
            change = changes.setdefault(key_of(found), Change())
            if action in ("--delete", "--keep"):
                change.goes = True
            elif action == "--rename":
                change.name = rest[0]
            elif action == "--set":
                change.value = rest[0]
            else:
                value = root.xpath(from_node(rest[-1], f"({path})[{number}]"))
                if action == "--compute":
                    change.value = value
                else:
                    change.appended.append((rest[0].split()[:2], value))
    return changes


def from_node(expression, node):
    """lxml evaluates only from elements, so the node's path goes before each relative path."""
    return re.sub(r"(?<=[( ])(?=\.|following)", lambda _: node + "/", expression)


def add_text(element, before, text):
    if before is None:
        element.text = (element.text or "") + text
    else:
        before.tail = (before.tail or "") + text


def edit_tree(changes):
    """Texts go first, since lxml keeps them in their neighbours."""
    for (node, part), change in changes.items():
        if part in ("text", "tail"):
            setattr(node, part, None if change.goes else change.value)
        elif part:
            old = node.attrib.pop(part)
            if not change.goes:
                node.set(change.name or part, old if change.value is None else change.value)
    own = [(node, change) for (node, part), change in changes.items() if not part]
    for node, change in own:
        if change.goes:
            add_text(node.getparent(), node.getprevious(), node.tail or "")
            node.getparent().remove(node)
    for node, change in own:
        if change.name:
            node.attrib.pop("d", None)  # The DTD has no default for the new name.
            node.tag = change.name
        if change.value is not None:
            if len(node):
                del node[:]
            node.text = change.value
        for form, value in change.appended:
            if form[0] == "attribute":
                node.set(form[1], value)
            elif form[0] == "element":
                etree.SubElement(node, "z").text = value
            else:
                add_text(node, node[-1] if len(node) else None, value)


def in_quotes(value, quote):
    return escape(value, {'"': "&quot;", "\n": "&#10;", "\t": "&#9;"} | ({"'": "&apos;"} if quote == "'" else {}))


def element_splices(place, name, change):
    content = "" if change.value is None or place.value else escape(change.value)
    added = ""
    for form, value in change.appended:
        if form[0] == "attribute":
            added += ' {}="{}"'.format(form[1], in_quotes(value, '"'))
        else:
            content += escape(value) if form[0] != "element" else f"<z>{escape(value)}</z>" if value else "<z/>"
    if change.name:
        yield *place.name, change.name
    yield place.attributes_end, place.attributes_end, added
    if not place.value:
        if content:
            yield place.end - 2, place.end, f">{content}</{change.name or name}>"
        return
    if change.value is not None:
        yield place.value[0] - 1, place.value[1], ">" + escape(change.value)
    yield place.value[1], place.value[1] + 2 + len(name), f"{content}</{change.name or name}"


def texts_in(element):
    """In document order, which libxml2 does not always give to //text()."""
    if isinstance(element.tag, str) and element.text:
        yield element, "text"
    for child in element:
        yield from texts_in(child)
        if child.tail:
            yield child, "tail"


def splices_of(document, root, changes):
    """Each is a range and its new text, which is None for a node whose lines may go with it."""
    places = {(node, ""): place for node, place in zip(root.iter(), document.nodes, strict=True)}
    places |= zip(texts_in(root), document.texts, strict=True)
    for (node, part), change in changes.items():
        place = places.get((node, part)) or places[node, ""].attributes[part]
        if change.goes:
            yield place.begin, place.end, "" if part else None
        elif place.quote:
            if change.name:
                yield *place.name, change.name
            if change.value is not None:
                yield *place.value, in_quotes(change.value, place.quote)
        elif part:
            yield place.begin, place.end, escape(change.value)
        elif node.tag is etree.Comment:
            yield place.begin, place.end, f"<!--{change.value}-->"
        elif node.tag is etree.PI:
            yield place.begin, place.end, f"<?p {change.value}".rstrip() + "?>"
        else:
            yield from element_splices(place, node.tag, change)


def shape(node):
    attributes = sorted(node.items()) if isinstance(node.tag, str) else []
    return node.tag, attributes, node.text or "", node.tail or "", [shape(child) for child in node]


def outcome(document, edits):
    """The text that the edits must give. Without its line removals it must parse as the edited tree."""
    root, text = parse(document.text), document.text
    changes = changes_of(root, edits)
    outermost, done = [], 0
    # What is inserted comes before what begins at the same place, and an outer range before an inner one.
    for splice in sorted(splices_of(document, root, changes), key=lambda s: (s[0], s[0] != s[1], -s[1])):
        if splice[0] >= done:
            outermost.append(splice)
            done = splice[1]
    bounds = [0, *(offset for splice in outermost for offset in splice[:2]), len(text)]
    kept = [text[begin:end] for begin, end in zip(bounds[::2], bounds[1::2])]
    new = [splice[2] or "" for splice in outermost] + [""]
    edit_tree(changes)
    assert shape(parse("".join(map(str.__add__, kept, new)))) == shape(root), (text, edits)
    alone = [index for index, splice in enumerate(outermost) if splice[2] is None
             and re.search(r"\n[ \t]*\Z", kept[index]) and re.match(r"[ \t]*\r?\n", kept[index + 1])]
    for index in alone:
        kept[index], kept[index + 1] = kept[index].rstrip(" \t"), kept[index + 1].partition("\n")[2]
    return "".join(map(str.__add__, kept, new))
