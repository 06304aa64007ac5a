// A tree as values see it: its nodes as items, and a set of them as a sequence.
#pragma once

#include <map>
#include <memory>
#include <set>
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
    const NodeName& name = tree.name(node);
    return {.kind = result_kind(found.kind),
            .text = found.text.value(),
            .xml = found.text.xml(),
            .name = name.qualified,
            .uri = name.uri,
            .offset = found.offset,
            .line = tree.line(node)};
  }
  [[nodiscard]] std::uint64_t place(NodeId node) const override { return tree[node].start; }
  [[nodiscard]] std::string_view language(NodeId node) const override { return tree.name(node).language; }
  [[nodiscard]] std::vector<NodeId> along(NodeId node, compiler::Axis axis,
                                          const compiler::NodeTest& test) const override {
    std::vector<NodeId> found;
    for (AxisWalk walk(tree, axis, node); (node = walk.next()) != kNone;) {
      if (tree.passes(node, test)) found.push_back(node);
    }
    return found;
  }
  // Counting goes back only to the sibling that was last asked about, so a row of siblings takes linear time.
  [[nodiscard]] std::size_t count_earlier_siblings(NodeId node,
                                                   const compiler::NodeTest& test) const override {
    if (tree[node].parent == kNone) return 0;
    if (counted_.size() > most_counted_) keep_counts_above(node);
    Counted& latest = counted_[{tree.start(tree[node].parent), test}];
    std::size_t count = 0;
    NodeId sibling = node;
    for (; sibling != kNone && tree[sibling].start != latest.start; sibling = tree.previous(sibling))
      count += tree.passes(sibling, test) ? 1 : 0;
    latest = {tree[node].start, sibling != kNone ? count + latest.count : count};
    return latest.count - (tree.passes(node, test) ? 1 : 0);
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

  void keep_counts_above(NodeId node) const {
    std::set<std::uint64_t> above;
    while ((node = tree[node].parent) != kNone) above.insert(tree.start(node));
    std::erase_if(counted_, [&](const auto& entry) { return !above.contains(entry.first.first); });
    if (counted_.size() > kMostCounted + above.size()) counted_.clear();
    most_counted_ = 2 * (kMostCounted + above.size());
  }

  // By the parent's start and the test.
  mutable std::map<std::pair<std::uint64_t, compiler::NodeTest>, Counted> counted_;
  mutable std::size_t most_counted_ = kMostCounted;
};

class NodeValues final : public Sequence {
 public:
  NodeValues(const TreeStore& store, std::vector<NodeId> selected)
      : nodes(std::move(selected)), store_(store) {}

  [[nodiscard]] std::size_t size() const override { return nodes.size(); }
  [[nodiscard]] std::string_view at(std::size_t index) const override {
    return store_.tree.value(nodes[index]);
  }
  [[nodiscard]] Value value(std::size_t index) const override { return store_.item(nodes[index]); }

  const std::vector<NodeId> nodes;

 private:
  const TreeStore& store_;
};

// A node that a path reaches from a node on an axis.
struct AxisMember {
  std::uint64_t start;  // of the node on the axis
  std::uint64_t end;    // the last start inside that
  NodeId node;
};

// Neighbouring members of an index.
class AxisPart final : public Sequence {
 public:
  AxisPart(const TreeStore& store, std::shared_ptr<const std::vector<AxisMember>> members, std::size_t first,
           std::size_t size)
      : store_(store), members_(std::move(members)), first_(first), size_(size) {}

  [[nodiscard]] NodeId node(std::size_t index) const { return (*members_)[first_ + index].node; }
  [[nodiscard]] std::size_t size() const override { return size_; }
  [[nodiscard]] std::string_view at(std::size_t index) const override {
    return store_.tree.value(node(index));
  }
  [[nodiscard]] Value value(std::size_t index) const override { return store_.item(node(index)); }

 private:
  const TreeStore& store_;
  std::shared_ptr<const std::vector<AxisMember>> members_;
  std::size_t first_;
  std::size_t size_;
};

}  // namespace xsift::runtime
