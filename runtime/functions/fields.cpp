// The row of a table that has both pivots and automatic columns, for the reader of its fields.
#include <algorithm>
#include <vector>

#include "base/byte_buffer.hpp"
#include "runtime/context/tokens.hpp"
#include "runtime/functions/call.hpp"

namespace xsift::runtime::functions {
namespace {

std::string_view prefix_of(const Item& node) {
  return node.name.substr(0, std::max<std::size_t>(node.name.size() - node.local_name().size(), 1) - 1);
}

}  // namespace

// Each tag declares the namespaces of its own names, which is all that the reader asks for.
Value fields(const Call& call) {
  const Node row = call.node(runtime::item_at(call.args[0], 0));
  const NodeStore& store = *row.store;
  std::vector<NodeId> picked;
  call.for_each(1, [&](const Value& item) {
    if (const auto* node = std::get_if<Node>(&item);
        node != nullptr && node->store == row.store && *node != row)
      picked.push_back(node->id);
  });
  std::ranges::sort(picked);
  const auto children = [&](NodeId node, compiler::Kinds kinds) {
    std::vector<NodeId> found = store.along(node, compiler::Axis::child, compiler::of_kinds(kinds));
    std::erase_if(found, [&](NodeId id) { return std::ranges::binary_search(picked, id); });
    return found;
  };
  ByteBuffer bytes;
  TokenWriter<ByteBuffer> writer(bytes);
  const bool is_leaf = !row.view().has_children();
  if (is_leaf) writer.start_root();
  std::vector<std::optional<NodeId>> waiting{row.id};  // nothing stands for an end tag
  while (!waiting.empty()) {
    call.rules.count_step();
    const std::optional<NodeId> id = waiting.back();
    waiting.pop_back();
    const Item node = id ? store.view(*id) : Item{};
    if (!id || !node.has_children()) {
      id ? writer.text(node.text) : writer.end();
      continue;
    }
    writer.start_element(node.name);
    writer.declaration(prefix_of(node), node.uri);
    const std::vector<NodeId> attributes = children(*id, compiler::kAttribute);
    for (const NodeId each : attributes) {
      if (const Item attribute = store.view(each); !attribute.uri.empty())
        writer.declaration(prefix_of(attribute), attribute.uri);
    }
    for (const NodeId each : attributes) {
      const Item attribute = store.view(each);
      writer.attribute(attribute.name, attribute.text);
    }
    const std::vector<NodeId> content = children(*id, compiler::kElement | compiler::kText);
    waiting.emplace_back();
    waiting.insert(waiting.end(), content.rbegin(), content.rend());
  }
  if (is_leaf) writer.end();
  return std::string(bytes.view());
}

}  // namespace xsift::runtime::functions
