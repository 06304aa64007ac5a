#include "compiler/syntax/query_characters.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace xsift::compiler::grammar {
namespace {

struct Character {
  char32_t code = 0;
  std::size_t bytes = 0;  // 0 if the text is empty or starts with invalid UTF-8
};

Character first_character(std::string_view text) {
  if (text.empty()) return {};
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return {lead, 1};
  if (lead < 0xC2 || lead > 0xF4) return {};
  std::size_t bytes = 2;
  if (lead >= 0xE0) bytes = lead >= 0xF0 ? 4 : 3;
  if (text.size() < bytes) return {};
  char32_t code = lead & (0x7FU >> bytes);
  for (const char byte : text.substr(1, bytes - 1)) {
    const auto next = static_cast<unsigned char>(byte);
    if ((next & 0xC0U) != 0x80) return {};
    code = (code << 6U) | (next & 0x3FU);
  }
  constexpr std::array<char32_t, 5> kLeast = {0, 0, 0x80, 0x800, 0x10000};
  if (code < kLeast[bytes] || code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF)) return {};
  return {code, bytes};
}

bool is_digit(char32_t c) { return c >= '0' && c <= '9'; }

// Productions 4 and 4a of XML 1.0 (fifth edition), without the colon.
bool starts_name(char32_t c) {
  if (c < 0x80) return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
  static constexpr std::array<std::pair<char32_t, char32_t>, 12> kRanges = {{
      {0xC0, 0xD6},
      {0xD8, 0xF6},
      {0xF8, 0x2FF},
      {0x370, 0x37D},
      {0x37F, 0x1FFF},
      {0x200C, 0x200D},
      {0x2070, 0x218F},
      {0x2C00, 0x2FEF},
      {0x3001, 0xD7FF},
      {0xF900, 0xFDCF},
      {0xFDF0, 0xFFFD},
      {0x10000, 0xEFFFF},
  }};
  return std::ranges::any_of(kRanges,
                             [c](const auto& range) { return c >= range.first && c <= range.second; });
}

bool continues_name(char32_t c, Dots dots) {
  if (c == '.') return dots == Dots::in_name;
  return starts_name(c) || is_digit(c) || c == '-' || c == 0xB7 || (c >= 0x300 && c <= 0x36F) ||
         c == 0x203F || c == 0x2040;
}

std::string code_point_name(char32_t code) {
  std::string digits;
  for (; code != 0 || digits.size() < 4; code >>= 4U) digits.insert(0, 1, "0123456789ABCDEF"[code & 0xFU]);
  return "U+" + digits;
}

}  // namespace

std::size_t find_invalid_utf8(std::string_view text) {
  for (std::size_t at = 0; at < text.size();) {
    const std::size_t bytes = first_character(text.substr(at)).bytes;
    if (bytes == 0) return at;
    at += bytes;
  }
  return std::string_view::npos;
}

std::size_t name_length(std::string_view text, Dots dots) {
  std::size_t length = 0;
  Character next = first_character(text);
  if (!starts_name(next.code)) return 0;
  while (continues_name(next.code, dots)) {
    length += next.bytes;
    next = first_character(text.substr(length));
  }
  return length;
}

std::string describe_token(std::string_view text) {
  if (text.empty()) return "the end of the query";
  const Character first = first_character(text);
  if (first.code == '\'' || first.code == '"') return "a string";
  if (first.code <= ' ' || (first.code >= 0x7F && first.code <= 0xA0)) return code_point_name(first.code);

  constexpr std::size_t kLongest = 40;
  std::size_t length = name_length(text.substr(0, kLongest), Dots::end_name);
  if (is_digit(first.code)) length = std::min(text.find_first_not_of("0123456789"), kLongest);
  if (length != 0) return "'" + std::string(text.substr(0, length)) + "'";

  // Typographic quotes and dashes look like the ASCII ones, so their number is shown too.
  const std::string shown = "'" + std::string(text.substr(0, first.bytes)) + "'";
  return first.bytes == 1 ? shown : shown + " (" + code_point_name(first.code) + ")";
}

}  // namespace xsift::compiler::grammar
