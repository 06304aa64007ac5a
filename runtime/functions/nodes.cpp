// The functions and operators on nodes of any trees.
#include <algorithm>
#include <vector>

#include "runtime/atoms/types.hpp"
#include "runtime/functions/call.hpp"

namespace xsift::runtime::functions {
namespace {

using compiler::Axis;

std::optional<Node> first_node(const Call& call) {
  std::optional<Value> item = call.first(0);
  if (!item) return std::nullopt;
  return call.node(std::move(*item));
}

void append_nodes(const Call& call, std::size_t index, std::vector<Node>& nodes) {
  call.for_each(index, [&](Value item) { nodes.push_back(call.node(std::move(item))); });
}

void put_in_document_order(std::vector<Node>& nodes) {
  if (!std::ranges::is_sorted(nodes)) std::ranges::sort(nodes);
  nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
}

std::vector<Node> ordered_nodes(const Call& call, std::size_t index) {
  std::vector<Node> nodes;
  append_nodes(call, index, nodes);
  put_in_document_order(nodes);
  return nodes;
}

Value sequence_of(const Call& call, std::vector<Node> nodes) {
  const auto items = call.make_items();
  for (Node& node : nodes) items->add(std::move(node));
  return items;
}

Value nodes_by_membership(const Call& call, bool wanted) {
  std::vector<Node> nodes = ordered_nodes(call, 0);
  const std::vector<Node> others = ordered_nodes(call, 1);
  std::erase_if(nodes, [&](const Node& node) { return std::ranges::binary_search(others, node) != wanted; });
  return sequence_of(call, std::move(nodes));
}

Node top_of(const Node& node) {
  return {node.store, node.store->along(node.id, Axis::ancestor_or_self, {}).back()};
}

}  // namespace

Value name(const Call& call) {
  const std::optional<Node> node = first_node(call);
  return node ? std::string(node->view().name) : std::string();
}

Value local_name(const Call& call) {
  const std::optional<Node> node = first_node(call);
  if (!node) return std::string();
  const Item view = node->view();
  const bool has_prefixes = view.kind == Kind::element || view.kind == Kind::attribute;
  return std::string(view.name.substr(has_prefixes ? view.name.find(':') + 1 : 0));
}

Value namespace_uri(const Call& call) {
  const std::optional<Node> node = first_node(call);
  return node ? std::string(node->view().uri) : std::string();
}

Value language(const Call& call) {
  const std::optional<Node> node = first_node(call);
  return node ? std::string(node->store->language(node->id)) : std::string();
}

Value root(const Call& call) {
  const std::optional<Node> node = first_node(call);
  return node ? top_of(*node) : no_value();
}

Value root_or(const Call& call) {
  const std::optional<Value> item = call.first(0);
  const Node* node = item ? std::get_if<Node>(&*item) : nullptr;
  return node != nullptr && node->store->serial != 0 ? top_of(*node) : std::move(call.args[1]);
}

Value data(const Call& call) {
  const auto atomized = [](Value item) {
    return std::holds_alternative<Node>(item) ? make_untyped(to_string(item)) : std::move(item);
  };
  if (size_of(call.args[0]) == 1) return atomized(*call.first(0));
  const auto atoms = call.make_items();
  call.for_each(0, [&](Value item) { atoms->add(atomized(std::move(item))); });
  return atoms;
}

Value in_order(const Call& call) {
  if (size_of(call.args[0]) <= 1) return std::move(call.args[0]);
  std::vector<Node> nodes;
  call.for_each(0, [&](Value item) {
    if (auto* node = std::get_if<Node>(&item)) nodes.push_back(std::move(*node));
  });
  if (nodes.empty()) return std::move(call.args[0]);
  if (nodes.size() < size_of(call.args[0]))
    call.rules.fail("the last step of a path gives both nodes and values; write '!' in place of its '/'");
  put_in_document_order(nodes);
  return sequence_of(call, std::move(nodes));
}

Value unite(const Call& call) {
  std::vector<Node> nodes;
  for (std::size_t i = 0; i < call.args.size(); ++i) append_nodes(call, i, nodes);
  put_in_document_order(nodes);
  return sequence_of(call, std::move(nodes));
}

Value intersect(const Call& call) { return nodes_by_membership(call, true); }
Value except(const Call& call) { return nodes_by_membership(call, false); }

}  // namespace xsift::runtime::functions
