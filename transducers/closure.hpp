// DE(a+): the closure of a child step. It matches a chain of <a> below an activated node.
//
//   <a> <a> <b><a/></b> </a> </a>     activated at the root, it matches the first two <a>
//
// It is a CH that activates itself with each match. An activation from outside at the same node is merged
// with that one, so a node reached from two contexts is still matched once.
#pragma once

#include "transducers/child.hpp"

namespace xsift::transducers {

class ClosureTransducer final : public ChildTransducer {
 public:
  using ChildTransducer::ChildTransducer;

  void matched(Activation activation) override {
    activate(activation);
    send(activation);
  }
};

}  // namespace xsift::transducers
