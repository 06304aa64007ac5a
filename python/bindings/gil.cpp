#include "python/bindings/gil.hpp"

#include <pybind11/pybind11.h>
#include <unistd.h>

#include <chrono>
#include <utility>

namespace xsift::python {
namespace {

thread_local PyThreadState* released_state = nullptr;
thread_local std::chrono::steady_clock::time_point released_at;

// Python ends a daemon thread that asks for the lock during shutdown by unwinding it, which aborts the
// process at the first frame that cannot throw. Such a thread sleeps here instead.
struct ShutdownTrap {
  ~ShutdownTrap() {
    if (!armed) return;
    for (;;) ::pause();
  }
  bool armed = true;
};

}  // namespace

void release_gil() {
  if (released_state != nullptr) return;
  released_state = PyEval_SaveThread();
  released_at = std::chrono::steady_clock::now();
}

void hold_gil() {
  if (released_state == nullptr) return;
  ShutdownTrap trap;
  PyEval_RestoreThread(std::exchange(released_state, nullptr));
  trap.armed = false;
}

void before_block() {
  // Beside a busy Python thread, each taking of the lock costs 5 ms.
  constexpr std::chrono::milliseconds kBetweenChecks{50};
  if (released_state != nullptr && std::chrono::steady_clock::now() - released_at < kBetweenChecks) return;
  hold_gil();
  if (PyErr_CheckSignals() != 0) throw pybind11::error_already_set();
  release_gil();
}

}  // namespace xsift::python
