// Room for recursion that is deeper than any thread's stack.
#pragma once

#include <cstddef>

#include "base/function_ref.hpp"

namespace xsift::runtime {

inline constexpr std::size_t kStackBytes = std::size_t{32} << 20U;

// Does the work on a new thread with a stack of this size, and waits for it. The caller's Cancellation is
// heard meanwhile. Throws what the work threw, or LimitError if the system gives no thread.
void on_new_stack(FunctionRef<void()> work);

}  // namespace xsift::runtime
