#include "messaging/broadcast/client/stall_detector.hpp"

namespace xsift::fragments {

void StallDetector::hear(const Message& message) {
  constexpr std::size_t kMostKept = 64;
  while (!cycles_.empty() && cycles_.back().number > message.cycle) cycles_.pop_back();
  if (cycles_.empty()) {
    cycles_.push_back({.number = message.cycle});
  } else if (const Cycle last = cycles_.back(); last.number != message.cycle) {
    const bool follows = last.number + 1 == message.cycle && last.has_structure && last.has_filler;
    if (cycles_.size() == kMostKept) cycles_.erase(cycles_.begin());
    cycles_.push_back({.number = message.cycle, .gone_by = follows ? last.gone_by + 1 : 0});
  }
  (message.kind == Message::Kind::structure ? cycles_.back().has_structure : cycles_.back().has_filler) =
      true;
}

}  // namespace xsift::fragments
