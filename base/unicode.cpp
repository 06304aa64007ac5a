#include "base/unicode.hpp"

#include <algorithm>

namespace xsift {

std::size_t unprefixed_name_size(std::string_view text, char32_t stop) {
  for (std::size_t size = 0;;) {
    const auto [code, bytes] = first_character(text.substr(size));
    if (code == ':' || code == stop || !(size == 0 ? is_name_start(code) : is_name_character(code)))
      return size;
    size += bytes;
  }
}

bool is_qualified_name(std::string_view name) {
  const std::size_t colon = name.find(':');
  return colon == std::string_view::npos ||
         (colon > 0 && colon == name.rfind(':') && colon + 1 < name.size() &&
          is_name_start(decode_utf8(&name[colon + 1])));
}

void append_utf8(std::string& out, char32_t code) {
  const std::size_t size = utf8_size(code);
  std::size_t shift = 6 * (size - 1);
  out += static_cast<char>(size == 1 ? code : (0xFF00U >> size) | (code >> shift));
  while (shift > 0) {
    shift -= 6;
    out += static_cast<char>(0x80U | ((code >> shift) & 0x3FU));
  }
}

std::size_t plain_prefix(std::string_view bytes) {
  for (std::size_t at = 0;;) {
    const auto [code, size] = first_character(bytes.substr(at));
    if (!is_xml_character(code) || code == '\r') return at;
    at += size;
  }
}

std::size_t find_invalid_utf8(std::string_view bytes) {
  for (std::size_t at = 0; at < bytes.size();) {
    const std::size_t size = first_character(bytes.substr(at)).size;
    if (size == 0) return at;
    at += size;
  }
  return std::string_view::npos;
}

std::size_t count_characters(std::string_view text) {
  return text.size() - static_cast<std::size_t>(std::ranges::count_if(text, is_continuation));
}

std::string shortened(std::string_view text, std::size_t most, std::string_view ellipsis) {
  if (text.size() <= most) return std::string(text);
  while (most > 0 && is_continuation(text[most])) --most;
  return std::string(text.substr(0, most)).append(ellipsis);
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
  std::string shown = shortened(text, 60, "...");
  std::replace_if(shown.begin(), shown.end(), is_space, ' ');
  return shown;
}

bool equals_ignoring_case(std::string_view text, std::string_view lower) {
  return std::equal(text.begin(), text.end(), lower.begin(), lower.end(),
                    [](char a, char b) { return (a >= 'A' && a <= 'Z' ? a - 'A' + 'a' : a) == b; });
}

}  // namespace xsift
