#include "compiler/syntax/query_characters.hpp"

#include <algorithm>

#include "base/unicode.hpp"

namespace xsift::compiler::grammar {

std::size_t name_length(std::string_view text, Dots dots) {
  return unprefixed_name_size(text, dots == Dots::end_name ? '.' : ':');
}

std::size_t qualified_name_length(std::string_view text) {
  const std::size_t first = name_length(text, Dots::in_name);
  if (first == 0 || !text.substr(first).starts_with(':')) return first;
  const std::size_t second = name_length(text.substr(first + 1), Dots::in_name);
  return second == 0 ? first : first + 1 + second;
}

std::size_t braced_uri_length(std::string_view text) {
  if (!text.starts_with("Q{")) return 0;
  const std::size_t close = text.find_first_of("{}", 2);
  return close != std::string_view::npos && text[close] == '}' ? close + 1 : 0;
}

std::size_t expanded_name_length(std::string_view text) {
  const std::size_t uri = braced_uri_length(text);
  if (uri == 0) return qualified_name_length(text);
  const std::size_t local = name_length(text.substr(uri), Dots::in_name);
  return local == 0 ? qualified_name_length(text) : uri + local;
}

std::string collapse_blanks(std::string_view text) {
  std::string result;
  for (const char c : text) {
    if (!is_space(c)) {
      result += c;
    } else if (!result.empty() && result.back() != ' ') {
      result += ' ';
    }
  }
  if (result.ends_with(' ')) result.pop_back();
  return result;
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
