// A projection: the nodes that one expression can see, and unnamed elements where their other ancestors were.
//
//   keeping the <c> of <a><b><c/></b><d/></a> gives (root (? (? c)))
//
// It grows at its right edge as the input is read, and subtrees are cut off as they stop mattering. The nodes
// lie in an arena, and never move. While a tree only grows, their ids are in document order.
#pragma once

#include <array>
#include <functional>
#include <memory>
#include <string>
#include <unordered_map>
#include <vector>

#include "runtime/context/budget.hpp"
#include "runtime/context/message.hpp"
#include "runtime/formulas/formulas.hpp"
#include "runtime/tree/node_names.hpp"
#include "runtime/tree/node_text.hpp"
#include "runtime/values/value.hpp"

namespace xsift::runtime {

struct TreeNode {
  NodeId parent = kNone;
  NodeId first = kNone;  // attributes and namespace nodes are the first children
  NodeId next = kNone;
  NodeId back = kNone;       // the sibling before it; for a first child, the last one
  Formula variable = kNone;  // set if a path may select the node
  NodeNames::Id name = NodeNames::kNameless;
  std::uint64_t start : 56 = 0;  // it rises in document order
  std::uint64_t kind : 8 = compiler::kElement;
  std::uint64_t offset : 62 = 0;  // in the input
  std::uint64_t kept : 1 = 0;     // if not, it only stands in for an ancestor
  std::uint64_t ended : 1 = 0;
  NodeText text;

  [[nodiscard]] bool is_in_tag() const { return (kind & compiler::kInTag) != 0; }
};

class Tree {
 public:
  static constexpr NodeId kRoot = 0;
  // What a node is counted as: itself, and its share of what its block costs.
  static constexpr std::size_t kNodeBytes = sizeof(TreeNode) + 1;
  static_assert(kNodeBytes < 60);

  // `holder` is what the error calls the tree if it would hold too much. `removing` is told of each node
  // before it is removed.
  Tree(Budget& budget, std::string_view holder, std::function<void(NodeId)> removing);

  TreeNode& operator[](NodeId node) { return (*blocks_[node / kBlockNodes])[node % kBlockNodes]; }
  const TreeNode& operator[](NodeId node) const { return (*blocks_[node / kBlockNodes])[node % kBlockNodes]; }

  [[nodiscard]] const NodeName& name(NodeId node) const { return names_[(*this)[node].name]; }
  [[nodiscard]] std::string_view value(NodeId node) const { return (*this)[node].text.value(); }
  [[nodiscard]] std::uint64_t start(NodeId node) const { return (*this)[node].start; }
  // It is 0 for a node that was read without counting lines.
  [[nodiscard]] std::uint64_t line(NodeId node) const {
    return node < lines_.size() ? lines_[node] : static_cast<std::uint64_t>(node == kRoot);
  }
  [[nodiscard]] bool passes(NodeId node, const compiler::NodeTest& test) const {
    return (test.kinds & (*this)[node].kind) != 0 && name(node).passes(test);
  }
  // kNone if there is none.
  [[nodiscard]] NodeId previous(NodeId node) const {
    const NodeId back = (*this)[node].back;
    return back != kNone && (*this)[back].next == node ? back : kNone;
  }
  // The last node of its subtree, in document order.
  [[nodiscard]] NodeId last_within(NodeId node) const;

  // The open nodes, by depth.
  [[nodiscard]] const std::vector<NodeId>& spine() const { return spine_; }

  // Opens an unnamed element below the innermost open node.
  void open_unnamed();
  // Opens the node at the message, whose parent is the innermost open node.
  NodeId open(const Message& message);
  // Of two elements with one ID, the first has it. Only for a tree that is not pruned before the input ends.
  void add_id(std::string_view id, NodeId element);
  // kNone if there is none.
  [[nodiscard]] NodeId find_id(const std::string& id) const;
  void set_value(NodeId node, std::string value);
  void set_xml(NodeId node, std::string xml);
  // Ends the innermost open node.
  NodeId close();

  // Removes what lies deeper than `depth` in an ended child of the innermost open node, or of the root if
  // that has ended. The child itself may go too.
  void prune(NodeId node, std::uint32_t depth);

 private:
  // Blocks are small, since a run may have thousands of trees.
  static constexpr NodeId kBlockNodes = 32;

  NodeId take_node();
  void remove_leaf(NodeId node);

  Budget& budget_;
  std::string_view holder_;
  std::function<void(NodeId)> removing_;
  std::vector<std::unique_ptr<std::array<TreeNode, kBlockNodes>>> blocks_;
  NodeId made_ = 0;
  NodeId free_ = kNone;  // removed nodes, linked by `next`
  NodeNames names_;
  std::vector<NodeId> spine_;
  std::unordered_map<std::string, NodeId> ids_;
  std::uint64_t clock_ = 0;
  std::vector<std::uint64_t> lines_;  // beside the nodes, so that other runs do not pay for them
};

}  // namespace xsift::runtime
