// The functions and operators on nodes of any trees.
#include <algorithm>
#include <map>
#include <vector>

#include "base/unicode.hpp"
#include "runtime/atoms/types.hpp"
#include "runtime/functions/call.hpp"

namespace xsift::runtime::functions {
namespace {

using compiler::Axis;

constexpr std::string_view kFunctionSpace = "Q{http://www.w3.org/2005/xpath-functions}";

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
  auto items = call.make_items();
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

bool is_inside(const Node& inner, const Node& outer) {
  if (inner.store != outer.store) return false;
  const std::vector<NodeId> ancestors = inner.store->along(inner.id, Axis::ancestor, {});
  return std::ranges::find(ancestors, outer.id) != ancestors.end();
}

std::string expanded_name(const Item& node) {
  return "Q{" + std::string(node.uri) + "}" + std::string(node.local_name());
}

std::string step_to(const Node& node) {
  const Item view = node.view();
  const std::string name(view.name);
  compiler::NodeTest alike;
  std::string step;
  switch (view.kind) {
    case Kind::attribute: return "@" + (view.uri.empty() ? name : expanded_name(view));
    case Kind::namespace_:
      return "namespace::" +
             (name.empty() ? "*[" + std::string(kFunctionSpace) + "local-name()=\"\"]" : name);
    case Kind::element:
      alike = {compiler::kElement, compiler::NodeTest::Space::uri, std::string(view.uri),
               std::string(view.local_name())};
      step = expanded_name(view);
      break;
    default:
      alike.kinds = view.kind == Kind::text      ? compiler::kText
                    : view.kind == Kind::comment ? compiler::kComment
                                                 : compiler::kInstruction;
      if (view.kind == Kind::instruction) alike.local = name;
      step = compiler::to_string(alike);
  }
  return step + "[" + std::to_string(node.store->count_earlier_siblings(node.id, alike) + 1) + "]";
}

// Pairs of a prefix and its URI.
std::map<std::string, std::string> bindings_at(const Call& call, std::size_t index) {
  const std::optional<Value> item = call.first(index);
  const Node* element = item ? std::get_if<Node>(&*item) : nullptr;
  if (element == nullptr || element->view().kind != Kind::element)
    call.rules.fail(call.name() + " takes an element, not " +
                    (item ? describe_item(*item) : "an empty sequence"));
  std::map<std::string, std::string> bindings{{"xml", "http://www.w3.org/XML/1998/namespace"}};
  for (const NodeId id :
       element->store->along(element->id, Axis::child, compiler::of_kinds(compiler::kNamespace))) {
    const Item binding = element->store->view(id);
    bindings.emplace(binding.name, binding.text);
  }
  return bindings;
}

}  // namespace

Value name(const Call& call) {
  const std::optional<Node> node = first_node(call);
  return node ? std::string(node->view().name) : std::string();
}

Value local_name(const Call& call) {
  const std::optional<Node> node = first_node(call);
  return node ? std::string(node->view().local_name()) : std::string();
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
  // The network gives the values of a path as strings.
  const bool is_path = call.expr.args[0].type == compiler::Type::nodes;
  const auto atomized = [&](Value item) -> Value {
    const auto* node = std::get_if<Node>(&item);
    if (node == nullptr) return is_path ? make_untyped(to_string(item)) : std::move(item);
    const Item view = node->view();
    if (view.kind == Kind::comment || view.kind == Kind::instruction) return std::string(view.text);
    return make_untyped(std::string(view.text));
  };
  if (size_of(call.args[0]) == 1) return atomized(*call.first(0));
  auto atoms = call.make_items();
  call.for_each(0, [&](Value item) { atoms->add(atomized(std::move(item))); });
  return atoms;
}

Value has_children(const Call& call) {
  const std::optional<Node> node = first_node(call);
  return node && !node->store->along(node->id, Axis::child, compiler::of_kinds(compiler::kContent)).empty();
}

Value nilled(const Call& call) {
  const std::optional<Node> node = first_node(call);
  return node && node->view().kind == Kind::element ? Value(false) : no_value();
}

// In document order, whatever is inside a node comes straight after it.
Value innermost(const Call& call) {
  std::vector<Node> kept;
  for (Node& node : ordered_nodes(call, 0)) {
    if (!kept.empty() && is_inside(node, kept.back())) kept.pop_back();
    kept.push_back(std::move(node));
  }
  return sequence_of(call, std::move(kept));
}

Value outermost(const Call& call) {
  std::vector<Node> kept;
  for (Node& node : ordered_nodes(call, 0)) {
    if (kept.empty() || !is_inside(node, kept.back())) kept.push_back(std::move(node));
  }
  return sequence_of(call, std::move(kept));
}

Value path(const Call& call) {
  const std::optional<Node> node = first_node(call);
  if (!node) return no_value();
  const std::vector<NodeId> line = node->store->along(node->id, Axis::ancestor_or_self, {});
  std::string written;
  if (node->store->view(line.back()).kind != Kind::root) written = std::string(kFunctionSpace) + "root()";
  for (std::size_t i = line.size() - 1; i-- > 0;) written += "/" + step_to({node->store, line[i]});
  return written.empty() ? "/" : written;
}

Value line_number(const Call& call) {
  const std::optional<Node> node = first_node(call);
  const std::uint64_t line = node ? node->view().line : 0;
  if (line == 0) return no_value();
  return static_cast<double>(line);
}

Value generate_id(const Call& call) {
  const std::optional<Node> node = first_node(call);
  if (!node) return std::string();
  if (node->store->serial != 0)
    return "c" + std::to_string(node->store->serial) + "n" + std::to_string(node->store->place(node->id));
  // Only the offset is the same in every projection and on every thread. The nodes of one tag may share it.
  const Item view = node->view();
  std::string id = "n" + std::to_string(view.offset) + "k" + std::to_string(static_cast<int>(view.kind));
  if (view.kind == Kind::attribute || view.kind == Kind::namespace_) {
    for (const char byte : view.name) id += hexadecimal(byte_of(byte), 2);
  }
  return id;
}

Value in_scope_prefixes(const Call& call) {
  auto prefixes = call.make_items();
  for (const auto& [prefix, uri] : bindings_at(call, 0)) prefixes->add(prefix);
  return prefixes;
}

Value namespace_uri_for_prefix(const Call& call) {
  const auto bindings = bindings_at(call, 1);
  const auto found = bindings.find(call.text(0));
  return found != bindings.end() ? found->second : no_value();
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
