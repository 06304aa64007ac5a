// Splits a query with FLWR in it between the network and the tree evaluator.
//
// A FLWR over a path is evaluated at each node of that path (stream_flwr.hpp), also inside constructors and
// sequences. Aggregates and groups are gathered as the input goes by (gather.hpp). If anything else reads the
// input, a PR evaluates the whole query at the root node.
#pragma once

#include <string>

#include "compiler/ir/plan.hpp"

namespace xsift::compiler {

// `query` is resolved, but not yet simplified.
CompiledQuery plan_flwr(Expr query, std::string text);

// Turns joins into look-ups, in a simplified expression.
void hash_joins(Expr& expr);

// Appends the operands of `and`, at any depth.
void find_conjuncts(Expr& condition, std::vector<Expr*>& found);

// Simplifies the expression and hashes its joins.
Expr optimised(Expr expr);
// Does the same, in place, to the functions and variables of the query's prolog.
void optimise_definitions(const Expr& query);

}  // namespace xsift::compiler
