#include "compiler/subscription/clauses.hpp"

#include <span>
#include <utility>

#include "compiler/subscription/dependencies.hpp"
#include "xsift/error.hpp"

namespace xsift::compiler {
namespace {

class ClauseReader {
 public:
  Clauses read(Expr rest, const Ast& query) {
    for (const Ast* written = &query; written->op == Ast::Op::flwr; written = &written->args.back()) {
      // A FLWR is gone if the resolver has put all its `let`s in their places.
      if (rest.op != Expr::Op::flwr || rest.span.begin != written->span.begin) continue;
      if (stays_whole(rest)) break;
      for (Expr& clause : std::span(rest.args).first(rest.args.size() - 1)) read_clause(std::move(clause));
      rest = Expr(std::move(rest.args.back()));
    }
    substitute(rest);
    clauses_.result = std::move(rest);
    return std::move(clauses_);
  }

 private:
  // Without these limits, each `let` in a row could double the query, or deepen it.
  static constexpr std::size_t kMostParts = 1U << 17U;
  static constexpr std::size_t kDeepestPart = 600;

  // Each copy of a `let` that constructs nodes makes its own. This tells, by the slot of the `let`, which
  // copy the nodes of a value are from.
  using Copies = std::map<std::uint32_t, std::size_t>;
  static constexpr std::size_t kSeveral = SIZE_MAX;

  // A returned FLWR may group, count and sort within one binding. Nodes of the input are reported in their
  // own order, so it may not sort those.
  [[nodiscard]] bool stays_whole(const Expr& flwr) const {
    const bool sorts = std::ranges::count(flwr.args, Expr::Op::order, &Expr::op) > 0;
    return !clauses_.fors.empty() && std::ranges::any_of(flwr.args, sees_all_bindings) &&
           window_in(flwr) == nullptr && (!sorts || flwr.item != Type::nodes);
  }

  void read_clause(Expr clause) {
    if (clause.op == Expr::Op::order)
      throw QueryError("a subscription reports the oldest document first, and takes no 'order by'",
                       clause.span.begin);
    if (sees_all_bindings(clause))
      throw QueryError(
          "a subscription reports each binding by itself; use 'group by' and 'count' in a FLWR after "
          "'return'",
          clause.span.begin);
    substitute(clause);
    if (clause.op == Expr::Op::where) {
      clauses_.add_condition(std::move(clause.args[0]));
    } else if (clause.op == Expr::Op::let) {
      refuse_context(clause);
      lets_.emplace(clause.operand, std::move(clause.args[0]));
    } else {
      clauses_.fors.push_back(std::move(clause));
    }
  }

  void count(const Expr& copied, std::size_t depth, Span use) {
    if (++parts_ > kMostParts || depth > kDeepestPart)
      throw QueryError("with each 'let' put in its place, the subscription is too large", use.begin);
    for (const Expr& arg : copied.args) count(arg, depth + 1, use);
  }

  Copies substitute_variable(Expr& variable, std::size_t depth) {
    const std::uint32_t slot = variable.operand;
    const Span use = variable.span;
    Copies copies = copies_[slot];
    if (const auto let = lets_.find(slot); let != lets_.end()) {
      count(let->second, depth, use);
      variable = let->second;
      variable.span = use;
      if ((variable.uses & kMakesNodes) != 0 && !is_atomic(variable.item_type())) copies[slot] = parts_;
    }
    return copies;
  }

  Copies substitute(Expr& expr, std::size_t depth = 0) {
    if (expr.op == Expr::Op::variable) return substitute_variable(expr, depth);
    Copies copies;
    if (expr.free.empty()) return copies;
    for (Expr& arg : expr.args) {
      for (const auto& [slot, copy] : substitute(arg, depth + 1)) {
        if (copies.try_emplace(slot, copy).first->second != copy) copies[slot] = kSeveral;
      }
    }
    refresh(expr);
    const auto is_mixed = [](const auto& entry) { return entry.second == kSeveral; };
    if (std::ranges::any_of(copies, is_mixed) && expr.op != Expr::Op::navigate && needs_tree(expr))
      throw QueryError(
          "beside docType(), a 'let' constructs its nodes anew for each use; bind them with 'for'",
          expr.span.begin);
    if (expr.op == Expr::Op::for_ || expr.op == Expr::Op::let) copies_[expr.operand] = copies;
    const bool passes_on = !is_atomic(expr.item_type()) && expr.op != Expr::Op::element;
    return passes_on ? copies : Copies();
  }

  Clauses clauses_;
  std::map<std::uint32_t, Expr> lets_;
  std::map<std::uint32_t, Copies> copies_;  // by variable
  std::size_t parts_ = 0;
};

void renumber(Expr& expr, SlotMap& slots, std::uint32_t& next) {
  using Op = Expr::Op;
  for (Expr& arg : expr.args) renumber(arg, slots, next);
  if (expr.op == Op::variable) expr.operand = slots.at(expr.operand);
  if (expr.op == Op::for_ || expr.op == Op::let || expr.op == Op::count)
    expr.operand = slots[expr.operand] = next++;
  if (expr.position != kNoSlot) expr.position = slots[expr.position] = next++;
  refresh(expr);
}

}  // namespace

void Clauses::add_condition(Expr condition) {
  if (condition.op != Expr::Op::and_) {
    conditions.push_back(std::move(condition));
    return;
  }
  for (Expr& arg : condition.args) add_condition(std::move(arg));
}

Clauses clauses_of(Expr query, const Ast& written) { return ClauseReader().read(std::move(query), written); }

Expr renumbered(Expr expr, SlotMap slots, std::uint32_t next) {
  renumber(expr, slots, next);
  return expr;
}

}  // namespace xsift::compiler
