// The activation message: "this node is reached, if the formula is true".
#pragma once

#include <cstdint>

#include "runtime/formulas/formulas.hpp"

namespace xsift::transducers {

using runtime::Formula;
using runtime::kFalse;
using runtime::kTrue;

// In a qualifier's branch an activation also says whom its witnesses are for: a variable, or a route to
// accumulators. Its formula then has only the conditions met since the branch began.
//
// It is valid for the current stream message. To keep it longer, SharedState::hold() it.
struct Activation {
  Formula formula = kTrue;
  Formula variable = kNone;
  std::uint32_t route = kNone;
};

// The input end of a tape.
class Receiver {
 public:
  virtual void activate(Activation activation) = 0;

 protected:
  ~Receiver() = default;
};

}  // namespace xsift::transducers
