// VF: the variable filter, at the end of a qualifier's branch. It lets a witness through to VD only if its
// variable is still undetermined and some formula still depends on it. It has no stacks.
#pragma once

#include "transducers/core/shared_state.hpp"

namespace xsift::transducers {

class VariableFilter final : public Transducer {
 public:
  using Transducer::Transducer;

  void activate(Activation activation) override {
    if (shared_.formulas.is_wanted(activation.variable)) send(activation);
  }
};

}  // namespace xsift::transducers
