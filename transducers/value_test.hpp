// VT: the value test. It compares a node's own text with a constant, or searches it for one, as the text goes
// by.
//
//   a[. = 'xy'] on <a>xz…     the activation goes on under a variable, which turns false at the z
//
// Its stack holds that variable for each open node. An attribute is tested at once, with no variable. At the
// end of a qualifier's branch, as in a[b = 'xy'], nothing further needs the node, so it keeps the activation
// itself and sends it on only if the test passes.
#pragma once

#include "transducers/core/value_reading.hpp"

namespace xsift::transducers {

class ValueTest final : public ReadingTransducer {
 public:
  ValueTest(const Place& place, bool ends_branch)
      : ReadingTransducer(place, place.detail<compiler::Reading>()), ends_branch_(ends_branch) {}

  void activate(Activation activation) override {
    if (reader_.is_immediate(shared_.message)) {
      send_if(activation, std::get<bool>(reader_.read(shared_.message)) ? kTrue : kFalse);
      return;
    }
    const bool keeps = ends_branch_ && shared_.formulas.is_true(activation.formula);
    const Formula variable = keeps ? activation.variable : shared_.formulas.variable(id());
    shared_.formulas.hold_open(variable);
    if (next_index() == stack_.size()) stack_.emplace_back();
    stack_[next_index()] = {variable, keeps};
    start_reading();
    if (!keeps) send_if(activation, variable);
  }

 private:
  struct Entry {
    Formula variable;
    bool kept;  // the variable is the qualifier's
  };

  void value_read(std::size_t index, runtime::Value&& value) override {
    const auto [variable, kept] = stack_[index];
    if (std::get<bool>(value) && kept) send({.variable = variable});
    if (std::get<bool>(value) && !kept) shared_.formulas.witness(variable, kTrue);
    shared_.formulas.drop_open(variable);
  }

  bool ends_branch_;
  std::vector<Entry> stack_;  // entries above the open nodes are stale
};

}  // namespace xsift::transducers
