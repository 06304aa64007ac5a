// The static types of expressions, and the makers that work them out.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "compiler/ir/expr.hpp"

namespace xsift::compiler {

// The type of items that covers both.
Type either_item(Type a, Type b);
// The type of the items' values, with that of a node as a plain string.
Type plain_item(Type item);
// As a message names it.
std::string type_name(const Expr& expr);

// Whether it is a min, max or avg, which counts as a number but may give text or no value.
bool may_be_absent(const Expr& expr);
// Whether it gives nothing but string literals, directly or through variables.
bool is_written_text(const Expr& expr);

// With the conversion to one boolean, number or string that XPath 1.0 implies made explicit.
Expr converted(Expr expr, Type type);
// Converts a sequence that has only nodes of the input to the node-set that a path needs. Anything else stays
// as it is.
Expr as_node_set(Expr expr);

template <typename... More>
std::vector<Expr> list_of(More... exprs) {
  std::vector<Expr> list;
  (list.push_back(std::move(exprs)), ...);
  return list;
}

Expr make_literal(std::string text, Span span);
Expr make_root(Span span);
// A sequence, `if` or FLWR, whose type follows from the args that give its items.
Expr make_items(Expr::Op op, std::vector<Expr> args, Span span);
// A call whose args are converted as its signature says, and whose type follows from theirs.
Expr make_typed_call(Function function, std::vector<Expr> args, Span span);
// The same value, with what a parameter of this letter may see of its nodes: see Expr::Op::expose.
Expr exposed(Expr nodes, char parameter);

}  // namespace xsift::compiler
