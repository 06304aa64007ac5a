// A tree as values see it: its nodes as items, and a set of them as a sequence.
#pragma once

#include <memory>
#include <utility>
#include <vector>

#include "runtime/results/candidates.hpp"
#include "runtime/tree/axes.hpp"
#include "runtime/tree/tree.hpp"
#include "runtime/values/value.hpp"

namespace xsift::runtime {

class TreeStore final : public NodeStore {
 public:
  explicit TreeStore(const Tree& nodes) : tree(nodes) {}

  [[nodiscard]] Item view(NodeId node) const override {
    const TreeNode& found = tree[node];
    return {.kind = result_kind(found.kind),
            .text = found.value,
            .xml = found.xml ? std::string_view(*found.xml) : "",
            .name = found.name,
            .uri = found.uri ? std::string_view(*found.uri) : "",
            .offset = found.offset};
  }
  [[nodiscard]] std::uint64_t place(NodeId node) const override { return tree[node].start; }
  [[nodiscard]] std::string_view language(NodeId node) const override {
    return tree[node].language ? std::string_view(*tree[node].language) : "";
  }
  [[nodiscard]] std::vector<NodeId> along(NodeId node, compiler::Axis axis,
                                          const compiler::NodeTest& test) const override {
    std::vector<NodeId> found;
    for (AxisWalk walk(tree, axis, node); (node = walk.next()) != kNone;) {
      if (tree[node].passes(test)) found.push_back(node);
    }
    return found;
  }

  // The item does not own the store.
  [[nodiscard]] Node item(NodeId node) const {
    return {std::shared_ptr<const NodeStore>(std::shared_ptr<void>(), this), node};
  }

  const Tree& tree;
};

class NodeValues final : public Sequence {
 public:
  NodeValues(const TreeStore& store, std::vector<NodeId> selected)
      : nodes(std::move(selected)), store_(store) {}

  [[nodiscard]] std::size_t size() const override { return nodes.size(); }
  [[nodiscard]] std::string_view at(std::size_t index) const override {
    return store_.tree[nodes[index]].value;
  }
  [[nodiscard]] Value value(std::size_t index) const override { return store_.item(nodes[index]); }

  const std::vector<NodeId> nodes;

 private:
  const TreeStore& store_;
};

}  // namespace xsift::runtime
