// Builds the transducers of a plan and connects their tapes.
#pragma once

#include <memory>
#include <vector>

#include "transducers/core/observer.hpp"

namespace xsift::transducers {

// The transducers are returned in the plan's order, so IN is the first.
std::vector<std::unique_ptr<Transducer>> wire(const compiler::Plan& plan, SharedState& shared,
                                              Observer* observer);

}  // namespace xsift::transducers
