// DE(a): the descendant step, the closure of "any child" followed by a test.
//
//   <x> <x> <a/> </x> </x>     activated at both <x>, it matches <a> once, with the two activations merged
//
// Its stacks hold the depth of each open node that activated it, and that activation merged with the one
// below. So only the top is ever looked at, however many contexts are open.
#pragma once

#include "transducers/core/step.hpp"

namespace xsift::transducers {

class DescendantTransducer final : public StepTransducer {
 public:
  explicit DescendantTransducer(const Place& place) : StepTransducer(place, true) {}

  void activate(Activation activation) override {
    const runtime::Message& message = shared_.message;
    if (!message.is_container()) return;
    if (!stack_.empty() && !is_at(message.depth))
      activation = shared_.merge(stack_.back().activation, activation);
    if (push(message.depth, activation)) shared_.call_at_tag_end(*this);
  }

  void tag_ended() override {
    if (shared_.is_dead(stack_.back().activation)) {
      pop();
      return;
    }
    shared_.message.cursor->want_descendants(interest());
    shared_.call_at_own_end(*this);
  }
};

}  // namespace xsift::transducers
