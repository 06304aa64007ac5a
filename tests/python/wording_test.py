"""Errors and notices name Python's keywords, and leave the user's own text alone."""

import io
import re
import warnings
import zipfile

import pytest

import xsift

LONG = b"x" * 300000


def zipped(name):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr(name, "text")
    return file.getvalue()


def message_of(call):
    with warnings.catch_warnings(), pytest.raises((xsift.Error, xsift.Notice)) as raised:
        warnings.simplefilter("error")
        call()
    return getattr(raised.value, "cause", str(raised.value))


def selecting(source=b"<a/>", query="//a", **options):
    return lambda: list(xsift.select(query, source, **options))


def writing(source=b"<a/>", **options):
    return lambda: xsift.Query("/a").write(source, io.BytesIO(), **options)


@pytest.mark.parametrize("call, words", [
    (selecting(query="$x"), "give it one with variables={'x': VALUE}"),
    (selecting(query="//p:a", strict=True), "bind it with namespaces={'p': URI}"),
    (selecting(strict=True, recover=True), "strict=True refuses the faults that recover=True repairs"),
    (selecting(query="//a[1]", backend="twig"), "backend='network'"),
    (selecting(query="id('a')", backend="hlqt"), "backend='network'"),
    (selecting(query="<a/>", backend="hlqt"), "backend='network'"),
    (selecting(dtd=__file__, max_buffer=9), "larger than max_buffer"),
    (writing(wrap="w", null=True), "wrap= writes one XML document, which has no place for NUL (null=True)"),
    (writing(wrap="w", format="json"), "no place for JSON"),
    (writing(b"<a>x<b/>y</a>", format="json"), "format='json_text' gives"),
    (lambda: xsift.Evaluator("//a", print).feed(zipped("a.xml")), "use select() or Query.write()"),
    (lambda: list(xsift.table("/a", b"<a k=''/>" * 1000 + b"<a late=''/>")), "give columns="),
    (lambda: list(xsift.table("/a", b"<a>%s</a>" % (b"<b/>" * 9999), max_buffer="200K")), "max_buffer; give columns="),
    (selecting(b"<a>%s</a>" % LONG, "/a[z]", max_buffer="64K"), "raise max_buffer"),
    (selecting(b"<a k='%s'/>" % LONG, max_buffer="64K"), "raise it with max_buffer"),
    (selecting(b"<a><a/></a>", max_depth=1), "raise it with max_depth"),
    (selecting(b"<a>", recover=True), "salvage=True repairs"),
    (selecting(b"<a/>text"), "recover=True skips it"),
    (selecting(b"<!DOCTYPE a [<!X>]><a/>"), "recover=True skips what"),
    (selecting(b"<a k='' k=''/>"), "recover=True keeps"),
    (selecting(b"<a>\x01</a>"), "recover=True replaces"),
    (selecting(b"<a>&#1;</a>"), "recover=True reads"),
    (selecting(b"<a>&#55357;&#56832;</a>"), "recover=True joins"),
    (selecting(b"<a>&unknown;</a>"), "with dtd=, or keep it as text with recover=True"),
    (selecting(b"<!DOCTYPE a [<!ENTITY e ']]>'>]><a>&e;</a>"), "with recover=True"),
    (selecting(b"<!DOCTYPE html><html>&</html>"), "with recover=True (the input looks like HTML"),
    (selecting(b"<a>\xff</a>"), "with encoding= (such as 'windows-1252'), or use recover=True"),
    (selecting(b"<?xml version='1.0' encoding='none'?><a/>"), "with encoding= (iconv"),
    (selecting(b"<!---->", strict=True), "strict=True needs"),
    (selecting(b"<p:a/>", strict=True), "leave out strict=True"),
    (selecting(b"<a/><a/>", strict=True), "leave out strict=True to"),
    (selecting(b"<a/><!DOCTYPE a>", strict=True), "leave out strict=True to"),
    (selecting(b" <?xml version='1.0'?><a/>", strict=True), "under strict=True"),
    (selecting(zipped("a.txt")), "choose with member=GLOB"),
    (selecting(zipped("a.txt"), member="b"), "matches member='b'"),
])
def test_advice_is_in_the_words_of_python(call, words):
    message = message_of(call)
    assert words in message
    assert not re.search(r"(^|[ (])--?\w", re.sub(r"xmllint --html --xmlout|iconv -l", "", message))


@pytest.mark.parametrize("text", ["x -N y --strict", "; raise --max-buffer", "; --recover skips it"])
def test_the_text_of_the_user_stays_as_it_is(text):
    assert f"'{text}'" in message_of(selecting(b"<a>1</a>", f"//a[. > '{text}']"))
    assert f"'{text}'" in message_of(selecting(zipped("a.txt"), member=text))
    limit = message_of(selecting(b"<a>%s</a>" % LONG, f"/a[z = '{text}']", max_buffer="64K"))
    assert f"'{text}'" in limit and limit.endswith("; raise max_buffer")


@pytest.mark.parametrize("name", ["--recover", "é; --recover skips it", "%s {0}"])
def test_a_member_that_is_named_like_advice_keeps_its_name(name):
    assert message_of(selecting(zipped(name), member="é%s")) == (
        f"no member of the archive matches member='é%s' (its one file is {name})")
    notice = message_of(selecting(zipped(name), member="*"))
    assert notice.startswith(f"{name}:1:1: ") and notice.endswith("; recover=True skips it")


def test_a_cause_that_ends_like_advice_is_not_taken_for_it():
    assert message_of(selecting(dtd="none; raise --max-buffer")).startswith("none; raise --max-buffer: cannot read")
    assert "recover=True skips what" in message_of(selecting(b"<!DOCTYPE a [<!ENTITY % a--recover '<!X>'>"
                                                             b"%a--recover;]><a/>"))
