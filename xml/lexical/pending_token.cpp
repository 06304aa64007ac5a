#include "xml/lexical/pending_token.hpp"

#include <algorithm>
#include <utility>

namespace xsift::xml {

bool PendingToken::worth_reading(std::string_view token) {
  if (token.size() >= 2 * tried_) return true;
  if (wait_ == Wait::end_of_doctype) return doctype_.found_in(token);
  if (wait_ == Wait::end_of_comment || wait_ == Wait::end_of_instruction) {
    // The first "--" ends a comment, well or badly, as the byte after it decides.
    const bool comment = wait_ == Wait::end_of_comment;
    const std::size_t from = std::exchange(seen_, token.size()) - (comment ? 2 : 1);
    return token.find(comment ? "--" : "?>", from) != std::string_view::npos;
  }
  return may_end_in(token.substr(std::exchange(seen_, token.size())));
}

bool PendingToken::may_end_in(std::string_view fresh) {
  if (wait_ == Wait::any_byte) return true;
  if (wait_ == Wait::end_of_name) {
    return std::any_of(fresh.begin(), fresh.end(),
                       [](char c) { return byte_of(c) < 0x80 && !is_name_character(byte_of(c)); });
  }
  for (const char c : fresh) {
    if (c == '<' || (c == '>' && quote_ == '\0')) return true;
    if (c == quote_) {
      quote_ = '\0';
    } else if (quote_ == '\0' && (c == '"' || c == '\'')) {
      quote_ = c;
    }
  }
  return false;
}

}  // namespace xsift::xml
