// A way to end a run between two blocks of input. A join may spend minutes on the last tag of its input, and
// all that time it asks for no block and gives no result.
#pragma once

#include <functional>

namespace xsift::runtime {

// While it lives, long work on this thread calls `check` very often. What that throws ends the run.
class Pulse {
 public:
  explicit Pulse(std::function<void()> check) noexcept;
  Pulse(const Pulse&) = delete;
  Pulse& operator=(const Pulse&) = delete;
  ~Pulse();

  // Calls the check of this thread's newest Pulse, if it has one.
  static void beat();

 private:
  std::function<void()> outer_;
};

}  // namespace xsift::runtime
