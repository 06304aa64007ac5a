// The tree evaluator's paths.
#include <algorithm>
#include <iterator>
#include <limits>
#include <unordered_set>
#include <utility>

#include "compiler/rewrite/streamability.hpp"
#include "runtime/tree/axes.hpp"
#include "runtime/tree/evaluator.hpp"

namespace xsift::runtime {

using compiler::Axis;
using compiler::Comparison;
using compiler::Expr;

void TreeEvaluator::sort(Nodes& nodes) const {
  const auto start = [this](NodeId node) { return tree_.start(node); };
  if (!std::ranges::is_sorted(nodes, {}, start)) std::ranges::sort(nodes, {}, start);
  nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
}

TreeEvaluator::Nodes TreeEvaluator::follow(std::span<const Expr> steps, Nodes nodes, std::size_t most) {
  for (const Expr& step : steps) nodes = select_from(step, nodes, &step == &steps.back() ? most : kAll);
  return nodes;
}

TreeEvaluator::Nodes TreeEvaluator::select_from(const Expr& nodes, const Nodes& contexts, std::size_t most) {
  if (nodes.op == Expr::Op::path) return follow(nodes.args, contexts, most);
  Nodes all;
  std::size_t sort_at = 1024;
  for (const NodeId context : contexts) {
    rules_.count_step();
    const bool walks = nodes.op == Expr::Op::step && !nodes.among_siblings;
    Nodes found = walks ? walk(nodes, nodes.axis, context, most) : select_once(nodes, context);
    if (all.empty()) {
      all = std::move(found);
    } else {
      all.insert(all.end(), found.begin(), found.end());
    }
    // Contexts may reach the same nodes over and over.
    if (all.size() > sort_at) {
      sort(all);
      sort_at = std::max(sort_at, 2 * all.size());
    }
    if (all.size() >= most) break;
  }
  sort(all);
  return all;
}

// Closures and unions inside one another would follow their paths from the same nodes exponentially often.
TreeEvaluator::Nodes TreeEvaluator::select_once(const Expr& nodes, NodeId context) {
  if (nodes.op >= Expr::Op::variable) return bound_nodes(nodes, context);
  if (nodes.uses_bindings()) return select_at(nodes, context);
  if (const auto known = selections_.find({&nodes, context}); known != selections_.end())
    return known->second;
  ++groups_;
  Nodes found = select_at(nodes, context);
  if (--groups_ >= kShallowNesting) {
    sort(found);
    selections_[{&nodes, context}] = found;
  }
  return found;
}

// The nodes come in any order, and perhaps with repeats.
TreeEvaluator::Nodes TreeEvaluator::select_at(const Expr& nodes, NodeId context) {
  Nodes all;
  const auto append = [&](const Nodes& more) { all.insert(all.end(), more.begin(), more.end()); };
  switch (nodes.op) {
    case Expr::Op::root: return {Tree::kRoot};
    case Expr::Op::step:
      for (AxisWalk parents(tree_, Axis::descendant_or_self, context); (context = parents.next()) != kNone;) {
        append(walk(nodes, Axis::child, context, kAll));
      }
      return all;
    case Expr::Op::filter:
      all = select(nodes.args[0], context);
      nodes.among_siblings ? filter_among_siblings(all, std::span(nodes.args).subspan(1))
                           : filter(all, std::span(nodes.args).subspan(1));
      return all;
    case Expr::Op::call: return identified(nodes.args[0], context);
    case Expr::Op::closure: return closure(nodes.args[0], context);
    case Expr::Op::optional: all.push_back(context); [[fallthrough]];
    case Expr::Op::union_:
      for (const Expr& arg : nodes.args) append(select(arg, context));
      return all;
    default: break;
  }
  const Nodes left = select(nodes.args[0], context);
  const Nodes right = select(nodes.args[1], context);
  const auto earlier = [this](NodeId a, NodeId b) { return tree_[a].start < tree_[b].start; };
  if (nodes.op == Expr::Op::intersect) {
    std::ranges::set_intersection(left, right, std::back_inserter(all), earlier);
  } else {
    std::ranges::set_difference(left, right, std::back_inserter(all), earlier);
  }
  return all;
}

TreeEvaluator::Nodes TreeEvaluator::identified(const Expr& ids, NodeId context) {
  const NodeId outer = std::exchange(context_.node, context);
  const Value value = evaluate(ids);
  context_.node = outer;
  Nodes elements;
  const auto add = [&](std::string_view text) {
    for (const std::string& id : compiler::split_ids(text)) {
      if (const NodeId element = tree_.find_id(id); element != kNone) elements.push_back(element);
    }
  };
  if (const auto* items = std::get_if<SequencePtr>(&value)) {
    for (std::size_t i = 0; i < (*items)->size(); ++i) add((*items)->at(i));
  } else {
    add(to_string(value));
  }
  return elements;
}

TreeEvaluator::Nodes TreeEvaluator::closure(const Expr& body, NodeId context) {
  Nodes all;
  std::unordered_set<NodeId> seen;
  for (Nodes fresh{context}; !fresh.empty();) {
    fresh = select_from(body, fresh);
    std::erase_if(fresh, [&](NodeId node) { return !seen.insert(node).second; });
    all.insert(all.end(), fresh.begin(), fresh.end());
  }
  return all;
}

// The nodes come in the axis's order. Predicates that do not ask for last() are applied on the way, so the
// walk can stop early.
TreeEvaluator::Nodes TreeEvaluator::walk(const Expr& step, Axis axis, NodeId context, std::size_t most) {
  struct Progress {
    std::size_t position = 0;
    double greatest = std::numeric_limits<double>::infinity();  // no later position passes
  };
  const auto listed = is_sideways(step) ? part_of_axis(step, {&step, 1}, context) : nullptr;
  const auto predicates = std::span(step.args).subspan(listed ? shared_predicates(step) : 0);
  std::vector<Progress> progress;
  for (const Expr& predicate : predicates) {
    if ((predicate.uses & compiler::kUsesSize) != 0) break;
    progress.emplace_back();
    const Comparison comparison = predicate.comparison;
    if (compiler::is_position_bound(predicate) &&
        (comparison == Comparison::equal || comparison == Comparison::less ||
         comparison == Comparison::less_equal)) {
      progress.back().greatest = to_number(evaluate(predicate.args[1]), rules_.strict());
    }
  }
  const auto rest = predicates.subspan(progress.size());

  Nodes found;
  AxisWalk nodes(tree_, axis, context);
  std::size_t taken = 0;
  const auto next = [&] {
    if (!listed) return nodes.next();
    if (taken++ == listed->size()) return kNone;
    return listed->node(compiler::is_reverse(axis) ? listed->size() - taken : taken - 1);
  };
  bool more = true;
  for (NodeId node = kNone; more && (node = next()) != kNone;) {
    rules_.count_step();
    if (!tree_.passes(node, step.test)) {
      // Attributes come first.
      more = axis != Axis::child || (step.test.kinds & compiler::kContent) != 0 || tree_[node].is_in_tag();
      continue;
    }
    bool passed = true;
    for (std::size_t i = 0; passed && i < progress.size(); ++i) {
      passed = passes(predicates[i], {node, ++progress[i].position, 0});
      more = more && static_cast<double>(progress[i].position) < progress[i].greatest;
    }
    if (passed) found.push_back(node);
    more = more && (!rest.empty() || found.size() < most);
  }
  filter(found, rest);
  return found;
}

void TreeEvaluator::filter(Nodes& nodes, std::span<const Expr> predicates) {
  for (const Expr& predicate : predicates) {
    const std::size_t size = nodes.size();
    std::size_t kept = 0;
    for (std::size_t i = 0; i < size; ++i) {
      if (passes(predicate, {nodes[i], i + 1, size})) nodes[kept++] = nodes[i];
    }
    nodes.resize(kept);
  }
}

// Positions count among the nodes that have the same parent.
void TreeEvaluator::filter_among_siblings(Nodes& nodes, std::span<const Expr> predicates) {
  const auto parent = [this](NodeId node) { return tree_[node].parent; };
  std::ranges::stable_sort(nodes, {}, parent);
  Nodes all;
  for (auto first = nodes.begin(); first != nodes.end();) {
    const auto end = std::ranges::upper_bound(first, nodes.end(), parent(*first), {}, parent);
    Nodes siblings(std::exchange(first, end), end);
    filter(siblings, predicates);
    all.insert(all.end(), siblings.begin(), siblings.end());
  }
  nodes = std::move(all);
}

}  // namespace xsift::runtime
