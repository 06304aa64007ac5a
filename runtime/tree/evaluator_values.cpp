// The tree evaluator's values: node-sets as sequences, names, and what is remembered between contexts.
#include <utility>

#include "compiler/ir/extent.hpp"
#include "compiler/rewrite/streamability.hpp"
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

// A path that goes along a sibling or document axis, and then looks only inside the nodes there.
bool is_joinable(const Expr& path) {
  if (path.type != compiler::Type::nodes) return false;
  const compiler::Steps steps = compiler::steps_of(path);
  const Expr& head = steps[0];
  const bool sideways = is_step(head, Axis::preceding) || is_step(head, Axis::following) ||
                        is_step(head, Axis::preceding_sibling) || is_step(head, Axis::following_sibling);
  return sideways && !compiler::has_positions(head.args) &&
         std::ranges::all_of(head.args, compiler::is_local) &&
         std::ranges::all_of(steps.subspan(1), compiler::is_local);
}

}  // namespace

bool TreeEvaluator::passes(const Expr& predicate, Context context) {
  const Context outer = std::exchange(context_, context);
  ++nesting_;
  const bool passed = std::get<bool>(evaluate(predicate));
  --nesting_;
  context_ = outer;
  return passed;
}

std::optional<Value> TreeEvaluator::supply(const Expr& expr) {
  if (expr.uses_bindings()) return bound_value(expr);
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
      if (expr.args[0].type == compiler::Type::nodes)
        return !select_from(expr.args[0], {context_.node}, 1).empty();
      return apply(expr);
    default: return apply(expr);
  }
}

Value TreeEvaluator::as_value(Nodes nodes) const {
  return std::make_shared<const NodeValues>(store_, std::move(nodes));
}

Value TreeEvaluator::path_value(const Expr& nodes) {
  const compiler::Steps steps = compiler::steps_of(nodes);
  if (nodes.uses_bindings() ||
      (!is_step(steps[0], Axis::ancestor) && !is_step(steps[0], Axis::ancestor_or_self))) {
    return as_value(select_from(nodes, {context_.node}));
  }
  Nodes ancestors = select_from(steps[0], {context_.node});
  if (ancestors.size() != 1) return as_value(follow(steps.subspan(1), std::move(ancestors)));
  Memo& rest = rests_[&nodes];
  if (rest.epoch != epoch_ || rest.anchor != ancestors[0]) {
    rest = {0, ancestors[0], epoch_, as_value(follow(steps.subspan(1), ancestors))};
  }
  return rest.value;
}

std::optional<bool> TreeEvaluator::join_along_axis(const Expr& comparison) {
  for (const std::size_t side : {1, 0}) {
    const Expr& path = comparison.args[side];
    const Expr& other = comparison.args[1 - side];
    const auto [joinable, is_new] = joinable_.try_emplace(&path);
    if (is_new) {
      joinable->second = other.gives_only_texts() && path.free.empty() && is_joinable(path);
    }
    if (!joinable->second) continue;

    const Axis axis = compiler::steps_of(path)[0].axis;
    const bool siblings = axis == Axis::preceding_sibling || axis == Axis::following_sibling;
    const TreeNode& context = tree_[context_.node];
    if (context.parent == kNone || (siblings && context.is_in_tag())) return false;
    const Value wanted = evaluate(other);
    const AxisIndex& index = index_for(path, siblings ? context.parent : Tree::kRoot, siblings);
    const auto is_on_axis = [&](std::string_view text) {
      const auto found = index.spans.find(std::string(text));
      if (found == index.spans.end()) return false;
      return compiler::is_reverse(axis) ? found->second.first < context.start
                                        : found->second.second > context.end;
    };
    bool found = false;
    for_each_result(wanted, [&](Kind /*kind*/, std::string_view text, double /*number*/) {
      found = found || is_on_axis(text);
    });
    return found;
  }
  return std::nullopt;
}

// Adds the children or descendants of `anchor` that have ended since the last call, in the order they ended.
const TreeEvaluator::AxisIndex& TreeEvaluator::index_for(const Expr& path, NodeId anchor, bool siblings) {
  const compiler::Steps steps = compiler::steps_of(path);
  AxisIndex& index = indexes_[{anchor, &path}];
  for (;;) {
    NodeId node = index.latest == kNone ? tree_[anchor].first : tree_[index.latest].next;
    if (node != kNone) {
      while (!siblings && tree_[node].first != kNone) node = tree_[node].first;
    } else if (index.latest != kNone) {
      node = tree_[index.latest].parent;
    }
    if (node == kNone || node == anchor || tree_[node].end == 0) return index;
    index.latest = node;
    if (!tree_[node].passes(steps[0].test)) continue;
    Nodes head{node};
    filter(head, steps[0].args);
    for (const NodeId reached : follow(steps.subspan(1), std::move(head))) {
      const std::string& text = tree_[reached].value;
      const auto [entry, is_new] = index.spans.try_emplace(text, tree_[node].end, 0);
      entry->second.second = std::max(entry->second.second, tree_[node].start);
      if (!is_new) continue;
      index.bytes += sizeof(*entry) + text.size();
      budget_->charge(sizeof(*entry) + text.size(), holder_);
    }
  }
}

void TreeEvaluator::forget_node(NodeId node) {
  // An index is dropped with its anchor, or with the node from which it would be extended.
  for (const NodeId anchor : {node, tree_[node].parent}) {
    for (auto entry = indexes_.lower_bound({anchor, nullptr});
         entry != indexes_.end() && entry->first.first == anchor;) {
      const bool untouched = anchor != node && entry->second.latest != node;
      if (!untouched) budget_->remove(entry->second.bytes);
      entry = untouched ? std::next(entry) : indexes_.erase(entry);
    }
  }
}

}  // namespace xsift::runtime
