#include "transducers/variable_creator.hpp"

namespace xsift::transducers {

void VariableCreator::activate(Activation activation) {
  using Gate = compiler::Condition::Gate;
  runtime::Formulas& formulas = shared_.formulas;
  variables_.clear();
  operands_.clear();
  for (const Gate gate : condition_.gates) {
    if (gate == Gate::variable) {
      variables_.push_back(formulas.variable(id()));
      operands_.push_back(variables_.back());
    } else if (gate == Gate::not_) {
      operands_.back() = formulas.negation(operands_.back());
    } else {
      const Formula right = operands_.back();
      operands_.pop_back();
      Formula& left = operands_.back();
      left = gate == Gate::and_ ? formulas.both(left, right) : formulas.either(left, right);
    }
  }
  send_if(activation, operands_.back());
}

}  // namespace xsift::transducers
