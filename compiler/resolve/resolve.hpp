// Gives the names in a syntax tree their meaning, and makes every conversion explicit.
//
//   a[2]                child::a[position() = 2]
//   contains(b, $x)     contains(string(child::b), 'the value of x')
#pragma once

#include "compiler/ir/expr.hpp"
#include "compiler/ir/options.hpp"

namespace xsift::compiler {

// Throws QueryError for an unknown function, variable or prefix, and for an operand of the wrong type.
Expr resolve(const Ast& ast, const CompileOptions& options);
// The same for a table's column, which alone may call current() and row-number().
Expr resolve_column(const Ast& ast, const CompileOptions& options);

}  // namespace xsift::compiler
