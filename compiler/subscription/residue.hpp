// What is left of a condition or a result when each part that needs a document has become a column.
//
//   xs:date($x/@d) < xs:date($y/e[1])     xs:date($0) < xs:date($1), with the columns $x/@d and $y/e[1]
#pragma once

#include "compiler/subscription/dependencies.hpp"
#include "compiler/subscription/sides.hpp"

namespace xsift::compiler {

// Adds a side for each path over a whole window. Throws QueryError.
JoinPlan::Residue residue_of(const Expr& expr, bool is_result, Sides& sides);

inline bool is_over_window(const Expr& expr) { return expr.free.empty() && is_per_document(expr); }
// Whether a FLWR needs the trees of the nodes that it binds.
bool follows_own_variables(const Expr& flwr);
// Throws QueryError if it uses one type's window and nothing else.
void refuse_whole_window(const Expr& expr);

}  // namespace xsift::compiler
