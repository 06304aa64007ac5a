#include "input/archive/zip/records.hpp"

#include <isa-l/crc.h>

#include <algorithm>
#include <initializer_list>

#include "base/unicode.hpp"
#include "input/source/detect_packing.hpp"

namespace xsift::input {
namespace {

constexpr std::uint64_t kSeeZip64 = 0xffffffff;
constexpr std::uint64_t kZip64Field = 1;
constexpr std::uint64_t kUnicodePathField = 0x7075;
constexpr unsigned kHasDescriptorFlag = 1U << 3U;

constexpr std::u16string_view kUpperCp437 =
    u"ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐"
    u"└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u00a0";
static_assert(kUpperCp437.size() == 128);

std::string_view extra_field(std::string_view extra, std::uint64_t id) {
  while (extra.size() >= 4) {
    const std::string_view field = extra.substr(4, little_endian(extra, 2, 2));
    if (little_endian(extra, 0, 2) == id) return field;
    extra.remove_prefix(4 + field.size());
  }
  return {};
}

// The Zip64 field holds, in this order, those of the numbers that were too large for their own places.
void widen(std::string_view extra, std::initializer_list<std::uint64_t*> numbers) {
  std::string_view field = extra_field(extra, kZip64Field);
  for (std::uint64_t* const number : numbers) {
    if (*number != kSeeZip64 || field.size() < 8) continue;
    *number = little_endian(field, 0, 8);
    field.remove_prefix(8);
  }
}

ZipTotals totals_at(std::string_view record, std::size_t at) {
  return {.crc = static_cast<std::uint32_t>(little_endian(record, at, 4)),
          .packed_size = little_endian(record, at + 4, 4),
          .size = little_endian(record, at + 8, 4)};
}

// This is laxer than find_invalid_utf8(): a name with an encoded surrogate was still not meant as CP437.
bool is_shaped_as_utf8(std::string_view text) {
  std::size_t owed = 0;
  for (const char byte : text) {
    if (owed != 0 ? !is_continuation(byte) : byte_of(byte) >= 0x80 && sequence_size(byte) == 1) return false;
    owed = (owed != 0 ? owed : sequence_size(byte)) - 1;
  }
  return owed == 0;
}

std::string from_cp437(std::string_view name) {
  std::string text;
  for (const unsigned char byte : name) append_utf8(text, byte < 0x80 ? byte : kUpperCp437[byte - 0x80]);
  return text;
}

// A name without the flag is in CP437 by the standard, but tools on Unix write UTF-8 there.
std::string zip_path(std::string_view name, std::string_view extra, unsigned flags) {
  const std::string_view unicode = extra_field(extra, kUnicodePathField);
  if ((flags & kZipUtf8NameFlag) == 0 && unicode.size() > 5 &&
      little_endian(unicode, 1, 4) ==
          crc32_gzip_refl(0, reinterpret_cast<const unsigned char*>(name.data()), name.size())) {
    name = unicode.substr(5);
  }
  std::string path = is_shaped_as_utf8(name) ? std::string(name) : from_cp437(name);
  // Some tools on Windows write its own separator.
  if (path.find('/') == std::string::npos) std::replace(path.begin(), path.end(), '\\', '/');
  return path;
}

void pass_zip_bytes(ZipCursor& cursor, std::uint64_t size) {
  while (size != 0) size -= cursor.take(std::min<std::uint64_t>(size, 0xffff)).size();
}

}  // namespace

bool starts_zip_record(std::string_view bytes) {
  const std::string_view mark = bytes.substr(0, 4);
  return mark == kZipHeaderMark || mark == kZipEntryMark || mark == kZip64EndMark || mark == kZipEndMark;
}

ZipHeader read_zip_header(ZipCursor& cursor) {
  const std::string_view fixed = cursor.take(30);
  ZipHeader header;
  header.flags = static_cast<std::uint16_t>(little_endian(fixed, 6, 2));
  header.method = static_cast<std::uint16_t>(little_endian(fixed, 8, 2));
  ZipTotals totals = totals_at(fixed, 14);
  const std::size_t name_size = little_endian(fixed, 26, 2);
  const std::string_view rest = cursor.take(name_size + little_endian(fixed, 28, 2));
  const std::string_view extra = rest.substr(name_size);
  header.path = zip_path(rest.substr(0, name_size), extra, header.flags);
  widen(extra, {&totals.size, &totals.packed_size});
  if ((header.flags & kHasDescriptorFlag) == 0) header.totals = totals;
  return header;
}

ZipEntry read_zip_entry(ZipCursor& cursor) {
  const std::string_view fixed = cursor.take(46);
  ZipEntry entry{.offset = little_endian(fixed, 42, 4), .totals = totals_at(fixed, 16)};
  const bool from_unix = fixed[5] == 3;
  const std::uint64_t unix_type = from_unix ? little_endian(fixed, 40, 2) >> 12U : 0;
  const bool dos_folder = fixed[5] == 0 && (little_endian(fixed, 38, 1) & 0x10U) != 0;
  if (unix_type == 012) entry.kind = ZipEntry::Kind::link;
  if ((unix_type == 004 || dos_folder) && entry.totals.size == 0) entry.kind = ZipEntry::Kind::folder;
  const std::size_t name_size = little_endian(fixed, 28, 2);
  const std::size_t extra_size = little_endian(fixed, 30, 2);
  const std::string_view rest = cursor.take(name_size + extra_size + little_endian(fixed, 32, 2));
  widen(rest.substr(name_size, extra_size), {&entry.totals.size, &entry.totals.packed_size, &entry.offset});
  return entry;
}

std::optional<ZipEnd> read_zip_end(ZipCursor& cursor) {
  std::optional<ZipEnd> end;
  if (cursor.look(4).starts_with(kZip64EndMark)) {
    const std::string_view fixed = cursor.take(56);
    end = ZipEnd{little_endian(fixed, 32, 8), little_endian(fixed, 40, 8), little_endian(fixed, 48, 8)};
    // The size that the record states leaves out its first 12 bytes.
    pass_zip_bytes(cursor, std::max<std::uint64_t>(little_endian(fixed, 4, 8), 44) - 44);
    if (!cursor.take(kZip64LocatorSize).starts_with(kZip64LocatorMark)) return std::nullopt;
  }
  if (!cursor.look(4).starts_with(kZipEndMark)) return std::nullopt;
  const std::string_view fixed = cursor.take(kZipEndSize);
  if (!end)
    end = ZipEnd{little_endian(fixed, 10, 2), little_endian(fixed, 12, 4), little_endian(fixed, 16, 4)};
  pass_zip_bytes(cursor, little_endian(fixed, 20, 2));
  return end;
}

ZipTotals read_zip_descriptor(ZipCursor& cursor, std::uint64_t packed_size) {
  if (cursor.look(4).starts_with(kZipDescriptorMark)) cursor.advance(4);
  const std::string_view narrow = cursor.take(12);
  ZipTotals totals = totals_at(narrow, 0);
  // Writers disagree on when the sizes take eight bytes, so the bytes decide. Those of an empty member read
  // the same both ways, and then what follows decides.
  if (little_endian(narrow, 4, 8) == packed_size && !starts_zip_record(cursor.look(4))) {
    totals.packed_size = packed_size;
    totals.size = little_endian(cursor.take(8), 0, 8);
  }
  return totals;
}

}  // namespace xsift::input
