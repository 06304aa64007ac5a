#include "compiler/syntax/query_characters.hpp"

#include <algorithm>

#include "base/unicode.hpp"

namespace xsift::compiler::grammar {

std::size_t name_length(std::string_view text, Dots dots) {
  return unprefixed_name_size(text, dots == Dots::end_name ? '.' : ':');
}

std::string describe_token(std::string_view text) {
  if (text.empty()) return "the end of the query";
  const Character first = first_character(text);
  if (first.code == '\'' || first.code == '"') return "a string";
  std::string code_point = "U+" + hexadecimal(first.code, 4);
  if (first.code <= ' ' || (first.code >= 0x7F && first.code <= 0xA0)) return code_point;

  constexpr std::size_t kLongest = 40;
  std::size_t length = name_length(text.substr(0, kLongest), Dots::end_name);
  if (is_digit(text[0])) length = std::min(text.find_first_not_of("0123456789"), kLongest);
  if (length != 0) return "'" + std::string(text.substr(0, length)) + "'";

  // Typographic quotes and dashes look like the ASCII ones, so their number is shown too.
  const std::string shown = "'" + std::string(text.substr(0, first.size)) + "'";
  return first.size == 1 ? shown : shown + " (" + code_point + ")";
}

}  // namespace xsift::compiler::grammar
