#include "base/unicode.hpp"

#include <algorithm>

namespace xsift::inline base {
namespace {

std::size_t encoded_size(char32_t code) {
  if (code < 0x80) return 1;
  if (code < 0x800) return 2;
  return code < 0x10000 ? 3 : 4;
}

}  // namespace

bool is_qualified_name(std::string_view name) {
  const std::size_t colon = name.find(':');
  return colon == std::string_view::npos ||
         (colon > 0 && colon == name.rfind(':') && colon + 1 < name.size() &&
          is_name_start(decode_utf8(&name[colon + 1])));
}

void append_utf8(std::string& out, char32_t code) {
  const std::size_t size = encoded_size(code);
  std::size_t shift = 6 * (size - 1);
  out += static_cast<char>(size == 1 ? code : (0xFF00U >> size) | (code >> shift));
  while (shift > 0) {
    shift -= 6;
    out += static_cast<char>(0x80U | ((code >> shift) & 0x3FU));
  }
}

std::size_t plain_prefix(std::string_view bytes) {
  std::size_t at = 0;
  while (at < bytes.size()) {
    const std::size_t size = sequence_size(bytes[at]);
    if (size > bytes.size() - at) break;
    const std::string_view tail = bytes.substr(at + 1, size - 1);
    if (!std::all_of(tail.begin(), tail.end(), is_continuation)) break;
    const char32_t code = decode_utf8(&bytes[at]);
    if (encoded_size(code) != size || !is_xml_character(code) || code == '\r') break;
    at += size;
  }
  return at;
}

std::string hexadecimal(std::uint32_t value, std::size_t least_digits) {
  constexpr std::string_view kDigits = "0123456789ABCDEF";
  std::string digits;
  for (; value != 0 || digits.size() < least_digits; value /= 16) digits.insert(0, 1, kDigits[value % 16]);
  return digits;
}

std::string describe_character(char32_t code) {
  if (code == ' ') return "a space";
  if (code == '\n') return "a line end";
  if (code == '\'') return "\"'\"";
  if (code > ' ' && code < 0x7F) return {'\'', static_cast<char>(code), '\''};
  return "U+" + hexadecimal(code, 4);
}

std::string excerpt(std::string_view text) {
  std::string shown(whole_characters(text, 60));
  std::replace_if(shown.begin(), shown.end(), is_space, ' ');
  return shown.size() < text.size() ? shown + "..." : shown;
}

bool equals_ignoring_case(std::string_view text, std::string_view lower) {
  return std::equal(text.begin(), text.end(), lower.begin(), lower.end(),
                    [](char a, char b) { return (a >= 'A' && a <= 'Z' ? a - 'A' + 'a' : a) == b; });
}

}  // namespace xsift::inline base
