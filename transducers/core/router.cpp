#include "transducers/core/router.hpp"

#include "transducers/core/step.hpp"

namespace xsift::transducers {

void Router::add(StepTransducer& step) {
  Steps& steps = active_[step.test_.label];
  step.place_in_router_ = steps.size();
  steps.push_back(&step);
  ++steps_;
  on_attributes_ += step.test_.kinds & compiler::kAttribute;
  on_namespaces_ += step.test_.kinds & compiler::kNamespace;
}

void Router::remove(StepTransducer& step) {
  Steps& steps = active_[step.test_.label];
  steps.back()->place_in_router_ = step.place_in_router_;
  steps[step.place_in_router_] = steps.back();
  steps.pop_back();
  --steps_;
  on_attributes_ -= step.test_.kinds & compiler::kAttribute;
  on_namespaces_ -= step.test_.kinds & compiler::kNamespace;
}

}  // namespace xsift::transducers
