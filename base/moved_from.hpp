// A public object that has been moved from has no state, and using it is an error instead of a crash.
#pragma once

#include <memory>

#include "xsift/error.hpp"

namespace xsift {

template <typename State>
State& alive(const std::unique_ptr<State>& state) {
  if (!state)
    throw Error("this object has been moved from; assign to it, or use the one that it was moved to");
  return *state;
}

}  // namespace xsift
