"""The properties of --salvage, for queries and for the commands that give the input back, against libxml2."""

import bz2
import gzip
import lzma
import random

import pytest
from layout_model import DOCTYPE, TEXTS, output_of, xsift
from lxml import etree

PIECES = [b"<", b">", b"</", b"/>", b"&", b"&amp;", b"&nbsp;", b"&x;", b"&#1;", b"]]", b"]]>", b"<![CDATA[", b"<!--",
          b"-->", b"--", b"<?p ", b"?>", b"<?xml version='1.0'?>", b"<a>", b"</a>", b"<b k='1'", b" k='2'", b"</b>",
          b"'", b'"', b"\0", b"\xff", b"\xc3\xa9", b" ", b"\r\n", b"x", b"<!DOCTYPE a>", b"</r>"]
RECORDS = [b"<e n='%d'><t>text %d</t></e>\n" % (n, n * 7919 % 10007) for n in range(12000)]


def salvaged(*words, data=b""):
    done = xsift(*words, "--salvage", data=data)
    assert done.returncode == 0, (data[:300], done.stderr)
    return done


def broken(pick):
    data = bytearray(b"<r><a k='v'>one<b>two</b><!--c--></a><![CDATA[3]]><?p q?><a/></r>")
    if pick.random() < 0.2:
        data[3:] = pick.randbytes(60)
    for _ in range(pick.randint(1, 8)):
        at = pick.randint(3, len(data))
        data[at:at + pick.randint(0, 3)] = pick.choice(PIECES)
    return bytes(data[:pick.choice([None, pick.randint(3, len(data))])])


def test_fmt_of_any_bytes_is_accepted_by_libxml2(tmp_path):
    pick = random.Random(1)
    files = [tmp_path / f"{number}.xml" for number in range(600)]
    inputs = [broken(pick) for _ in files]
    for file, data in zip(files, inputs):
        file.write_bytes(data)
    salvaged("fmt", "-i", *files)
    for file, data in zip(files, inputs):
        # Documents in a row keep their prologs, which cannot stand under a root.
        body = file.read_bytes().replace(b"<?xml ", b"<?was ").replace(b"<!DOCTYPE a>", b"<a/>")
        assert etree.fromstring(b"<root>" + body + b"</root>", etree.XMLParser(huge_tree=True)) is not None, data


def test_well_formed_input_is_not_changed():
    for text in TEXTS + ["&e;", "<!--c--><?p ?>"]:
        data = f"{DOCTYPE}<r>\r\n<a k='&#65;'>{text}</a></r>".encode()
        assert output_of("fmt", "--salvage", data=data) == output_of("fmt", data=data)
    unread = b'<!DOCTYPE r SYSTEM "r.dtd" [<!ENTITY x SYSTEM "x">]>\n<r k="&y;">&x;&y;&nbsp;</r>\n'
    assert salvaged("fmt", data=unread).stdout == unread


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "iso-8859-1"])
def test_repairs_are_spliced_in_the_inputs_encoding(encoding):
    start = f"<?xml version='1.0' encoding='{encoding}'?>"
    done = salvaged("edit", "-d", "//d", data=f"{start}<r>é&<d/>amp; < </x><b>".encode(encoding))
    assert done.stdout == f"{start}<r>é&amp;amp; &lt; <b></b></r>".encode(encoding)
    assert done.stderr.count(b"repaired the input") == 1


def test_a_malformed_doctype_is_left_out_and_its_sound_part_applied():
    data = b"<!DOCTYPE r [<!X><!ENTITY e 'v'><!ATTLIST r k CDATA '1'>]><r>&e;</r>"
    assert xsift("fmt", "--recover", data=data).stdout == b'<r k="1">v</r>\n'


def test_damage_to_one_records_text_leaves_the_others():
    pick = random.Random(2)
    # These open or close something that reaches beyond the record.
    pieces = [piece for piece in PIECES if piece not in (b"<![CDATA[", b"<!--", b"--", b"<?p ", b"</r>")]
    records = [record.replace(b"text", b"".join(pick.choices(pieces, k=5))) if number % 2 else record
               for number, record in enumerate(RECORDS[:2000])]
    found = salvaged("/r/e[@n mod 2 = 0]", data=b"<r>" + b"".join(records) + b"</r>").stdout
    assert found == b"".join(RECORDS[:2000:2])


@pytest.mark.parametrize("piece", [b"</x>", b"<b></x></b>", b"<", b"<b k='", b"<!--", b"<!-- -", b"<?p ", b"<![CDATA[",
                                   b"<!DOCTYPE '"])
def test_many_faults_under_a_deep_stack_end(piece):
    assert salvaged("-c", "//a", data=b"<a>" * 90000 + piece * 50000).stdout == b"90000\n"


def test_repairs_are_counted_and_recover_names_salvage():
    data = b"<r><a><b></a>\n</x></x>< <c"
    assert salvaged("-c", "//*", data=data).stderr.endswith(
        b"1:10: repaired the input: 1 missing end tag added (at 1:10); 2 end tags without a start tag skipped "
        b"(first at 2:1); 1 bare '<' kept as text (at 2:9); 1 end in mid-document closed (at 2:13)\n")
    assert b"--salvage" in xsift("--recover", "//a", data=data).stderr
    assert xsift("--salvage", "--strict", "//a", data=b"<a/>").returncode == 2


@pytest.mark.parametrize("pack", [gzip.compress, lzma.compress, lambda data: bz2.compress(data, 1)])
def test_compression_that_is_cut_off_or_followed_by_other_bytes(pack):
    whole = b"".join(RECORDS)
    packed = pack(whole)
    cut = salvaged("/e", data=packed[:len(packed) * 3 // 4])
    assert b"1 end in mid-stream" in cut.stderr and cut.stdout.count(b"\n") > 3000
    assert whole.startswith(cut.stdout[:cut.stdout.rindex(b"<e ")])
    for other in b"<html>", b"Bad gateway", b"Time out at the gateway":
        done = salvaged("/e", data=packed + other + b"\n" + pack(b"<e/>"))
        assert done.stdout == whole + b"<e/>\n" and b"1 run of other bytes" in done.stderr


def test_a_damaged_bzip2_block_is_skipped_on_any_number_of_threads(tmp_path):
    packed = bytearray(bz2.compress(b"<r>" + b"".join(RECORDS) * 8 + b"</r>", 1))
    packed[len(packed) * 3 // 4] ^= 0x10
    file = tmp_path / "a.xml.bz2"
    file.write_bytes(packed)
    one, many = (salvaged("-j", threads, "//e/@n", file) for threads in (1, 4))
    assert (one.stdout, one.stderr) == (many.stdout, many.stderr)
    assert b"1 damaged block" in one.stderr and one.stdout.endswith(b"\n11999\n")
    assert 92000 < one.stdout.count(b"\n") < 96000


def test_chunks_on_threads_give_the_same(tmp_path):
    file = tmp_path / "a.xml"
    file.write_bytes(b"<r>" + b"".join(b"".join(RECORDS) * 12 + fault for fault in (b"</x>", b"", b"<", b"<u>", b"<e")))
    one, many = (salvaged("-j", threads, "-c", "/r/e", file) for threads in (1, 4))
    assert one.stdout == b"576000\n" and (one.stdout, one.stderr) == (many.stdout, many.stderr)


def test_split_writes_mended_parts(tmp_path):
    salvaged("split", "//e", "--records", 1, "-o", tmp_path / "{n}", data=b"<r><e>x<br></e><e>y & <")
    parts = [etree.parse(str(part)).getroot() for part in sorted(tmp_path.iterdir())]
    assert [part[0].text for part in parts] == ["x", "y & "]
