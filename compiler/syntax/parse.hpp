// Query text to a syntax tree. Only the grammar is checked here; names and types are checked by resolve().
#pragma once

#include <string_view>

#include "compiler/syntax/ast.hpp"

namespace xsift::compiler {

enum class Syntax : std::uint8_t { guess, xpath, rpeq };

// The guess: a query that starts with "root." is a regular path expression.
bool is_rpeq(std::string_view query);

// Throws QueryError.
Ast parse(std::string_view query, Syntax syntax = Syntax::guess);

// The two grammars that parse() chooses between. Both take valid UTF-8 only.
namespace grammar {
Ast parse_xpath(std::string_view query);
Ast parse_rpeq(std::string_view query);
}  // namespace grammar

}  // namespace xsift::compiler
