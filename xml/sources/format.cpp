#include "xml/sources/format.hpp"

#include <array>
#include <initializer_list>
#include <string>

namespace xsift::xml {
namespace {

using namespace std::string_view_literals;

struct Magic {
  std::string_view bytes;
  Packing packing;
};

constexpr std::array kMagics{
    Magic{"\x1f\x8b", Packing::compressed},
    Magic{"BZh", Packing::compressed},
    Magic{"\xfd\x37zXZ\0"sv, Packing::compressed},
    Magic{"\x28\xb5\x2f\xfd", Packing::compressed},
    Magic{"\x50\x2a\x4d\x18", Packing::compressed},  // the skippable frame with which pzstd starts
    Magic{"PK\3\4", Packing::zip},
    Magic{"PK\5\6", Packing::zip},
    Magic{"PK\7\x08", Packing::zip},
    Magic{"7z\xbc\xaf\x27\x1c", Packing::seven_zip},
};

constexpr std::size_t kTarMagicAt = 257;
constexpr std::size_t kTarMagicEnd = kTarMagicAt + 8;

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

std::optional<Packing> packing_of(std::string_view head) {
  for (const Magic& magic : kMagics) {
    if (head.starts_with(magic.bytes)) return magic.packing;
    if (magic.bytes.starts_with(head)) return std::nullopt;
  }
  if (head.size() < kTarMagicEnd) {
    if (head.find('<') == std::string_view::npos) return std::nullopt;
    return Packing::none;
  }
  // Both marks hold a NUL, so the mustard of a document is not taken for one.
  const std::string_view mark = head.substr(kTarMagicAt);
  return mark.starts_with("ustar\0"sv) || mark.starts_with("ustar  \0"sv) ? Packing::tar : Packing::none;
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

}  // namespace xsift::xml
