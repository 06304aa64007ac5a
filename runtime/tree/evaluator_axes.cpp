// The tree evaluator's indexes of the sibling and document axes, which all the contexts under one parent, or
// in one document, share. An index grows with the tree, so it lasts from one context to the next.
//
//   preceding-sibling::h/@v     the @v of all the <h> so far are listed once; a context takes a part of the
//   list
#include <algorithm>
#include <utility>

#include "compiler/rewrite/streamability.hpp"
#include "runtime/tree/evaluator.hpp"

namespace xsift::runtime {

using compiler::Axis;
using compiler::Expr;

namespace {

// An axis of fewer nodes is walked.
constexpr std::size_t kShortestIndexedAxis = 16;

bool is_among_siblings(Axis axis) {
  return axis == Axis::preceding_sibling || axis == Axis::following_sibling;
}

bool is_long(const Tree& tree, Axis axis, NodeId context) {
  AxisWalk nodes(tree, axis, context);
  for (std::size_t count = 0; count < kShortestIndexedAxis; ++count) {
    if (nodes.next() == kNone) return false;
  }
  return true;
}

}  // namespace

bool TreeEvaluator::is_sideways(const Expr& step) {
  return step.op == Expr::Op::step &&
         (is_among_siblings(step.axis) || step.axis == Axis::preceding || step.axis == Axis::following);
}

std::size_t TreeEvaluator::shared_predicates(const Expr& step) {
  const auto end = std::ranges::find_if(
      step.args, [](const Expr& predicate) { return predicate.is_positional() || !is_local(predicate); });
  return static_cast<std::size_t>(end - step.args.begin());
}

bool TreeEvaluator::is_indexable(Steps steps) {
  return is_sideways(steps[0]) && shared_predicates(steps[0]) == steps[0].args.size() &&
         std::ranges::all_of(steps.subspan(1), compiler::is_local);
}

// The start after which the nodes of a forward axis lie.
std::uint64_t TreeEvaluator::passed_by(Axis axis, NodeId context) const {
  return tree_.start(axis == Axis::following ? tree_.last_within(context) : context);
}

std::shared_ptr<const AxisPart> TreeEvaluator::part_of_axis(const Expr& owner, Steps steps, NodeId context) {
  const Axis axis = steps[0].axis;
  if (!is_long(tree_, axis, context)) return nullptr;
  const AxisIndex& index = index_for(owner, steps, context, false);
  if (index.nests) return nullptr;
  const std::vector<AxisMember>& members = *index.members;
  const bool backwards = compiler::is_reverse(axis);
  const std::uint64_t passed = passed_by(axis, context);
  const auto cut = std::ranges::partition_point(members, [&](const AxisMember& member) {
    return backwards ? member.end < passed : member.start <= passed;
  });
  const auto before = static_cast<std::size_t>(cut - members.begin());
  return std::make_shared<const AxisPart>(store_, index.members, backwards ? 0 : before,
                                          backwards ? before : members.size() - before);
}

std::optional<bool> TreeEvaluator::join_along_axis(const Expr& comparison) {
  for (const std::size_t side : {1, 0}) {
    const Expr& path = comparison.args[side];
    const Expr& other = comparison.args[1 - side];
    const Steps steps = compiler::steps_of(path);
    if (!is_indexable(steps) || !other.gives_only_texts()) continue;

    const Axis axis = steps[0].axis;
    const TreeNode& context = tree_[context_.node];
    if (context.parent == kNone || (is_among_siblings(axis) && context.is_in_tag())) return false;
    const Value wanted = evaluate(other);
    const AxisIndex& index = index_for(comparison, steps, context_.node, true);
    const std::uint64_t passed = passed_by(axis, context_.node);
    const auto is_on_axis = [&](std::string_view text) {
      const auto found = index.spans.find(std::string(text));
      if (found == index.spans.end()) return false;
      return compiler::is_reverse(axis) ? found->second.first < passed : found->second.second > passed;
    };
    bool found = false;
    for_each_result(wanted, [&](Kind /*kind*/, std::string_view text, double /*number*/) {
      found = found || is_on_axis(text);
    });
    return found;
  }
  return std::nullopt;
}

// Adds the siblings, or the nodes of the document, that have ended since the last call, in the order they
// ended.
const TreeEvaluator::AxisIndex& TreeEvaluator::index_for(const Expr& owner, Steps steps, NodeId context,
                                                         bool by_value) {
  const bool siblings = is_among_siblings(steps[0].axis);
  const NodeId anchor = siblings ? tree_[context].parent : Tree::kRoot;
  AxisIndex& index = indexes_.try_emplace({anchor, &owner}, *budget_, holder_).first->second;
  for (;;) {
    NodeId node = index.latest == kNone ? tree_[anchor].first : tree_[index.latest].next;
    if (node != kNone) {
      while (!siblings && tree_[node].first != kNone) node = tree_[node].first;
    } else if (index.latest != kNone) {
      node = tree_[index.latest].parent;
    }
    if (node == kNone || node == anchor || tree_[node].ended == 0) return index;
    rules_.count_step();
    index.end = std::max(index.end, tree_.start(node));
    if (tree_.passes(node, steps[0].test)) {
      Nodes head{node};
      filter(head, std::span(steps[0].args).first(shared_predicates(steps[0])));
      for (const NodeId reached : follow(steps.subspan(1), std::move(head)))
        add_to(index, {tree_.start(node), index.end, reached}, by_value);
    }
    // If a predicate fails, the next context meets the same fault.
    index.latest = node;
  }
}

void TreeEvaluator::add_to(AxisIndex& index, const AxisMember& member, bool by_value) const {
  if (by_value) {
    const auto [entry, is_new] =
        index.spans.try_emplace(std::string(tree_.value(member.node)), member.end, 0);
    entry->second.second = std::max(entry->second.second, member.start);
    if (is_new) index.charge.add(sizeof(*entry) + entry->first.size());
    return;
  }
  index.nests = index.nests || (!index.members->empty() && member.start < index.members->back().start);
  if (index.nests) return;
  index.charge.add(sizeof(member));
  index.members->push_back(member);
}

void TreeEvaluator::forget_node(NodeId node) {
  if (indexes_.empty()) return;
  // An index is dropped with its anchor, or with a child of that which it has taken in.
  for (const NodeId anchor : {node, tree_[node].parent}) {
    for (auto entry = indexes_.lower_bound({anchor, nullptr});
         entry != indexes_.end() && entry->first.first == anchor;) {
      const bool untouched = anchor != node && entry->second.end < tree_.start(node);
      entry = untouched ? std::next(entry) : indexes_.erase(entry);
    }
  }
}

}  // namespace xsift::runtime
