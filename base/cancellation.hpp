// A way to end a run between two blocks of input. A join may spend minutes on the last tag of its input, and
// all that time it asks for no block and gives no result.
#pragma once

#include <functional>

namespace xsift {

// While it lives, long work on this thread calls `check` very often. What that throws ends the run.
class Cancellation {
 public:
  explicit Cancellation(std::function<void()> check) noexcept;
  Cancellation(const Cancellation&) = delete;
  Cancellation& operator=(const Cancellation&) = delete;
  ~Cancellation();

  // Calls the check of this thread's newest Cancellation, if it has one.
  static void poll();

 private:
  std::function<void()> outer_;
};

}  // namespace xsift
