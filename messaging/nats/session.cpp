#include "messaging/nats/session.hpp"

#include <algorithm>
#include <thread>
#include <utility>

namespace xsift::nats {
namespace {

// Servers may come and go for ever, and each dead one delays a new connection.
constexpr std::ptrdiff_t kMostAnnounced = 32;

const Connection& connection_of(const Connection* link) { return *link; }
const Connection& connection_of(const JetStream* link) { return link->connection(); }

}  // namespace

template <typename Link>
BasicSession<Link>::BasicSession(std::vector<Address> addresses, Hooks hooks)
    : addresses_(std::move(addresses)), hooks_(std::move(hooks)) {}

template <typename Link>
void BasicSession<Link>::connect() {
  const auto nothing = [](Link&) {};
  try {
    attempt(nothing);
  } catch (const Leaderless& error) {
    retry(nothing, error);
  }
}

template <typename Link>
void BasicSession<Link>::run(const std::function<void(Link&)>& step) {
  try {
    attempt(step);
  } catch (const Interrupted& error) {
    retry(step, error);
  }
}

template <typename Link>
void BasicSession<Link>::attempt(const std::function<void(Link&)>& step) {
  bool is_accepted = link_.has_value();
  try {
    Link& link = link_ ? *link_ : link_.emplace(addresses_);
    if (!is_accepted) hooks_.connected(link);
    is_accepted = true;
    step(link);
  } catch (const Interrupted& error) {
    abandon_link(error);
    throw;
  } catch (...) {
    // A caller that tries again must meet the same check, such as that of a stream's settings.
    if (!is_accepted) link_.reset();
    throw;
  }
}

template <typename Link>
void BasicSession<Link>::retry(const std::function<void(Link&)>& step, const Interrupted& first_error) {
  using Clock = std::chrono::steady_clock;
  constexpr std::chrono::milliseconds kLongestPause{500};
  const Clock::time_point failed = Clock::now();
  if (hooks_.notice) hooks_.notice(std::string(first_error.what()) + "; trying again");
  hooks_.waiting(first_error, {});
  for (std::chrono::milliseconds pause{20};; pause = std::min(2 * pause, kLongestPause)) {
    std::this_thread::sleep_for(pause);
    try {
      attempt(step);
      break;
    } catch (const Interrupted& error) {
      hooks_.waiting(error, Clock::now() - failed);
    }
  }
  if (hooks_.notice) hooks_.notice("NATS answers again");
}

template <typename Link>
void BasicSession<Link>::abandon_link(const Interrupted& error) {
  if (!link_) return;
  const Connection& connection = connection_of(&*link_);
  for (Address& peer : connection.peers()) {
    if (std::ranges::count(addresses_, peer.endpoint, &Address::endpoint) != 0) continue;
    if (std::ranges::count(addresses_, true, &Address::is_announced) == kMostAnnounced)
      addresses_.erase(std::ranges::find(addresses_, true, &Address::is_announced));
    addresses_.push_back(std::move(peer));
  }
  // This server may be cut off from the others, so they are asked first from now on.
  if (dynamic_cast<const Leaderless*>(&error) != nullptr) {
    const auto own = std::ranges::find(addresses_, connection.address().endpoint, &Address::endpoint);
    if (own != addresses_.end()) std::rotate(own, own + 1, addresses_.end());
  }
  link_.reset();
}

template class BasicSession<Connection>;
template class BasicSession<JetStream>;

}  // namespace xsift::nats
