// Questions about a simplified expression, which decide the transducers that it gets.
#pragma once

#include <span>

#include "compiler/ir/plan.hpp"

namespace xsift::compiler {

using Steps = std::span<const Expr>;

// The parts of a path; anything else is a path of one part.
Steps steps_of(const Expr& nodes);
// The reverse of steps_of(). A path with no steps is the context node.
Expr make_path(std::vector<Expr> steps, Span span);

bool is_reverse(Axis axis);

// The forward axis that leads back along parent, ancestor, preceding-sibling or preceding.
Axis inverse(Axis reverse);

// Whether the expression is and, or or not.
bool is_connective(const Expr& expr);

bool has_positions(std::span<const Expr> predicates);

// Whether PO can answer every use of position() and last() in these predicates of one step or filter.
// `start_settled` says that, these predicates aside, a node is known to belong when it starts.
bool positions_stream(std::span<const Expr> predicates, bool start_settled = true);

// position() compared with a constant number, or with last().
bool is_position_bound(const Expr& atom);
bool is_position_against_last(const Expr& atom);

// Whether the network can follow the path from any context node. Its qualifiers may still need a projection.
bool streams(const Expr& nodes);
// The same, with forward axes only.
bool streams_forward(const Expr& nodes);
// The same, and never leaving the context node's subtree.
bool streams_downward(const Expr& nodes);

// Whether the value depends on nothing outside the context node's subtree, in qualifiers too.
bool is_local(const Expr& expr);

// When a qualifier, or a step that a projection takes, is decided at the latest.
Wait wait_for(const Expr& expr, bool among_siblings);

// Whether it is a sequence of constant strings and numbers, and not empty.
bool is_list_of_constants(const Expr& expr);

// Whether it is a FLWR with a `count` clause that goes on from one context to the next, or a row
// that needs its number.
bool counts_contexts(const Expr& expr);

// Whether the value reads the document only through downward paths, which accumulators can gather, and needs
// no more of their nodes than names and values.
bool is_computable(const Expr& value);

}  // namespace xsift::compiler
