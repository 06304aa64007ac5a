// CH: the child step. Attributes and namespace nodes are children of their own kind.
//
//   <a> <b/> <c><b/></c> </a>     CH(b), activated at <a>, matches the first <b> only
//
// Its stacks hold the depth of each open node that activated it, and the activation. An entry for attributes
// alone is popped at the end of the start tag, which is when [@id] turns false.
#pragma once

#include "transducers/core/step.hpp"

namespace xsift::transducers {

class ChildTransducer : public StepTransducer {
 public:
  explicit ChildTransducer(const Place& place) : StepTransducer(place, false) {}

  void activate(Activation activation) override {
    const runtime::Message& message = shared_.message;
    if (message.is_container() && push(message.depth, activation)) shared_.call_at_tag_end(*this);
  }

  void tag_ended() override {
    if (interest() == 0 || shared_.is_dead(stack_.back().activation)) {
      pop();
      return;
    }
    shared_.message.cursor->want_children(shared_.message.depth, interest());
    shared_.call_at_own_end(*this);
  }
};

}  // namespace xsift::transducers
