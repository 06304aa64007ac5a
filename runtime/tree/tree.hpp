// A projection: the nodes that one expression can see, and unnamed elements where their other ancestors were.
//
//   keeping the <c> of <a><b><c/></b><d/></a> gives (root (? (? c)))
//
// It grows at its right edge as the input is read, and subtrees are cut off as they stop mattering.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <unordered_map>
#include <vector>

#include "runtime/context/budget.hpp"
#include "runtime/context/message.hpp"
#include "runtime/formulas/formulas.hpp"
#include "runtime/values/value.hpp"

namespace xsift::runtime {

struct TreeNode {
  NodeId parent = kNone;
  NodeId first = kNone;  // attributes and namespace nodes are the first children
  NodeId last = kNone;
  NodeId previous = kNone;
  NodeId next = kNone;
  std::uint32_t depth = 0;
  std::uint32_t keep_to = 0;  // while it is open, the deepest level below it that must stay
  Formula variable = kNone;   // set if a path may select the node
  std::uint32_t local_start = 0;
  compiler::Kinds kind = compiler::kElement;
  bool kept = false;         // if false, it only stands in for an ancestor
  std::uint64_t start = 0;   // starts and ends are numbered together, in document order
  std::uint64_t end = 0;     // 0 while it is open
  std::uint64_t offset = 0;  // in the input
  std::string name;
  std::string value;
  std::unique_ptr<const std::string> xml;  // of an element or the root, if it is copied
  std::shared_ptr<const std::string> uri;  // null for none
  std::shared_ptr<const std::string> language;

  [[nodiscard]] bool is_in_tag() const { return (kind & compiler::kInTag) != 0; }
  [[nodiscard]] std::string_view local_name() const { return std::string_view(name).substr(local_start); }
  [[nodiscard]] bool passes(const compiler::NodeTest& test) const;
};

class Tree {
 public:
  static constexpr NodeId kRoot = 0;

  // `holder` is what the error calls the tree if it would hold too much. `removing` is told of each node
  // before it is removed.
  Tree(Budget& budget, std::string_view holder, std::function<void(NodeId)> removing);

  TreeNode& operator[](NodeId node) { return nodes_[node]; }
  const TreeNode& operator[](NodeId node) const { return nodes_[node]; }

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

  // Removes what lies deeper than `depth` in an ended subtree, the node itself too.
  void prune(NodeId node, std::uint32_t depth);

 private:
  void remove_leaf(NodeId node);

  Budget& budget_;
  std::string_view holder_;
  std::function<void(NodeId)> removing_;
  Pool<TreeNode> nodes_;
  std::vector<NodeId> spine_;
  std::unordered_map<std::string, NodeId> ids_;
  std::uint64_t clock_ = 0;
  std::shared_ptr<const std::string> latest_uri_;
  std::shared_ptr<const std::string> latest_language_;
};

}  // namespace xsift::runtime
