// SE: the self step. It lets an activation through if the node at the message passes its test, and has no
// stacks.
#pragma once

#include "transducers/core/shared_state.hpp"

namespace xsift::transducers {

class SelfTransducer final : public Transducer {
 public:
  explicit SelfTransducer(const Place& place)
      : Transducer(place), test_(place.shared.labels.add(place.detail<compiler::NodeTest>())) {}

  void activate(Activation activation) override {
    if (!test_.passes(shared_.message)) return;
    verdict_ = activation.formula;
    send(activation);
  }

 private:
  runtime::LabelledTest test_;
};

}  // namespace xsift::transducers
