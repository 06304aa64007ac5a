import gzip

import pytest

from bench import corpus
from bench.errors import BenchError


def grown(tmp_path, document, size):
    source = tmp_path / "source.xml.gz"
    source.write_bytes(gzip.compress(document))
    return corpus.build(source, size, tmp_path / "corpus.xml").read_bytes()


@pytest.mark.parametrize("document, size, expected", [
    (b"<r a='>'><i/></r>\n", 12, b"<r a='>'><i/><i/><i/></r>\n"),
    (b"<r><r/></r><!-- </r> -->", 8, b"<r><r/><r/></r><!-- </r> -->"),
    (b"<?xml version='1.0'?><!-- <x> --><r>\xe9</r>", 2, b"<?xml version='1.0'?><!-- <x> --><r>\xe9\xe9</r>"),
    (b"<!DOCTYPE r [<!-- it's ]> --><!ATTLIST r a CDATA ']>'>]><r>x</r>", 1, b"<r>x</r>"),
    (b"<!DOCTYPE r SYSTEM 'r.dtd'><r a='&eacute;'>&uuml;&amp;&#65;</r>", 1, b"<r a='&#233;'>&#252;&amp;&#65;</r>"),
    (b"<!DOCTYPE r [<!ENTITY e 'a&nbsp;'>]><r>&e;<![CDATA[&e;]]></r>", 1, b"<r>a&#160;<![CDATA[&e;]]></r>"),
])
def test_repeats_the_content_without_dtd_or_named_entities(tmp_path, document, size, expected):
    assert grown(tmp_path, document, size) == expected


@pytest.mark.parametrize("document, cause", [
    (b"{}", "no root element"),
    (b"<r/>", "no root element"),
    (b"<r><i/>", "never ends"),
    (b"<r>&unheard;</r>", "&unheard;"),
    (b"<!DOCTYPE r [<!ENTITY e '&e;'>]><r>&e;</r>", "&e;"),
])
def test_says_why_a_document_cannot_be_grown(tmp_path, document, cause):
    with pytest.raises(BenchError, match=cause):
        grown(tmp_path, document, 100)


def test_builds_again_only_when_the_source_or_size_changes(tmp_path):
    source, target = tmp_path / "source.xml", tmp_path / "corpus.xml"
    source.write_text("<r>a</r>")
    inode = corpus.build(source, 2, target).stat().st_ino
    assert corpus.build(source, 2, target).stat().st_ino == inode
    assert corpus.build(source, 3, target).read_text() == "<r>aaa</r>"
    source.write_text("<r>b</r>")
    assert corpus.build(source, 3, target).read_text() == "<r>bbb</r>"


def test_leaves_a_file_that_it_did_not_make(tmp_path):
    (tmp_path / "corpus.xml").write_text("precious")
    with pytest.raises(BenchError, match="--corpora"):
        grown(tmp_path, b"<r>a</r>", 1)
    assert (tmp_path / "corpus.xml").read_text() == "precious"
