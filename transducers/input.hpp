// IN: the network's first transducer. The start of the input activates it with true, and it passes that on.
// The stream messages that the paper sends through it go by way of the Router.
#pragma once

#include "transducers/core/transducer.hpp"

namespace xsift::transducers {

class InputTransducer final : public Transducer {
 public:
  using Transducer::Transducer;

  void activate(Activation activation) override { send(activation); }
};

}  // namespace xsift::transducers
