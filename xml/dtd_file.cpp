#include "xml/dtd_file.hpp"

#include <algorithm>
#include <array>

#include "xml/prolog.hpp"

namespace xsift::xml {
namespace {

using namespace std::string_view_literals;

// A lone surrogate or byte comes out as something that is no XML character.
std::string dtd_from_utf16(std::string_view bytes, bool big_endian) {
  const auto unit = [&](std::size_t at) -> char32_t {
    if (at + 1 >= bytes.size()) return 0xFFFF;
    return 256U * byte_of(bytes[big_endian ? at : at + 1]) + byte_of(bytes[big_endian ? at + 1 : at]);
  };
  std::string text;
  for (std::size_t at = 0; at < bytes.size(); at += 2) {
    char32_t code = unit(at);
    if ((code & 0xFC00U) == 0xD800 && (unit(at + 2) & 0xFC00U) == 0xDC00) {
      at += 2;
      code = 0x10000 + ((code & 0x3FFU) << 10U) + (unit(at) & 0x3FFU);
    }
    append_utf8(text, code);
  }
  return text;
}

std::string with_line_feeds(std::string_view text) {
  std::string out;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '\n' && i > 0 && text[i - 1] == '\r') continue;
    out += text[i] == '\r' ? '\n' : text[i];
  }
  return out;
}

std::string_view encoding_in_text_declaration(std::string_view text) {
  if (!starts_with_declaration(text)) return {};
  const auto high = std::find_if(text.begin(), text.end(), [](char c) { return byte_of(c) >= 0x80; });
  Reader reader = Reader::of_whole({text.begin() + "<?xml"sv.size(), high});
  return read_text_declaration(reader);
}

bool names_latin1(std::string_view name) {
  constexpr std::array kNames{"iso-8859-1"sv, "iso_8859-1"sv, "iso8859-1"sv, "latin1"sv, "latin-1"sv, "l1"sv};
  return std::any_of(kNames.begin(), kNames.end(),
                     [name](std::string_view known) { return equals_ignoring_case(name, known); });
}

}  // namespace

void decode_dtd_file(std::string_view bytes, std::string& text) {
  constexpr std::string_view kMark = "\xEF\xBB\xBF";
  const bool big_endian = bytes.starts_with("\xFE\xFF") || bytes.starts_with('\0');
  const bool wide = big_endian || bytes.starts_with("\xFF\xFE") || (bytes.size() > 1 && bytes[1] == '\0');
  text = wide ? with_line_feeds(dtd_from_utf16(bytes, big_endian)) : with_line_feeds(bytes);
  const bool marked = text.starts_with(kMark);
  if (marked) text.erase(0, kMark.size());

  if (!wide && !marked && std::any_of(text.begin(), text.end(), [](char c) { return byte_of(c) >= 0x80; })) {
    const std::string_view name = encoding_in_text_declaration(text);
    const std::size_t plain = plain_prefix(text);
    if (name.empty() ? byte_of(text[plain]) >= 0x80 : names_latin1(name)) {
      std::string widened;
      for (const char c : text) append_utf8(widened, byte_of(c));
      text = std::move(widened);
    } else if (!name.empty() && !equals_ignoring_case(name.substr(0, 3), "utf")) {
      throw Fault(name.data(),
                  "the encoding '" + excerpt(name) + "' is not supported here; convert it to UTF-8");
    }
  }
  if (const std::size_t plain = plain_prefix(text); plain < text.size()) {
    throw Fault(text.data() + plain, "found a control character, or a byte that is invalid in its encoding");
  }
}

}  // namespace xsift::xml
