// The two grammars, without Spirit. Both take valid UTF-8 and throw QueryError.
#pragma once

#include <string_view>

#include "compiler/syntax/ast.hpp"

namespace xsift::compiler::grammar {

Ast parse_xpath(std::string_view query);
Ast parse_rpeq(std::string_view query);

}  // namespace xsift::compiler::grammar
