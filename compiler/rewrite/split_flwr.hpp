// Splits a query with FLWR in it between the network and the tree evaluator.
//
//   for $x in /a/b where $x/@k = 1 return <c>{$x/d}</c>
//
// The network follows /a/b[@k = 1], and a PR evaluates `for $x in . return <c>{$x/d}</c>` at each of its
// nodes. With `order by`, or with no leading `for` over a path, the one context is the root node.
#pragma once

#include <string>

#include "compiler/ir/plan.hpp"

namespace xsift::compiler {

// `query` is resolved, but not yet simplified.
CompiledQuery plan_flwr(Expr query, std::string text);

// Turns joins on equal values into look-ups, in a simplified expression.
void hash_joins(Expr& expr);

// Appends the operands of `and`, at any depth.
void find_conjuncts(Expr& condition, std::vector<Expr*>& found);

// Simplifies the expression and hashes its joins.
Expr optimised(Expr expr);
// Does the same, in place, to the functions and variables of the query's prolog.
void optimise_definitions(const Expr& query);

}  // namespace xsift::compiler
