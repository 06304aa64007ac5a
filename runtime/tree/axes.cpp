#include "runtime/tree/axes.hpp"

namespace xsift::runtime {

using compiler::Axis;

NodeId AxisWalk::next() {
  // The descendant-or-self axis has an attribute only if it starts there.
  do {
    at_ = at_ == kNone ? first() : after(at_);
  } while (axis_ == Axis::descendant_or_self && at_ != kNone && at_ != from_ && tree_[at_].is_in_tag());
  return at_;
}

NodeId AxisWalk::first() {
  switch (axis_) {
    case Axis::self:
    case Axis::descendant_or_self:
    case Axis::ancestor_or_self: return from_;
    case Axis::child: return tree_[from_].first;
    case Axis::parent: return tree_[from_].parent;
    case Axis::following: return past(from_, kNone);
    case Axis::following_sibling:
    case Axis::preceding_sibling: return tree_[from_].is_in_tag() ? kNone : after(from_);
    default: return after(from_);
  }
}

NodeId AxisWalk::after(NodeId node) {
  const TreeNode& at = tree_[node];
  switch (axis_) {
    case Axis::child:
    case Axis::following_sibling: return at.next;
    case Axis::preceding_sibling: return tree_.previous(node);
    case Axis::ancestor:
    case Axis::ancestor_or_self: return at.parent;
    case Axis::descendant:
    case Axis::descendant_or_self: return at.first != kNone ? at.first : past(node, from_);
    case Axis::following: return at.first != kNone ? at.first : past(node, kNone);
    case Axis::preceding: return before(node);
    default: return kNone;
  }
}

// The first node after the subtree of `node`, inside that of `within`.
NodeId AxisWalk::past(NodeId node, NodeId within) const {
  for (; node != within; node = tree_[node].parent) {
    if (tree_[node].next != kNone) return tree_[node].next;
  }
  return kNone;
}

// The node before this one in document order, skipping the ancestors of the start.
NodeId AxisWalk::before(NodeId node) {
  while (tree_.previous(node) == kNone) {
    node = tree_[node].parent;
    if (node == kNone || node != tree_[above_].parent) return node;
    above_ = node;
  }
  return tree_.last_within(tree_.previous(node));
}

}  // namespace xsift::runtime
