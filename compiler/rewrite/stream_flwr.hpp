// A FLWR that goes over the nodes of a path, as that path and what is evaluated at each of its nodes.
//
//   for $x in /a/b where $x/@k = 1 return <c>{$x/d}</c>     /a/b[@k = 1], and for $x in . return
//   <c>{$x/d}</c> for $x in //a return $x/b * $x/c                        //a, and b * c, which needs no
//   projection
//
// All expressions here are simplified.
#pragma once

#include <optional>

#include "compiler/ir/plan.hpp"

namespace xsift::compiler {

// Whether it, or anything inside it, looks at the input.
bool reads_input(const Expr& expr);

// Replaces each variable of this slot, at any depth, by the value.
void substitute(Expr& expr, std::uint32_t slot, const Expr& value);

// Replaces the variables of leading `let`s by their values where those depend on nothing, so that the rest
// can be taken apart. This alone may be called before simplify().
void inline_fixed_lets(Expr& expr);

// Whether each binding of these clauses can be dealt with alone, in its turn.
bool goes_one_by_one(std::span<const Expr> clauses);

// A FLWR that means the same, and whose first clause is a plain `for` over a path that the network can
// follow.
std::optional<Expr> led_by_path(const Expr& expr);

// Takes apart a FLWR from led_by_path() that goes one by one.
Feed feed_of(Expr flwr);

Expr make_variable(std::uint32_t slot, Type type, Type item, Span span);
Expr make_empty(Span span);

}  // namespace xsift::compiler
