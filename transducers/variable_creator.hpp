// VC: the variable creator. For each activation it makes a variable for each branch of its qualifier, and
// sends on the conjunction of the formula it received and the qualifier's and, or and not over those
// variables.
//
//   a[b] at <a>     receives true, makes co1, and sends co1 ∧ true
//
// It has no stacks: a variable stays open for as long as a step of its branch holds it.
#pragma once

#include <vector>

#include "transducers/core/shared_state.hpp"

namespace xsift::transducers {

class VariableCreator final : public Transducer {
 public:
  explicit VariableCreator(const Place& place)
      : Transducer(place), condition_(place.detail<compiler::Condition>()) {}

  void activate(Activation activation) override;

  // Of the latest activation. Branches count from 0.
  [[nodiscard]] Formula variable(std::size_t branch) const { return variables_[branch]; }

 private:
  const compiler::Condition& condition_;
  std::vector<Formula> variables_;
  std::vector<Formula> operands_;
};

}  // namespace xsift::transducers
