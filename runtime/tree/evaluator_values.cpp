// The tree evaluator's values: node-sets as sequences, names, and what is remembered between contexts.
#include <utility>

#include "base/setting.hpp"
#include "compiler/ir/extent.hpp"
#include "compiler/rewrite/streamability.hpp"
#include "runtime/functions/call.hpp"
#include "runtime/tree/evaluator.hpp"

namespace xsift::runtime {
namespace {

using compiler::Axis;
using compiler::Expr;
using compiler::Function;

bool is_step(const Expr& expr, Axis axis) { return expr.op == Expr::Op::step && expr.axis == axis; }

// How many levels up an ancestor of the context is all that the value depends on.
std::uint32_t anchor_levels(const Expr& expr) {
  if (expr.is_positional()) return 0;
  if ((expr.uses & compiler::kUsesNode) == 0) return compiler::Extent::kAnyLevels;
  if (expr.op == Expr::Op::filter) return anchor_levels(expr.args[0]);
  if (expr.op == Expr::Op::closure || expr.op == Expr::Op::optional) return 0;
  if (expr.op != Expr::Op::step && expr.op != Expr::Op::path) {
    std::uint32_t levels = compiler::Extent::kAnyLevels;
    for (const Expr& arg : expr.args) levels = std::min(levels, anchor_levels(arg));
    return levels;
  }
  std::uint32_t levels = 0;
  for (const Expr& step : compiler::steps_of(expr)) {
    if (!is_step(step, Axis::parent) && !is_step(step, Axis::ancestor)) break;
    ++levels;
    if (step.axis == Axis::ancestor || !step.args.empty() ||
        !includes(step.test, compiler::of_kinds(compiler::kContainers)))
      break;
  }
  return levels;
}

bool has_qualifier(const Expr& nodes) {
  if (nodes.type != compiler::Type::nodes) return false;
  if (nodes.op == Expr::Op::step) return !nodes.args.empty();
  return nodes.op == Expr::Op::filter || std::ranges::any_of(nodes.args, has_qualifier);
}

// Whether it may lead from different nodes to the same one.
bool is_climb(const Expr& step) {
  return is_step(step, Axis::parent) || is_step(step, Axis::ancestor) ||
         is_step(step, Axis::ancestor_or_self) ||
         (step.op == Expr::Op::node_set && step.args[0].is_call(Function::root));
}

}  // namespace

bool TreeEvaluator::passes(const Expr& predicate, Context context) {
  const Context outer = std::exchange(context_, context);
  const Setting<Loop> loop(loop_, {clock_, kNone});
  ++nesting_;
  const bool passed = std::get<bool>(evaluate(predicate));
  --nesting_;
  context_ = outer;
  return passed;
}

std::optional<Value> TreeEvaluator::supply(const Expr& expr) {
  if (expr.op == Expr::Op::variable) return slot(expr.operand).value;
  if (is_invariant(expr)) return invariant_value(expr);
  return expr.uses_bindings() ? work_out_bound(expr) : unbound_value(expr);
}

Value TreeEvaluator::unbound_value(const Expr& expr) {
  const auto [found, is_new] = memos_.try_emplace(&expr);
  Memo& memo = found->second;
  if (is_new) {
    memo.levels = anchor_levels(expr);
    memo.nests = expr.type != compiler::Type::nodes && !expr.is_positional() &&
                 std::ranges::any_of(expr.args, has_qualifier);
  }
  if (memo.nests && nesting_ > kShallowNesting) return work_out_once(expr, memo);
  if (memo.levels == 0) return work_out(expr);
  NodeId anchor = memo.levels == compiler::Extent::kAnyLevels ? kNone : context_.node;
  for (std::uint32_t level = 0; level < memo.levels && anchor != kNone; ++level)
    anchor = tree_[anchor].parent;
  if (memo.epoch != epoch_ || memo.anchor != anchor)
    memo = {memo.levels, anchor, epoch_, work_out(expr), memo.nests};
  return memo.value;
}

Value TreeEvaluator::work_out_once(const Expr& expr, Memo& memo) {
  if (std::exchange(memo.epoch, epoch_) != epoch_) memo.by_node = {};
  const NodeId node = memo.levels == compiler::Extent::kAnyLevels ? kNone : context_.node;
  if (const auto found = memo.by_node.find(node); found != memo.by_node.end()) return found->second;
  return memo.by_node[node] = work_out(expr);
}

Value TreeEvaluator::work_out(const Expr& expr) {
  if (expr.type == compiler::Type::nodes) return path_value(expr);
  if (expr.op == Expr::Op::compare && expr.comparison == compiler::Comparison::equal) {
    if (const std::optional<bool> joined = join_along_axis(expr)) return *joined;
  }
  if (expr.op != Expr::Op::call) return apply(expr);
  switch (expr.function) {
    case Function::position: return static_cast<double>(context_.position);
    case Function::last: return static_cast<double>(context_.size);
    case Function::boolean:
      // A variable or a look-up knows its size.
      if (expr.args[0].type == compiler::Type::nodes && expr.args[0].op < Expr::Op::variable)
        return !select_from(expr.args[0], {context_.node}, 1).empty();
      return apply(expr);
    case Function::sum:
    case Function::min:
    case Function::max:
    case Function::avg: return expr.args.size() == 1 && !expr.free.empty() ? total_of(expr) : apply(expr);
    default: return apply(expr);
  }
}

// Different bindings may lead to the very same sequence, as in sum($x/../x).
Value TreeEvaluator::total_of(const Expr& call) {
  Value argument = evaluate(call.args[0]);
  const SequencePtr items = size_of(argument) > 1 ? std::get<SequencePtr>(argument) : nullptr;
  if (const auto known = totals_.find(&call); known != totals_.end() && known->second.first == items)
    return known->second.second;
  Value total = call_function({call, {&argument, 1}, rules_, budget_, holder_});
  if (items) totals_[&call] = {items, total};
  return total;
}

Value TreeEvaluator::as_value(Nodes nodes) const {
  return std::make_shared<const NodeValues>(store_, std::move(nodes));
}

// Many contexts may share what comes after the path's climb to one node, or its turn to the side.
Value TreeEvaluator::path_value(const Expr& nodes) {
  const Steps steps = compiler::steps_of(nodes);
  std::size_t lead = steps[0].op == Expr::Op::variable ? 1 : 0;
  while (lead < steps.size() && is_climb(steps[lead])) ++lead;
  const Steps rest = steps.subspan(lead);
  const bool climbs = lead > 0 && is_climb(steps[lead - 1]);
  const auto is_closed = [](const Expr& step) { return step.free.empty(); };
  if (rest.empty() || !(climbs ? std::ranges::all_of(rest, is_closed) : is_indexable(rest)))
    return as_value(select_from(nodes, {context_.node}));

  Nodes starts = follow(steps.first(lead), {context_.node});
  if (starts.size() == 1 && is_indexable(rest)) {
    if (SequencePtr part = part_of_axis(nodes, rest, starts[0])) return part;
  }
  if (starts.size() != 1 || !climbs) return as_value(follow(rest, std::move(starts)));
  Memo& memo = rests_[&nodes];
  if (memo.epoch != epoch_ || memo.anchor != starts[0])
    memo = {0, starts[0], epoch_, as_value(follow(rest, starts))};
  return memo.value;
}

}  // namespace xsift::runtime
