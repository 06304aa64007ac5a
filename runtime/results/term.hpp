// One column of a tuple that is gathered: the atoms of a key, or what one binding adds to a total.
#pragma once

#include <exception>

#include "runtime/values/value.hpp"
#include "xsift/error.hpp"

namespace xsift::runtime {

struct Term {
  Value value;
  // If working it out failed. That counts only if the total is used, so the error waits until then.
  std::exception_ptr fault{};

  template <typename Evaluate>
  static Term of(const Evaluate& evaluate) {
    try {
      return {evaluate()};
    } catch (const InputError&) {
      return {false, std::current_exception()};
    }
  }
};

}  // namespace xsift::runtime
