#include "input/source/detect_packing.hpp"

#include <algorithm>
#include <array>
#include <initializer_list>
#include <string>

namespace xsift::input {
namespace {

using namespace std::string_view_literals;

struct Magic {
  std::string_view bytes;
  Packing packing;
};

constexpr std::array kMagics{
    Magic{"\x1f\x8b", Packing::compressed},
    Magic{"\xfd\x37zXZ\0"sv, Packing::compressed},
    Magic{"\x28\xb5\x2f\xfd", Packing::compressed},
    Magic{"PK\3\4", Packing::zip},
    Magic{"PK\5\6", Packing::zip},
    Magic{"PK\7\x08", Packing::zip},
    Magic{"7z\xbc\xaf\x27\x1c", Packing::seven_zip},
};

struct UnsupportedPacking {
  std::string_view name;
  std::string_view magic;  // empty if the format has none
  std::string_view suffix;
};

constexpr std::array kUnsupportedPackings{
    UnsupportedPacking{"LZ4", "\x04\x22\x4d\x18", ".lz4"},
    UnsupportedPacking{"LZ4", "\x02\x21\x4c\x18", ".lz4"},
    UnsupportedPacking{"LZMA", "\x5d\0\0"sv, ".lzma"},
    UnsupportedPacking{"lzip", "LZIP\1", ".lz"},
    UnsupportedPacking{"lzop", "\x89LZO", ".lzo"},
    UnsupportedPacking{"Unix compress", "\x1f\x9d", ".z"},
    UnsupportedPacking{"Snappy", "\xff\x06\0\0sNaPpY"sv, ".snappy"},
    UnsupportedPacking{"Brotli", "", ".br"},
    UnsupportedPacking{"zlib", "", ".zz"},
    UnsupportedPacking{"RAR", "Rar!\x1a", ".rar"},
    UnsupportedPacking{"CAB", "MSCF\0"sv, ".cab"},
};

constexpr std::size_t kTarMagicAt = 257;
constexpr std::size_t kTarMagicEnd = kTarMagicAt + 8;
constexpr std::size_t kTarHeaderSize = 512;

// The checksum is all that marks a v7 header or a volume label. It is the sum of the header's bytes, with
// spaces for its own, in octal. Some old writers took the bytes as signed.
bool has_tar_checksum(std::string_view head) {
  constexpr std::size_t kFieldAt = 148;
  constexpr std::size_t kFieldSize = 8;
  if (head.size() < kTarHeaderSize) return false;
  std::string_view field = head.substr(kFieldAt, kFieldSize);
  field.remove_prefix(std::min(field.find_first_not_of(' '), field.size()));
  const std::string_view digits = field.substr(0, field.find_first_not_of("01234567"));
  if (digits.empty() || field.find_first_not_of(" \0"sv, digits.size()) != std::string_view::npos)
    return false;
  // No document in an 8-bit encoding has a NUL, and every header does.
  if (head.substr(0, kTarHeaderSize).find('\0') == std::string_view::npos) return false;
  int stated = 0;
  for (const char digit : digits) stated = stated * 8 + (digit - '0');
  int sum = 0;
  int high_bytes = 0;
  for (std::size_t at = 0; at < kTarHeaderSize; ++at) {
    const int byte =
        at >= kFieldAt && at < kFieldAt + kFieldSize ? ' ' : static_cast<unsigned char>(head[at]);
    sum += byte;
    high_bytes += byte >> 7;
  }
  return stated == sum || stated == sum - 256 * high_bytes;
}

std::string in_lower_case(std::string_view text) {
  std::string lower(text);
  for (char& byte : lower) {
    if (byte >= 'A' && byte <= 'Z') byte = static_cast<char>(byte - 'A' + 'a');
  }
  return lower;
}

// The start of the markup, as ASCII whatever the Unicode encoding.
std::string opening_of(std::string_view head) {
  std::string text = in_lower_case(head);
  std::erase(text, '\0');
  text.erase(0, text.find_first_not_of(" \t\r\n\xef\xbb\xbf\xfe\xff"));
  return text;
}

}  // namespace

std::optional<Packing> packing_of(std::string_view head, bool ended) {
  // A tar starts with a name, which may start as anything else does.
  if (has_tar_checksum(head)) return Packing::tar;
  const bool may_be_tar = !ended && head.size() < kTarHeaderSize;
  if (head.starts_with("BZh")) {
    // The mark of a block, or that of the end of an empty stream, follows the level.
    const std::string_view mark = head.substr(std::min<std::size_t>(head.size(), 4), 6);
    if (may_be_tar && mark != "1AY&SY" && mark != "\x17rE8P\x90") return std::nullopt;
    return Packing::compressed;
  }
  // zstd has sixteen kinds of skippable frame.
  if (head.size() >= 4 && little_endian(head, 0, 4) >> 4U == 0x184d2a5) return Packing::compressed;
  for (const Magic& magic : kMagics) {
    if (head.starts_with(magic.bytes)) return magic.packing;
  }
  if (head.size() >= kTarMagicEnd) {
    // Both forms of the mark hold a NUL, so a document with the word "mustard" here is not taken for a tar.
    const std::string_view mark = head.substr(kTarMagicAt);
    if (mark.starts_with("ustar\0"sv) || mark.starts_with("ustar  \0"sv)) return Packing::tar;
    if (head.find('\0') == std::string_view::npos) return Packing::none;
  }
  // No format's magic bytes hold a `<`, so this also waits for magic bytes that are incomplete.
  if (may_be_tar && head.find('<') == std::string_view::npos) return std::nullopt;
  return Packing::none;
}

std::string_view unsupported_packing(std::string_view path, std::string_view head) {
  const std::string name = in_lower_case(path.substr(path.rfind('/') + 1));
  if (name.starts_with("._")) return {};
  for (const UnsupportedPacking& packing : kUnsupportedPackings) {
    if (name.ends_with(packing.suffix) || (!packing.magic.empty() && head.starts_with(packing.magic)))
      return packing.name;
  }
  return {};
}

bool is_xml_member(std::string_view path, std::string_view head) {
  const std::string whole_name = in_lower_case(path.substr(path.rfind('/') + 1));
  std::string_view name = whole_name;
  if (name.starts_with("._")) return false;  // the attributes that macOS keeps for the file of that name
  for (const std::string_view suffix : {".gz", ".bz2", ".xz", ".zst"}) {
    if (name.ends_with(suffix)) name.remove_suffix(suffix.size());
  }
  const std::string opening = opening_of(head);
  if (name.ends_with(".xml") || opening.starts_with("<?xml") || opening.starts_with("\x4c\x6f\xa7\x94")) {
    return !name.ends_with(".dtd") && !name.ends_with(".ent") && !name.ends_with(".mod");
  }
  for (const std::string_view suffix :
       {".html", ".htm", ".md", ".rst", ".txt", ".php", ".dtd", ".ent", ".mod"}) {
    if (name.ends_with(suffix)) return false;
  }
  if (name.starts_with("readme") || opening.starts_with("<!doctype html") || opening.starts_with("<html"))
    return false;
  if (opening.size() < 2 || opening[0] != '<') return false;
  const auto next = static_cast<unsigned char>(opening[1]);
  return next == '!' || next == '?' || next == '_' || (next >= 'a' && next <= 'z') || next >= 0x80;
}

}  // namespace xsift::input
