#include "compiler/rewrite/streamability.hpp"

#include <algorithm>
#include <utility>

namespace xsift::compiler {
namespace {

// Each PO reads the verdicts of all earlier qualifiers of its step, so their number is bounded.
constexpr std::size_t kMostCountedPredicates = 16;

bool is_downward(Axis axis) {
  return axis == Axis::child || axis == Axis::descendant || axis == Axis::descendant_or_self ||
         axis == Axis::self;
}

bool streams_along(const Expr& nodes, bool (*allowed)(Axis)) {
  const auto all_parts = [&](bool (*axes)(Axis)) {
    return std::ranges::all_of(nodes.args, [&](const Expr& part) { return streams_along(part, axes); });
  };
  switch (nodes.op) {
    case Expr::Op::step:
      if (!allowed(nodes.axis)) return false;
      if (!has_positions(nodes.args)) return true;
      return (nodes.axis == Axis::child || nodes.among_siblings) && positions_stream(nodes.args);
    case Expr::Op::path:
    case Expr::Op::union_:
    case Expr::Op::optional: return all_parts(allowed);
    case Expr::Op::closure: return all_parts(is_downward);
    default: return false;
  }
}

// Any other function of the position is evaluated for a known one, so earlier nodes must all be decided.
bool atoms_stream(const Expr& predicate, bool earlier_settled) {
  if (!predicate.is_positional()) return true;
  if (is_connective(predicate)) {
    return std::ranges::all_of(predicate.args,
                               [&](const Expr& arg) { return atoms_stream(arg, earlier_settled); });
  }
  return is_position_bound(predicate) || is_position_against_last(predicate) ||
         (earlier_settled && predicate.uses == kUsesPosition);
}

}  // namespace

Steps steps_of(const Expr& nodes) {
  return nodes.op == Expr::Op::path ? Steps(nodes.args) : Steps(&nodes, 1);
}

Expr make_path(std::vector<Expr> steps, Span span) {
  if (steps.empty()) return make_self(span);
  return steps.size() == 1 ? std::move(steps[0])
                           : make_expr(Expr::Op::path, Type::nodes, std::move(steps), span);
}

bool is_reverse(Axis axis) {
  return axis == Axis::parent || axis == Axis::ancestor || axis == Axis::ancestor_or_self ||
         axis == Axis::preceding_sibling || axis == Axis::preceding;
}

Axis inverse(Axis reverse) {
  switch (reverse) {
    case Axis::parent: return Axis::child;
    case Axis::ancestor: return Axis::descendant;
    case Axis::preceding_sibling: return Axis::following_sibling;
    default: return Axis::following;
  }
}

bool is_connective(const Expr& expr) {
  return expr.op == Expr::Op::and_ || expr.op == Expr::Op::or_ || expr.is_call(Function::not_);
}

bool has_positions(std::span<const Expr> predicates) {
  return std::ranges::any_of(predicates, &Expr::is_positional);
}

bool positions_stream(std::span<const Expr> predicates, bool start_settled) {
  bool settled = start_settled;
  for (std::size_t i = 0; i < predicates.size(); ++i) {
    const Expr& predicate = predicates[i];
    if (predicate.is_positional() && (i >= kMostCountedPredicates || !atoms_stream(predicate, settled)))
      return false;
    settled = settled && (predicate.uses & kUsesSize) == 0 && is_local(predicate);
  }
  return true;
}

bool is_position_bound(const Expr& atom) {
  return atom.op == Expr::Op::compare && atom.args[0].is_call(Function::position) &&
         atom.args[1].is_constant() &&
         (atom.args[1].type == Type::number || atom.args[1].type == Type::string);
}

bool is_position_against_last(const Expr& atom) {
  return atom.op == Expr::Op::compare && atom.args[0].is_call(Function::position) &&
         atom.args[1].is_call(Function::last);
}

bool streams(const Expr& nodes) {
  return streams_along(nodes, [](Axis) { return true; });
}

bool streams_forward(const Expr& nodes) {
  return streams_along(nodes, [](Axis axis) { return !is_reverse(axis); });
}

bool streams_downward(const Expr& nodes) { return streams_along(nodes, is_downward); }

bool is_local(const Expr& expr) {
  if (expr.op == Expr::Op::root || expr.is_call(Function::id) || expr.uses_bindings()) return false;
  if (expr.op == Expr::Op::step && !is_downward(expr.axis)) return false;
  // A last() below is settled by the end of a parent, which is the context node at the highest.
  return std::ranges::all_of(expr.args, is_local);
}

Wait wait_for(const Expr& expr, bool among_siblings) {
  const Extent extent = extent_of(expr);
  const bool needs_size = (expr.uses & kUsesSize) != 0;
  if (extent.to_end_of_input || (needs_size && !among_siblings)) return Wait::input;
  if (extent.waits > 1) return Wait::ancestor;
  if (extent.waits == 1 || needs_size) return Wait::parent;
  return extent.content ? Wait::node : Wait::none;
}

bool is_list_of_constants(const Expr& expr) {
  return expr.op == Expr::Op::sequence && !expr.args.empty() &&
         std::ranges::all_of(expr.args, [](const Expr& arg) {
           return arg.op == Expr::Op::literal ||
                  (arg.op == Expr::Op::negate ? arg.args[0] : arg).op == Expr::Op::number;
         });
}

bool counts_contexts(const Expr& expr) {
  if (expr.numbers_rows()) return true;
  return expr.op == Expr::Op::flwr && std::ranges::any_of(expr.args, [](const Expr& clause) {
           return clause.op == Expr::Op::count && clause.textual;
         });
}

bool is_computable(const Expr& value) {
  if (value.type == Type::nodes) return !value.uses_bindings() && streams_downward(value);
  if ((value.uses & kMakesNodes) != 0) return false;
  const bool passes_items = value.op == Expr::Op::sequence || value.op == Expr::Op::if_;
  if (value.is_positional() || (value.op >= Expr::Op::variable && !passes_items)) return false;
  for (std::size_t i = 0; i < value.args.size(); ++i) {
    const bool needs_nodes =
        passes_items || (value.op == Expr::Op::call &&
                         std::string_view("IPVDUX").find(signature_of(value.function).parameter(i)) !=
                             std::string_view::npos);
    if ((needs_nodes && value.args[i].type == Type::nodes) || !is_computable(value.args[i])) return false;
  }
  return true;
}

}  // namespace xsift::compiler
