// The axes of a projection, walked one node at a time in the axis's own order, so that [n] can stop early.
#pragma once

#include "compiler/syntax/ast.hpp"
#include "runtime/tree/tree.hpp"

namespace xsift::runtime {

// Child and descendant include attributes and namespace nodes; a step's node test tells them apart.
class AxisWalk {
 public:
  AxisWalk(const Tree& tree, compiler::Axis axis, NodeId from)
      : tree_(tree), axis_(axis), from_(from), above_(from) {}

  // Returns kNone at the end of the axis.
  NodeId next();

 private:
  [[nodiscard]] NodeId first();
  [[nodiscard]] NodeId after(NodeId node);
  [[nodiscard]] NodeId past(NodeId node, NodeId within) const;
  [[nodiscard]] NodeId before(NodeId node);

  const Tree& tree_;
  compiler::Axis axis_;
  NodeId from_;
  NodeId above_;  // on the preceding axis, the highest ancestor-or-self of the start that has been passed
  NodeId at_ = kNone;
};

}  // namespace xsift::runtime
