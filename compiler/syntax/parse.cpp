#include "compiler/syntax/parse.hpp"

#include "base/unicode.hpp"
#include "compiler/syntax/query_characters.hpp"
#include "xsift/error.hpp"

namespace xsift::compiler {

bool is_rpeq(std::string_view query) {
  const std::size_t start = query.find_first_not_of(grammar::kBlanks);
  return start != std::string_view::npos && query.substr(start).starts_with("root.");
}

Ast parse(std::string_view query, Syntax syntax) {
  constexpr std::size_t kMaxLength = std::size_t{1} << 20U;
  if (query.size() > kMaxLength) throw QueryError("the query is longer than the limit of 1 MiB", kMaxLength);
  if (const std::size_t at = find_invalid_utf8(query); at != std::string_view::npos) {
    throw QueryError("found a byte that is not valid UTF-8; write the query in UTF-8", at);
  }
  const bool rpeq = syntax == Syntax::guess ? is_rpeq(query) : syntax == Syntax::rpeq;
  return rpeq ? grammar::parse_rpeq(query) : grammar::parse_xpath(query);
}

}  // namespace xsift::compiler
