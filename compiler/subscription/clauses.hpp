// The outer clauses of a resolved subscription, with each `let` put in its place.
//
//   for $x in docType("a")//b let $c := $x/c return count($c)
//
// has one `for`, no condition, and the result count($x/c).
#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "compiler/ir/expr.hpp"
#include "compiler/rewrite/stream_flwr.hpp"

namespace xsift::compiler {

struct Clauses {
  std::vector<Expr> fors;
  std::vector<Expr> conditions;
  Expr result;

  // Adds each operand of `and` by itself.
  void add_condition(Expr condition);
};

// Those of the outer FLWR, and of those that it returns directly. `written` is the query's body, which tells
// them from the loops that the resolver makes. Throws QueryError.
Clauses clauses_of(Expr query, const Ast& written);

using SlotMap = std::map<std::uint32_t, std::uint32_t>;

// Gives the free variables their slots from `slots`, and numbers the others from `next` on as they are bound.
// So equal expressions get equal keys, and two copies of one expression share no slot.
Expr renumbered(Expr expr, SlotMap slots, std::uint32_t next);

}  // namespace xsift::compiler
