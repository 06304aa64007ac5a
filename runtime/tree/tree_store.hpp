// A tree as values see it: its nodes as items, and a set of them as a sequence.
#pragma once

#include <map>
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
  // Counting goes back only to the sibling that was last asked about, so a row of siblings takes linear time.
  [[nodiscard]] std::size_t count_earlier_siblings(NodeId node,
                                                   const compiler::NodeTest& test) const override {
    if (counted_.size() > kMostCounted + tree[node].depth) counted_.clear();
    Counted& latest = counted_[{tree[node].depth, test}];
    std::size_t count = 0;
    NodeId sibling = node;
    for (; sibling != kNone && tree[sibling].start != latest.start; sibling = tree[sibling].previous)
      count += tree[sibling].passes(test) ? 1 : 0;
    latest = {tree[node].start, sibling != kNone ? count + latest.count : count};
    return latest.count - (tree[node].passes(test) ? 1 : 0);
  }

  // The item does not own the store.
  [[nodiscard]] Node item(NodeId node) const {
    return {std::shared_ptr<const NodeStore>(std::shared_ptr<void>(), this), node};
  }

  const Tree& tree;

 private:
  static constexpr std::size_t kMostCounted = 4096;

  // How many of a node and its earlier siblings pass a test.
  struct Counted {
    std::uint64_t start = UINT64_MAX;
    std::size_t count = 0;
  };

  mutable std::map<std::pair<std::uint32_t, compiler::NodeTest>, Counted> counted_;  // by depth and test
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
