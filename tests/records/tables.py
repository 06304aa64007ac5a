"""Random records, and the tables that they should give, worked out on lxml's tree."""

import json
import os
import subprocess
from collections import Counter

from lxml import etree

VALUES = ["x", "", " ", "1", "é,\"", "a|b", "two\nlines"]


def run(*words, text="", status=0, **settings):
    done = subprocess.run([os.environ["XSIFT"], *map(str, words)], input=text.encode(), capture_output=True,
                          timeout=120, **settings)
    assert done.returncode == status, done.stderr
    return done.stdout.decode(), done.stderr.decode(errors="replace")


def json_rows(out):
    return [json.loads(line) for line in out.split("\n")[:-1]]


def random_record(rng, name="i", depth=3, values=VALUES):
    """It has no mixed content. An element is a leaf if its name is short."""
    element = etree.Element(name, {key: rng.choice(values) for key in rng.sample(["k", "j", "m"], rng.randrange(3))})
    if depth < 3 and len(name) == 1:
        element.text = rng.choice(values)
        return element
    for _ in range(rng.choice([0, 1, 1, 2, 4])):
        names = ["a", "b", "c"] + (["box", "bag", f"rare{rng.randrange(40)}"] if depth > 1 else [])
        element.append(random_record(rng, rng.choice(names), depth - 1, values))
    return element


def document(records):
    return "<r>\n" + "".join(etree.tostring(record, encoding="unicode") + "\n" for record in records) + "</r>"


def path_of(element, row):
    return "/".join(reversed([each.tag for each in (element, *element.iterancestors())][:-1 - len(list(
        row.iterancestors()))]))


def wanted_paths(rows):
    """The XPaths of the automatic columns, in order."""
    wanted, containers, valued = {}, set(), set()
    for row in rows:
        for event, element in etree.iterwalk(row, events=("start", "end")):
            path = path_of(element, row)
            if event == "start":
                found = [f"{path}/@{key}".lstrip("/") for key in element.attrib]
                valued.update(found)
                wanted.update(dict.fromkeys(found))
            elif len(element):
                containers.add(path)
            elif (element.text or "").strip():
                valued.add(wanted.setdefault(path) or path)
            elif path and not element.attrib:
                wanted.setdefault(path)
    return [path for path in wanted if path in valued or path not in containers]


def aligned_cell(row, path):
    """One entry for each repeat of the innermost step that repeats."""
    def text(node):
        return node if isinstance(node, str) else node.xpath("string()")

    steps = path.split("/")
    if not row.xpath(path):
        return []
    for size in range(len(steps), 0, -1):
        elements = [] if steps[size - 1].startswith("@") else row.xpath("/".join(steps[:size]))
        if max(Counter(element.getparent() for element in elements).values(), default=0) > 1:
            found = [element.xpath("/".join([".", *steps[size:]])) for element in elements]
            return [text(nodes[0]) if nodes else None for nodes in found]
    return [text(node) for node in row.xpath(path)]


def automatic_table(rows):
    """A dict for each row, with a list of entries for each column."""
    paths = wanted_paths(rows)
    return [{path.lstrip("@"): aligned_cell(row, path) for path in paths} for row in rows]


def linked_tables(rows):
    """By name, a dict for each row, with a text or None for each column. The rows must have one name."""
    wanted = wanted_paths(rows)
    repeating = {path_of(element, row) for row in rows for element in row.iterdescendants()
                 if len(element.getparent().findall(element.tag)) > 1}

    def top_of(path):
        steps = path.split("/")
        starts = ("/".join(steps[:size]) for size in range(len(steps), 0, -1))
        return next((start for start in starts if start in repeating), "")

    tops = {""} | {top for top in repeating if any(f"{path}/".startswith(f"{top}/") for path in wanted)}
    tables, ids = {}, {}
    for row in rows:
        for element in row.iter():
            top = path_of(element, row)
            if top not in tops:
                continue
            table = tables.setdefault("_".join([row.tag, *filter(None, top.split("/"))]), [])
            ids[element] = len(table) + 1
            cells = {"_id": str(ids[element])}
            if top:
                cells["_parent"] = str(next(ids[above] for above in element.iterancestors() if above in ids))
            for path in wanted:
                if top_of(path) == top:
                    below = path[len(top):].lstrip("/")
                    nodes = element.xpath(below or ".")
                    cells[below.lstrip("@") or "text"] = element.xpath(f"string({below or '.'})") if nodes else None
            table.append(cells)
    return tables
