"""Archives and compressed streams, from a file and through a pipe. Python's zipfile is the oracle for zips."""

import bz2
import gzip
import io
import lzma
import os
import random
import struct
import subprocess
import tarfile
import zipfile
import zlib

import pytest

STORED, DEFLATED = zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED
TWO = {"a.xml": b"<a>1</a>", "b.xml": b"<a>2</a>"}
BOTH = "a.xml:1\nb.xml:2\n"


@pytest.fixture(params=["file", "pipe"])
def read(request, tmp_path):
    """Queries some bytes, and gives the status, the lines MEMBER:TEXT and the messages."""
    def run(data, *words):
        command = [os.environ["XSIFT"], *(words or ["-tH", "//a"])]
        if request.param == "file":
            (tmp_path / "input").write_bytes(data)
            command, data = [*command, "input"], b""
        done = subprocess.run(command, input=data, cwd=tmp_path, capture_output=True, timeout=60)
        out = done.stdout.decode().replace("(standard input):", "").replace("input:", "")
        return done.returncode, out, done.stderr.decode()
    run.from_file = request.param == "file"
    return run


class Unseekable(io.BytesIO):
    def seek(self, *_):
        raise OSError

    def tell(self):
        raise OSError


def as_zip(members, method=DEFLATED, streamed=False, zip64=False, comment=b"", links=()):
    out = Unseekable() if streamed else io.BytesIO()
    with pytest.MonkeyPatch.context() as patch:
        if zip64:
            patch.setattr(zipfile, "ZIP64_LIMIT", -1)
        with zipfile.ZipFile(out, "w") as archive:
            archive.comment = comment
            for name, content in members.items():
                info = zipfile.ZipInfo(name)
                info.compress_type = method
                info.external_attr = (0o120777 if name in links else 0o100644) << 16
                archive.writestr(info, content)
    assert (b"PK\6\6" in out.getvalue()) or not zip64
    return out.getvalue()


def as_tar(members):
    out = io.BytesIO()
    with tarfile.open(fileobj=out, mode="w") as archive:
        for name, content in members.items():
            info = tarfile.TarInfo(name)
            info.size = len(content)
            archive.addfile(info, io.BytesIO(content))
    return out.getvalue()


@pytest.fixture
def made_by(tmp_path):
    """What a command writes to `out`, in a folder that has the two documents."""
    for name, content in TWO.items():
        (tmp_path / name).write_bytes(content)

    def run(command):
        subprocess.run(f"rm -f out; {command}", shell=True, cwd=tmp_path, check=True, capture_output=True)
        return (tmp_path / "out").read_bytes()
    return run


def assert_fails(outcome, out, message):
    assert outcome[:2] == (2, out) and message in outcome[2], outcome


def random_zip(rng):
    form = {"method": rng.choice([STORED, DEFLATED, DEFLATED, zipfile.ZIP_BZIP2]), "streamed": rng.random() < 0.6,
            "zip64": rng.random() < 0.3, "comment": rng.choice([b"", b"note\n", b"x" * 65535])}
    members = {}
    for index in range(rng.randrange(1, 6)):
        filler = rng.randbytes(rng.choice([0, 9, 70000])).hex()
        members[f"d/{index}.xml"] = f"<r><a>{rng.random()}</a><!--{filler}--></r>".encode()
        members[f"{index}.bin"] = rng.choice([b"", b"words", b"\1PK\7\x08PK\3\4PK\1\2P" * rng.randrange(9000)])
    return as_zip(members, **form)


def test_random_zips_give_what_zipfile_reads(read):
    rng = random.Random(1)
    for _ in range(30):
        data = random_zip(rng)
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            texts = {name: archive.read(name) for name in archive.namelist() if name.endswith(".xml")}
        expected = "".join(f"{name}:{text[6:text.index(b'</a>')].decode()}\n" for name, text in texts.items())
        assert read(data + rng.choice([b"", b"\n", b"\r\n", bytes(200000)])) == (0, expected, "")


def test_a_damaged_zip_is_an_error_or_gives_every_result(read):
    rng = random.Random(2)
    for _ in range(60):
        data = bytearray(as_zip(TWO, rng.choice([STORED, DEFLATED]), rng.random() < 0.5, rng.random() < 0.5))
        at = rng.randrange(4, len(data))
        if rng.random() < 0.3:
            assert read(bytes(data[:at]))[0] == 2
        else:
            data[at] ^= 1 << rng.randrange(8)
            status, out, _ = read(bytes(data), "-t", "//a")
            assert status == 2 or (status, out) == (0, "1\n2\n"), data


@pytest.mark.parametrize("form", [{}, {"zip64": True}, {"comment": b"note"}, {"streamed": True, "method": STORED}])
def test_two_zips_in_a_row_are_an_error(read, form):
    first = as_zip(TWO, **form)
    for second in [first, as_zip({"c.xml": b"<a>3</a>"}, **form), as_zip({})]:
        assert_fails(read(first + second), BOTH, "another zip archive follows")
    assert_fails(read(first[:first.index(b"PK\1\2")] + first), BOTH + BOTH, "lists 2 members, but 4")


def test_two_tars_or_7z_archives_in_a_row_are_an_error(read, made_by):
    for data in [as_tar(TWO)] + [made_by("7z a out.7z a.xml b.xml; mv out.7z out")] * read.from_file:
        assert read(data + b"\n") == (0, BOTH, "")
        assert_fails(read(data + data), BOTH, "another archive")


@pytest.mark.parametrize("zip64", [False, True])
def test_a_stored_and_streamed_zip_may_hold_another(read, zip64):
    inner = as_zip({"x.xml": b"<a>8</a>", "y.xml": b"<a>9</a>"}, STORED, True, zip64)
    outer = as_zip({"a.xml": TWO["a.xml"], "inner.zip": inner, "b.xml": TWO["b.xml"]}, STORED, True, zip64)
    status, out, messages = read(outer)
    assert (status, out) == (0, BOTH) and "inner.zip: an archive inside" in messages
    assert_fails(read(outer[:outer.index(inner) + len(inner)]), "a.xml:1\n", "does not end with its directory")


def test_the_end_record_must_count_the_members(read):
    data = as_zip(TWO)
    assert_fails(read(data[:-14] + struct.pack("<HH", 3, 3) + data[-10:]), BOTH, "counts 3 members")


def test_a_comment_may_hold_an_end_record(read):
    assert read(as_zip(TWO, comment=as_zip({}))) == (0, BOTH, "")


def test_a_zip_may_start_with_the_mark_of_a_split_archive(read):
    assert read(b"PK\7\x08" + as_zip(TWO)) == (0, BOTH, "")


@pytest.mark.parametrize("method_number", [8, 9])
def test_a_descriptor_may_lack_its_mark(read, method_number):
    data, directory = b"", b""
    for name, content in {"skipped.txt": b"text\n" * 9000, **TWO}.items():
        packer = zlib.compressobj(wbits=-15, strategy=zlib.Z_HUFFMAN_ONLY)  # without matches, it is Deflate64 too
        packed = packer.compress(content) + packer.flush()
        totals = struct.pack("<III", zlib.crc32(content), len(packed), len(content))
        method = struct.pack("<HHHI", 20, 8, method_number, 0)
        directory += b"PK\1\2\x14\0" + method + totals + struct.pack("<H12xI", len(name), len(data)) + name.encode()
        data += b"PK\3\4" + method + struct.pack("<12xH2x", len(name)) + name.encode() + packed + totals
    data += b"other bytes, as in an APK"
    data += directory + b"PK\5\6" + struct.pack("<4xHHII2x", 3, 3, len(directory), len(data))
    assert method_number == 9 or zipfile.ZipFile(io.BytesIO(data)).testzip() is None
    assert read(data) == (0, BOTH, "")


@pytest.mark.parametrize("method", ["Copy", "Deflate", "Deflate64", "BZip2", "LZMA", "PPMd", "xz"])
def test_each_zip_method_is_read(read, made_by, method):
    data = made_by(f"seq -f '<a>%g</a>' 20000 > n.xml; 7z a -mm={method} out.zip a.xml n.xml; mv out.zip out")
    assert read(data, "sum(//a)") == (0, "1\n200010000\n", "")


def test_deflate64_by_7z_may_reach_back_64_kib_and_its_damage_is_an_error(read, made_by, tmp_path):
    rng = random.Random(3)
    words = rng.randbytes(30000).hex()
    text = "".join(words[rng.randrange(2000):] for _ in range(12))
    (tmp_path / "far.xml").write_text(f"<a>{text}</a>")
    data = made_by("7z a -mm=Deflate64 out.zip far.xml; mv out.zip out")
    assert len(data) < len(text) / 8  # which only distances of over 32 KiB allow
    assert read(data, "-t", "/a") == (0, text + "\n", "")
    for _ in range(10):
        at = rng.randrange(100, len(data) - 200)
        assert read(data[:at], "-c", "/a")[0] == 2
        assert read(data[:at] + bytes([data[at] ^ 1 << rng.randrange(8)]) + data[at + 1:], "-c", "/a")[0] == 2


def random_deflate64(rng):
    """An element, and one block with the fixed codes that gives it by matches of every length and distance."""
    content, bits = bytearray(), ["110"]

    def put(code, size, extra=0, extra_size=0):
        bits.append(f"{code:0{size}b}" + f"{extra:016b}"[::-1][:extra_size])

    def put_text(text):
        content.extend(text)
        for byte in text:
            put(0x30 + byte, 8)

    put_text(b"<a>" + rng.randbytes(33000).hex().encode())
    for code in rng.sample(range(32), 32) * 2:
        size = max(code // 2 - 1, 0)
        extra = rng.choice([0, rng.randrange(1 << size), (1 << size) - 1])
        length = rng.choice([3, 258, 259, 65538, rng.randrange(3, 65539)])
        put(0xc5, 8, length - 3, 16)
        put(code, 5, extra, size)
        distance = 1 + extra + (code if code < 4 else (2 + code % 2) << size)
        content.extend((content[-distance:] * (length // distance + 1))[:length])
        put_text(rng.randbytes(20).hex().encode())
    put_text(b"</a>")
    stream = "".join(bits) + "0" * 7
    return bytes(content), int(stream[::-1], 2).to_bytes((len(stream) + 7) // 8, "little")


def test_the_longest_matches_of_deflate64_give_what_unzip_reads(read, made_by, tmp_path):
    content, packed = random_deflate64(random.Random(4))
    fields = struct.pack("<HHH4xIIIH2x", 21, 0, 9, zlib.crc32(content), len(packed), len(content), 5)
    data = b"PK\3\4" + fields + b"a.xml" + packed
    directory = b"PK\1\2\x15\0" + fields + bytes(14) + b"a.xml"
    data += directory + b"PK\5\6" + struct.pack("<4xHHII2x", 1, 1, len(directory), len(data))
    (tmp_path / "long.zip").write_bytes(data)
    assert made_by("unzip -p long.zip > out") == content
    assert read(data, "/a") == (0, content.decode() + "\n", "")


@pytest.mark.parametrize("streamed", [False, True])
def test_a_link_in_a_zip_is_not_read_but_a_file_that_holds_a_path_is(read, streamed):
    members = {"link.xml": b"a.xml", **TWO}
    assert read(as_zip(members, streamed=streamed, links=["link.xml"])) == (0, BOTH, "")
    assert_fails(read(as_zip(members, streamed=streamed)), BOTH, "link.xml:1:")
    with_markup = as_zip({"link.xml": b"<a>0</a>", **TWO}, streamed=streamed, links=["link.xml"])
    assert read(with_markup)[0] == (0 if read.from_file else 2)


def test_names_are_read_as_cp437_unless_they_are_utf8(read):
    data = as_zip({"#" * 128: TWO["a.xml"]})
    for name, encoding in [(bytes(range(128, 256)), "cp437"), ("é".encode() * 64, "utf-8")]:
        assert read(data.replace(b"#" * 128, name)) == (0, name.decode(encoding) + ":1\n", "")


def test_accents_in_names_are_composed(read):
    data = as_zip({"e\u0301.xml": TWO["a.xml"], "漢.xml": TWO["b.xml"]})
    assert read(data) == (0, "\u00e9.xml:1\n漢.xml:2\n", "")


def test_an_lzma_member_may_be_empty(read):
    assert read(as_zip({"empty.xml": b"", **TWO}, zipfile.ZIP_LZMA)) == (0, BOTH, "")


def test_a_member_in_an_unsupported_format_gets_a_notice(read):
    alone = lzma.compress(b"<a>3</a>", lzma.FORMAT_ALONE)
    others = {"c.xml.lzma": alone, "d": alone, "e.xml.lz4": b"\x04\x22\x4d\x18", "f.xml.br": b"\x0b"}
    for pack in [as_zip, as_tar]:
        status, out, messages = read(pack({**others, **TWO}))
        assert (status, out) == (0, BOTH)
        for name, kind in zip(others, ["LZMA", "LZMA", "LZ4", "Brotli"]):
            assert f"{name}: a member in the {kind} format is not read" in messages


@pytest.mark.parametrize("name", ["BZh.xml", "BZh91AY&SY.xml"])
def test_a_tar_may_start_as_bzip2_does(read, name):
    assert read(as_tar({name: TWO["a.xml"]})) == (0, name + ":1\n", "")


@pytest.mark.parametrize("options", ["--format=v7", "--label=backup", "--format=pax --label=backup", "-zV backup"])
def test_old_and_labelled_tars_are_read(read, made_by, options):
    assert read(made_by(f"tar {options} -cf out a.xml b.xml")) == (0, BOTH, "")


def test_zstd_may_start_with_any_skippable_frame(read, made_by):
    frame = made_by("zstd a.xml -o out")
    for kind in range(16):
        assert read(struct.pack("<II", 0x184D2A50 + kind, 2) + b"<>" + frame, "-t", "//a") == (0, "1\n", "")


def test_white_space_may_follow_a_compressed_stream(read, made_by):
    streams = [pack(TWO["a.xml"]) for pack in [gzip.compress, bz2.compress, lzma.compress]]
    for stream in [*streams, made_by("zstd a.xml -o out")]:
        assert read(stream + b"\r\n" + stream + b" \t\n\0", "-t", "//a") == (0, "1\n1\n", "")
        assert_fails(read(stream + b"\njunk", "-t", "//a"), "1\n", "trailing garbage")


def test_a_missing_dictionary_or_password_is_named(read, made_by):
    data = made_by("seq -f '<a>%g</a>' 9000 > n; zstd --train -B512 --maxdict=2000 n -o d; zstd -D d a.xml -o out")
    assert_fails(read(data), "", "needs a dictionary")
    assert_fails(read(bytes.fromhex("d0cf11e0a1b11ae1") + bytes(2000)), "", "password-protected")
