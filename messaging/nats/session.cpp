#include "messaging/nats/session.hpp"

#include <algorithm>
#include <thread>
#include <utility>

namespace xsift::nats {

template <typename Link>
BasicSession<Link>::BasicSession(std::vector<Address> addresses, Hooks hooks)
    : addresses_(std::move(addresses)), hooks_(std::move(hooks)) {}

template <typename Link>
void BasicSession<Link>::connect() {
  hooks_.connected(link_.emplace(addresses_));
}

template <typename Link>
void BasicSession<Link>::run(const std::function<void(Link&)>& step) {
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

template class BasicSession<Connection>;
template class BasicSession<JetStream>;

}  // namespace xsift::nats
