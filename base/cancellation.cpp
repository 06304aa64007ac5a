#include "base/cancellation.hpp"

#include <utility>

namespace xsift::runtime {
namespace {

thread_local std::function<void()> newest_check;

}  // namespace

Pulse::Pulse(std::function<void()> check) noexcept : outer_(std::move(check)) { outer_.swap(newest_check); }

Pulse::~Pulse() { outer_.swap(newest_check); }

void Pulse::beat() {
  // A copy, since the check may start a run of its own.
  if (const std::function<void()> check = newest_check) check();
}

}  // namespace xsift::runtime
