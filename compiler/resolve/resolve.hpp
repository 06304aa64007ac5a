// Gives the names in a syntax tree their meaning, and makes every conversion explicit.
//
//   a[2]                child::a[position() = 2]
//   contains(b, $x)     contains(string(child::b), 'the value of x')
#pragma once

#include <span>
#include <utility>

#include "compiler/ir/expr.hpp"
#include "compiler/ir/options.hpp"

namespace xsift::compiler {

// Throws QueryError for an unknown function, variable or prefix, and for an operand of the wrong type.
// The operands are variables that the caller will bind, in the first slots.
Expr resolve(const Ast& ast, const CompileOptions& options,
             std::span<const std::pair<std::string, Type>> operands = {});

}  // namespace xsift::compiler
