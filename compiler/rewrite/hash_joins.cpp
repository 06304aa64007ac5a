// Joins on equal values become look-ups in an index, which is built once for all bindings.
//
//   for $y in /a/b where $y/@k = $x/@id     for $y in lookup(/a/b, $y/@k, $x/@id)
//   /a/b[@k = $x/@id]/c                     lookup(/a/b, @k, $x/@id)/c
#include <algorithm>
#include <iterator>
#include <utility>

#include "compiler/rewrite/split_flwr.hpp"
#include "compiler/rewrite/streamability.hpp"

namespace xsift::compiler {
namespace {

// Whether this is an `=` that holds exactly when its sides have a text in common.
bool is_hashable(const Expr& condition) {
  if (condition.op != Expr::Op::compare || condition.comparison != Comparison::equal) return false;
  return !condition.is_positional() && (std::ranges::count(condition.args, Type::number, &Expr::type) == 2 ||
                                        std::ranges::all_of(condition.args, &Expr::gives_only_texts));
}

// If a condition compares a key of each node with a probe, moves it into a look-up that replaces `source`.
template <typename Fits>
bool make_lookup(Expr& source, const std::vector<Expr*>& conditions, std::uint32_t slot, const Fits& fits) {
  for (Expr* condition : conditions) {
    if (!is_hashable(*condition)) continue;
    for (const std::size_t side : {0, 1}) {
      Expr& key = condition->args[side];
      Expr& probe = condition->args[1 - side];
      if ((probe.uses & kUsesNode) != 0 || !fits(key, probe)) continue;
      source = make_expr(Expr::Op::lookup, Type::nodes, std::move(source));
      source.operand = slot;
      source.args.push_back(std::move(key));
      source.args.push_back(std::move(probe));
      refresh(source);
      *condition = make_call(Function::true_, Type::boolean, condition->span);
      return true;
    }
  }
  return false;
}

void hash_clauses(Expr& flwr) {
  for (auto clause = flwr.args.begin(); clause != flwr.args.end(); ++clause) {
    if (clause->op != Expr::Op::for_ || clause->position != kNoSlot || clause->textual) continue;
    Expr& source = clause->args[0];
    if (source.type != Type::nodes || source.uses != kUsesDocument) continue;
    std::vector<Expr*> conditions;
    for (auto later = clause; later != flwr.args.end(); ++later) {
      if (later->op == Expr::Op::count || later->op == Expr::Op::group) break;
      if (later->op == Expr::Op::where) find_conjuncts(later->args[0], conditions);
    }
    const std::uint32_t slot = clause->operand;
    make_lookup(source, conditions, slot, [slot](const Expr& key, const Expr& probe) {
      return (key.uses & kUsesNode) == 0 && key.free == std::vector{slot} && !probe.free.empty() &&
             probe.free.back() < slot;
    });
  }
}

void hash_predicates(Expr& path) {
  std::vector<Expr>& steps = path.args;
  const auto step = std::ranges::find_if(steps, &Expr::uses_bindings);
  if (steps[0].uses != kUsesDocument || step == steps.end() || step->op != Expr::Op::step) return;
  const auto first = std::ranges::find_if(step->args, &Expr::uses_bindings);
  Expr rest = make_self(step->span);
  rest.args.assign(first, step->args.end());
  if (has_positions(rest.args)) return;
  refresh(rest);

  Expr source = make_expr(Expr::Op::path, Type::nodes, std::vector<Expr>(steps.begin(), step + 1), path.span);
  source.args.back().args.resize(static_cast<std::size_t>(first - step->args.begin()));
  refresh(source.args.back());
  refresh(source);
  std::vector<Expr*> conditions;
  for (Expr& predicate : rest.args) find_conjuncts(predicate, conditions);
  const auto fits = [](const Expr& key, const Expr& probe) {
    return key.free.empty() && !probe.free.empty();
  };
  if (!make_lookup(source, conditions, kNoSlot, fits)) return;
  *step = std::move(rest);
  steps.front() = std::move(source);
  steps.erase(steps.begin() + 1, step);
}

}  // namespace

void hash_joins(Expr& expr) {
  if (expr.op == Expr::Op::flwr) hash_clauses(expr);
  if (expr.op == Expr::Op::path) hash_predicates(expr);
  for (Expr& arg : expr.args) hash_joins(arg);
  refresh(expr);
}

}  // namespace xsift::compiler
