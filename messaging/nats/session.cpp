#include "messaging/nats/session.hpp"

#include <algorithm>
#include <thread>
#include <utility>

namespace xsift::nats {

Session::Session(std::vector<Address> addresses, Hooks hooks)
    : addresses_(std::move(addresses)), hooks_(std::move(hooks)) {}

void Session::connect() { hooks_.connected(link_.emplace(addresses_)); }

void Session::run(const std::function<void(JetStream&)>& step) {
  using Clock = std::chrono::steady_clock;
  constexpr std::chrono::milliseconds kLongestPause{500};
  std::optional<Clock::time_point> failed;
  for (std::chrono::milliseconds pause{20};; pause = std::min(2 * pause, kLongestPause)) {
    try {
      if (!link_) connect();
      step(*link_);
      if (failed && hooks_.notice) hooks_.notice("NATS answers again");
      return;
    } catch (const Interrupted& error) {
      link_.reset();
      if (!failed) {
        failed = Clock::now();
        if (hooks_.notice) hooks_.notice(std::string(error.what()) + "; trying again");
      }
      hooks_.waiting(error, Clock::now() - *failed);
    }
    std::this_thread::sleep_for(pause);
  }
}

}  // namespace xsift::nats
