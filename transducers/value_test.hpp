// VT: the value test. It compares a node's own text with a constant, or searches it for one, as the text goes
// by.
//
//   a[. = 'xy'] on <a>xz…     the activation goes on under a variable, which turns false at the z
//
// Its stack holds that variable for each open node. An attribute is tested at once, with no variable.
#pragma once

#include "transducers/reading.hpp"

namespace xsift::transducers {

class ValueTest final : public ReadingTransducer {
 public:
  explicit ValueTest(const Place& place) : ReadingTransducer(place, place.detail<compiler::Reading>()) {}

  void activate(Activation activation) override {
    if (reader_.is_immediate(circuit_.message)) {
      send_if(activation, std::get<bool>(reader_.read(circuit_.message)) ? kTrue : kFalse);
      return;
    }
    const Formula variable = circuit_.formulas.variable(id());
    circuit_.formulas.hold_open(variable);
    variables_.resize(next_index());
    variables_.push_back(variable);
    start_reading();
    send_if(activation, variable);
  }

 private:
  void value_read(std::size_t index, runtime::Value&& value) override {
    if (std::get<bool>(value)) circuit_.formulas.witness(variables_[index], kTrue);
    circuit_.formulas.drop_open(variables_[index]);
  }

  std::vector<Formula> variables_;
};

}  // namespace xsift::transducers
