#include "compiler/subscription/sides.hpp"

#include <ranges>
#include <set>
#include <utility>

#include "compiler/resolve/typing.hpp"
#include "compiler/subscription/dependencies.hpp"
#include "xsift/error.hpp"

namespace xsift::compiler {

const Sides::Bound* Sides::find(std::uint32_t slot) const {
  const auto found = std::ranges::find_if(
      bound_, [&](const Bound& bound) { return bound.slot == slot || bound.position == slot; });
  return found != bound_.end() ? &*found : nullptr;
}

std::optional<std::uint32_t> Sides::side_of(const Expr& expr) const {
  if (expr.free.empty() || uses_inner_variable(expr)) return std::nullopt;
  const std::uint32_t side = find(expr.free[0])->variable.side;
  const auto is_member = [&](std::uint32_t slot) { return find(slot)->variable.side == side; };
  return std::ranges::all_of(expr.free, is_member) && window_in(expr) == nullptr ? std::optional(side)
                                                                                 : std::nullopt;
}

bool Sides::uses_inner_variable(const Expr& expr) const {
  return std::ranges::any_of(expr.free, [&](std::uint32_t slot) { return find(slot) == nullptr; });
}

bool Sides::is_surely_number(const Expr& number) const {
  return number.op == Expr::Op::variable ? !find(number.operand)->may_be_extreme : !may_be_absent(number);
}

std::vector<JoinPlan::Variable> Sides::variables_behind(const Expr& expr) const {
  std::set<std::uint32_t> slots(expr.free.begin(), expr.free.end());
  std::vector<JoinPlan::Variable> variables;
  for (const Bound& bound : std::views::reverse(bound_)) {
    if (!slots.contains(bound.slot) && !slots.contains(bound.position)) continue;
    slots.insert(bound.parents.begin(), bound.parents.end());
    variables.insert(variables.begin(), bound.variable);
  }
  return variables;
}

JoinPlan::Piece Sides::piece(Expr expr) const {
  SlotMap slots;
  for (const std::uint32_t slot : expr.free)
    slots[slot] = 2 * find(slot)->variable.level + (slot == find(slot)->position ? 1 : 0);
  JoinPlan::Piece piece{renumbered(std::move(expr), std::move(slots), JoinPlan::kFirstInnerSlot), {}, query_};
  piece.key = key_of(piece.expr);
  return piece;
}

JoinPlan::Piece Sides::column(std::uint32_t side, const Expr& expr) {
  if (may_fail(expr)) sides_[side].owner = *query_;
  return piece(expr);
}

JoinPlan::Piece Sides::own_column(std::uint32_t side) const {
  const Expr& range = sides_[side].ranges[0].items.expr;
  const Expr own = make_variable(0, std::min(range.item_type(), Type::items), range.item_type(), range.span);
  return {own, key_of(own), query_};
}

void Sides::set_range(JoinPlan::Side& side, Expr range) const {
  // The Structure Index knows names as they are written, and is off where the options match them by URI.
  const auto is_plain = [&](const Expr& step) {
    if (step.op != Expr::Op::step || !step.args.empty()) return false;
    if (step.axis == Axis::descendant_or_self) return step.test == NodeTest{};
    return (step.axis == Axis::child || step.axis == Axis::descendant) && step.test.kinds == kElement &&
           (by_uri_ || step.test.space != NodeTest::Space::uri);
  };
  side.selects_nodes = range.type == Type::nodes;
  side.is_structural = range.op == Expr::Op::path && range.args[0].op == Expr::Op::root &&
                       std::all_of(range.args.begin() + 1, range.args.end(), is_plain) &&
                       range.args.back().test.kinds == kElement;
  side.ranges.resize(1);
  side.ranges[0].items = piece(std::move(range));
}

std::uint32_t Sides::add_side(Expr range) {
  if (sides_.size() == JoinPlan::kMostVariables)
    throw QueryError("a subscription has at most 64 docType() paths", range.span.begin);
  const Expr* window = window_in(range);
  set_range(sides_.emplace_back(JoinPlan::Side{.type = window != nullptr ? window->text : ""}),
            std::move(range));
  return static_cast<std::uint32_t>(sides_.size() - 1);
}

void Sides::extend_range(std::uint32_t side, std::span<const Expr> steps) {
  Expr path = std::move(sides_[side].ranges[0].items.expr);
  path.args.insert(path.args.end(), steps.begin(), steps.end());
  set_range(sides_[side], std::move(path));
}

void Sides::add_variable(const Expr& clause) {
  const Expr& range = clause.args[0];
  if (bound_.size() == JoinPlan::kMostVariables)
    throw QueryError("a subscription has at most 64 'for' variables", clause.span.begin);
  const std::optional<std::uint32_t> parent = side_of(range);
  if (parent) sides_[*parent].ranges.push_back({piece(range), clause.position != kNoSlot, clause.textual});
  const std::uint32_t side = parent ? *parent : add_side(range);
  const auto may_be_extreme = [&](const Expr& part) {
    const Bound* bound = part.op == Expr::Op::variable ? find(part.operand) : nullptr;
    return may_be_absent(part) || part.op == Expr::Op::invoke || (bound != nullptr && bound->may_be_extreme);
  };
  bound_.push_back({{side, static_cast<std::uint32_t>(sides_[side].ranges.size() - 1)},
                    clause.operand,
                    clause.position,
                    range.free,
                    find_part(range, may_be_extreme) != nullptr});
}

}  // namespace xsift::compiler
