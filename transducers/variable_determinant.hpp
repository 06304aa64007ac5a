// VD: the variable determinant. A witness makes its variable true, or true if the witness's own formula is.
//
//   a[b] at <b>     co1 becomes true, and the determination travels up to every formula that has co1 in it
//
// Nothing sets a variable false: that happens when the last step that could bring a witness lets go of it.
#pragma once

#include "transducers/core/shared_state.hpp"

namespace xsift::transducers {

class VariableDeterminant final : public Transducer {
 public:
  using Transducer::Transducer;

  void activate(Activation activation) override {
    shared_.formulas.witness(activation.variable, activation.formula);
  }
};

}  // namespace xsift::transducers
