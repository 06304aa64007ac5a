// What stands in the network for a fused transducer. The group does its work, and sends along its tape.
#pragma once

#include "transducers/core/shared_state.hpp"

namespace xsift::transducers {

class FusedPart final : public Transducer {
 public:
  using Transducer::Transducer;

  // The group knows of the activation from its own stack.
  void activate(Activation /*activation*/) override {}
  void emit(Formula formula) { send({formula}); }
};

}  // namespace xsift::transducers
