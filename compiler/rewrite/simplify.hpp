// Rewrites a query into the few forms that translate() knows, without changing its meaning or its size by
// more than a constant factor.
//
//   //a             descendant::a
//   b/c = 'x'       boolean(b/c[. = 'x'])
//   (a|b)[c]        (a|b)/self::node()[c]
#pragma once

#include "compiler/ir/expr.hpp"

namespace xsift::compiler {

// A query is evaluated at the root node, at position 1 of 1.
Expr simplify(Expr query);

}  // namespace xsift::compiler
