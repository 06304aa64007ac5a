// deep-equal(). Nodes are compared with a stack of their own, since the input may be of any depth.
#include <algorithm>
#include <cmath>
#include <tuple>
#include <vector>

#include "runtime/atoms/types.hpp"
#include "runtime/functions/call.hpp"
#include "runtime/values/atoms.hpp"

namespace xsift::runtime::functions {
namespace {

using ComparedNode = std::tuple<Kind, std::string, std::string, std::string>;

// All that counts of a node but its attributes and children.
ComparedNode own_parts(const Item& node) {
  return {node.kind, std::string(node.uri), std::string(node.local_name()),
          std::string(node.has_children() ? "" : node.text)};
}

std::vector<NodeId> children_of_kinds(const NodeStore& store, NodeId node, compiler::Kinds kinds) {
  return store.along(node, compiler::Axis::child, compiler::of_kinds(kinds));
}

std::vector<ComparedNode> sorted_attributes(const NodeStore& store, NodeId node) {
  std::vector<ComparedNode> attributes;
  for (const NodeId id : children_of_kinds(store, node, compiler::kAttribute))
    attributes.push_back(own_parts(store.view(id)));
  std::ranges::sort(attributes);
  return attributes;
}

bool are_equal_trees(const Node& left, const Node& right, EvaluationContext& rules) {
  constexpr compiler::Kinds kCompared = compiler::kElement | compiler::kText;
  const NodeStore& a = *left.store;
  const NodeStore& b = *right.store;
  std::vector<std::pair<NodeId, NodeId>> waiting{{left.id, right.id}};
  while (!waiting.empty()) {
    rules.count_step();
    const auto [x, y] = waiting.back();
    waiting.pop_back();
    if (own_parts(a.view(x)) != own_parts(b.view(y)) || sorted_attributes(a, x) != sorted_attributes(b, y))
      return false;
    const std::vector<NodeId> in_x = children_of_kinds(a, x, kCompared);
    const std::vector<NodeId> in_y = children_of_kinds(b, y, kCompared);
    if (in_x.size() != in_y.size()) return false;
    for (std::size_t i = 0; i < in_x.size(); ++i) waiting.emplace_back(in_x[i], in_y[i]);
  }
  return true;
}

bool is_not_a_number(const Value& item) {
  return type_of(item) == AtomType::double_ && std::isnan(to_number(item, false));
}

bool are_deeply_equal(const Value& left, const Value& right, EvaluationContext& rules) {
  const auto* a = std::get_if<Node>(&left);
  const auto* b = std::get_if<Node>(&right);
  if (a != nullptr || b != nullptr) return a != nullptr && b != nullptr && are_equal_trees(*a, *b, rules);
  return are_equal_atoms(left, right) || (is_not_a_number(left) && is_not_a_number(right));
}

}  // namespace

Value deep_equal(const Call& call) {
  const std::size_t size = size_of(call.args[0]);
  if (size != size_of(call.args[1])) return false;
  for (std::size_t i = 0; i < size; ++i) {
    call.rules.count_step();
    if (!are_deeply_equal(runtime::item_at(call.args[0], i), runtime::item_at(call.args[1], i), call.rules))
      return false;
  }
  return true;
}

}  // namespace xsift::runtime::functions
