// What a part of a subscription needs of the documents, which decides where it can be evaluated: by the
// network on each document, or across documents on what the windows keep.
#pragma once

#include <algorithm>
#include <span>

#include "compiler/ir/expr.hpp"

namespace xsift::compiler {

// The args that are ever evaluated.
std::span<const Expr> evaluated_args(const Expr& expr);

// Whether it calls a definition of the prolog that starts paths at the root or the context node.
bool invokes_on_input(const Expr& expr);

// The first part that passes the test, or null. It does not look into functions.
template <typename Test>
const Expr* find_part(const Expr& expr, const Test& test) {
  if (test(expr)) return &expr;
  for (const Expr& arg : evaluated_args(expr)) {
    if (const Expr* found = find_part(arg, test)) return found;
  }
  return nullptr;
}

// A docType() is a root node with the name of its type.
inline bool is_window(const Expr& expr) { return expr.op == Expr::Op::root && !expr.text.empty(); }
inline const Expr* window_in(const Expr& expr) { return find_part(expr, is_window); }
// Whether it has docType() of two types.
bool mixes_types(const Expr& expr);

// Throws QueryError if a part needs a context node.
void refuse_context(const Expr& expr);

inline bool is_bare_for(const Expr& clause) {
  return clause.op == Expr::Op::for_ && clause.position == kNoSlot && !clause.textual;
}
// Whether it is `order by`, `group by` or `count`, which see all the bindings before them.
bool sees_all_bindings(const Expr& clause);

// Whether what it gives for a window is what it gives for each document in turn, so that the network can work
// it out. That holds for docType("a")//b[1], but not for (docType("a")//b)[1].
bool is_per_document(const Expr& expr);

// Whether the operation itself needs more of a node than a window keeps, which is its name, its text and its
// XML, or needs the document around it.
bool needs_tree(const Expr& expr);

// Whether a document's values may make it fail.
bool may_fail(const Expr& expr);

}  // namespace xsift::compiler
