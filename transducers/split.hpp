// SP: the split. It sends each activation along all its tapes, and has no stacks.
//
// After a VC, tape 0 goes on to the JO with the activation as it is. Each other tape is a branch of the
// qualifier, and starts with true and that branch's variable.
#pragma once

#include <vector>

#include "transducers/variable_creator.hpp"

namespace xsift::transducers {

class SplitTransducer final : public Transducer {
 public:
  // `creator` is null for a split that opens no qualifier.
  SplitTransducer(const Place& place, const VariableCreator* creator)
      : Transducer(place), creator_(creator) {}

  void connect(std::uint32_t tape, Receiver& next) override {
    if (tape == 0) {
      onward_.push_back(&next);
      return;
    }
    if (branches_.size() < tape) branches_.resize(tape);
    branches_[tape - 1] = &next;
  }

  void activate(Activation activation) override {
    // Branches go first, since one that fails at once saves the rest of the network the work.
    for (std::size_t i = 0; i < branches_.size(); ++i)
      branches_[i]->activate({.variable = creator_->variable(i)});
    for (Receiver* next : onward_) next->activate(activation);
  }

 private:
  const VariableCreator* creator_;
  std::vector<Receiver*> onward_;
  std::vector<Receiver*> branches_;
};

}  // namespace xsift::transducers
