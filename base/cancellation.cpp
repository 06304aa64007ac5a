#include "base/cancellation.hpp"

#include <utility>

namespace xsift {
namespace {

thread_local std::function<void()> newest_check;

}  // namespace

Cancellation::Cancellation(std::function<void()> check) noexcept : outer_(std::move(check)) {
  outer_.swap(newest_check);
}

Cancellation::~Cancellation() { outer_.swap(newest_check); }

void Cancellation::poll() {
  // The check is copied, since it may start a run of its own.
  if (const std::function<void()> check = newest_check) check();
}

}  // namespace xsift
