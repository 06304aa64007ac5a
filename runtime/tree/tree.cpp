#include "runtime/tree/tree.hpp"

#include <algorithm>
#include <utility>

namespace xsift::runtime {

Tree::Tree(Budget& budget, std::string_view holder, std::function<void(NodeId)> removing)
    : budget_(budget), holder_(holder), removing_(std::move(removing)), names_(budget, holder) {
  spine_.push_back(take_node());
  TreeNode& root = (*this)[kRoot];
  root.kind = compiler::kRoot;
  root.kept = 1;
}

NodeId Tree::take_node() {
  if (free_ != kNone) return std::exchange(free_, (*this)[free_].next);
  if (made_ == kNone) budget_.fail("'" + std::string(holder_) + "' keeps more nodes than can be numbered");
  if (made_ % kBlockNodes == 0) blocks_.push_back(std::make_unique<std::array<TreeNode, kBlockNodes>>());
  return made_++;
}

NodeId Tree::last_within(NodeId node) const {
  while ((*this)[node].first != kNone) node = (*this)[(*this)[node].first].back;
  return node;
}

void Tree::open_unnamed() {
  budget_.charge(kNodeBytes, holder_);
  const NodeId id = take_node();
  TreeNode& node = *std::construct_at(&(*this)[id]);
  node.parent = spine_.back();
  node.start = ++clock_;
  NodeId& first = (*this)[node.parent].first;
  if (first == kNone) {
    first = node.back = id;
  } else {
    node.back = std::exchange((*this)[first].back, id);
    (*this)[node.back].next = id;
  }
  spine_.push_back(id);
}

NodeId Tree::open(const Message& message) {
  open_unnamed();
  TreeNode& node = (*this)[spine_.back()];
  node.kind = message.kind;
  node.kept = 1;
  node.offset = message.offset();
  if (message.cursor->counts_lines()) {
    if (lines_.size() < made_) lines_.resize(made_, 1);
    lines_[spine_.back()] = message.line();
  }
  node.name = names_.hold({message.qualified_name(), message.namespace_uri(), message.language,
                           message.name != nullptr ? message.name->local_start : 0});
  return spine_.back();
}

void Tree::add_id(std::string_view id, NodeId element) {
  if (ids_.emplace(id, element).second) budget_.charge(sizeof(*ids_.begin()) + id.size(), holder_);
}

NodeId Tree::find_id(const std::string& id) const {
  const auto found = ids_.find(id);
  return found == ids_.end() ? kNone : found->second;
}

void Tree::set_value(NodeId node, std::string value) {
  NodeText& text = (*this)[node].text;
  budget_.remove(text.held());
  text.set_value(std::move(value));
  budget_.charge(text.held(), holder_);
}

void Tree::set_xml(NodeId node, std::string xml) {
  NodeText& text = (*this)[node].text;
  budget_.remove(text.held());
  text.set_xml(std::move(xml));
  budget_.charge(text.held(), holder_);
}

NodeId Tree::close() {
  const NodeId node = spine_.back();
  spine_.pop_back();
  (*this)[node].ended = 1;
  return node;
}

void Tree::prune(NodeId node, std::uint32_t depth) {
  std::size_t level = std::max<std::size_t>(spine_.size(), 1);
  const auto first_leaf = [&](NodeId below) {
    for (; (*this)[below].first != kNone; ++level) below = (*this)[below].first;
    return below;
  };
  for (NodeId at = first_leaf(node);;) {
    const TreeNode& found = (*this)[at];
    const NodeId next = found.next;
    const NodeId parent = found.parent;
    const bool too_deep = level - (found.is_in_tag() ? 1 : 0) > depth;
    if (too_deep || (found.kept == 0 && found.first == kNone)) remove_leaf(at);
    if (at == node) return;
    if (next == kNone) --level;
    at = next != kNone ? first_leaf(next) : parent;
  }
}

void Tree::remove_leaf(NodeId node) {
  removing_(node);
  TreeNode& gone = (*this)[node];
  NodeId& first = (*this)[gone.parent].first;
  (*this)[gone.next == kNone ? first : gone.next].back = gone.back;
  (first == node ? first : (*this)[gone.back].next) = gone.next;
  budget_.remove(kNodeBytes + gone.text.held());
  gone.text.clear();
  gone.next = std::exchange(free_, node);
  names_.release(gone.name);
}

}  // namespace xsift::runtime
