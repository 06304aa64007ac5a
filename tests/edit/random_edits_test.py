"""Random edits of random documents, in each kind of encoding, against libxml2 and byte for byte."""

import os
import random
import subprocess

import pytest
from edit_model import Document, arguments, outcome, random_edits

ROUNDS = int(os.environ.get("XSIFT_EDIT_ROUNDS", 10))
# The declared name, Python's codec, the byte-order mark, and letters that the encoding has.
ENCODINGS = [
    ("", "utf-8", "", "é漢😀"), ("UTF-8", "utf-8", "", "é"), ("UTF-8", "utf-8", "\ufeff", "漢"),
    ("UTF-16", "utf-16-le", "\ufeff", "\u0a20\u200a😀"), ("UTF-16", "utf-16-be", "\ufeff", "\u5d5d😀"),
    ("UTF-32", "utf-32-le", "\ufeff", "é😀"), ("UTF-32BE", "utf-32-be", "", "漢"),
    ("ISO-8859-1", "latin-1", "", "éÿ"), ("windows-1251", "cp1251", "", "Жя"), ("Shift_JIS", "shift_jis", "", "表ゾｱ"),
    ("GB18030", "gb18030", "", "漢ß😀"), ("ISO-2022-JP", "iso2022_jp", "", "七実"), ("IBM037", "cp037", "", "é¢"),
]


def in_bytes(text, codec):
    return text.encode(codec, "xmlcharrefreplace")


@pytest.mark.parametrize("name, codec, mark, letters", ENCODINGS, ids=lambda word: ascii(word)[1:-1])
def test_random_edits(name, codec, mark, letters, tmp_path):
    pick = random.Random(name + codec + mark)
    prolog = f"<?xml version='1.0' encoding='{name}'?>" if name else ""
    for _ in range(ROUNDS):
        edits = random_edits(pick, letters + "€א")
        # A comment cannot have a reference in the place of a letter that the encoding lacks.
        if not codec.startswith(("utf", "gb")):
            edits = [(*edit[:2], "v") if edit[0] == "--set" and "€" in edit[2] and may_be_markup(edit[1]) else edit
                     for edit in edits]
        documents = [Document(pick, prolog, letters) for _ in range(20)]
        inputs = [(mark + document.text).encode(codec) for document in documents]
        paths = [tmp_path / str(number) for number in range(len(inputs))]
        for path, data in zip(paths, inputs):
            path.write_bytes(data)
        done = subprocess.run([os.environ["XSIFT"], "edit", *arguments(edits), *paths], capture_output=True)
        assert done.returncode == 0, (edits, done.stderr)
        rest = done.stdout
        for document in documents:
            expected = mark + outcome(document, edits)
            if codec == "iso2022_jp":
                # New text needs no shifts, as it has references for all but ASCII.
                size = rest.find(b"<?xml", 1) if rest.count(b"<?xml") > 1 else len(rest)
                assert unreferenced(rest[:size].decode(codec), letters) == in_bytes(expected, codec).decode(codec)
            else:
                size = len(in_bytes(expected, codec))
                assert rest[:size] == in_bytes(expected, codec), (edits, document.text, expected, rest[:size + 20])
            rest = rest[size:]
        assert rest == b""


def may_be_markup(path):
    return any(test in path for test in ("comment", "instruction", "node"))


def unreferenced(text, letters):
    for letter in letters:
        text = text.replace(f"&#{ord(letter)};", letter)
    return text
