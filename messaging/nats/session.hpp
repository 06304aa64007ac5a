// A link that outlasts its connections: a step that is interrupted is run again on a new one, to
// one of the given servers or of those that they have announced.
#pragma once

#include <chrono>
#include <functional>
#include <optional>
#include <string_view>
#include <vector>

#include "messaging/nats/jetstream.hpp"

namespace xsift::nats {

// The link is a JetStream or a plain Connection.
template <typename Link>
class BasicSession {
 public:
  struct Hooks {
    // Called for each new link. No step runs on a link for which it has thrown.
    std::function<void(Link&)> connected;
    // Called between attempts with the time since the first failure. It throws to give up.
    std::function<void(const Interrupted&, std::chrono::steady_clock::duration)> waiting;
    std::function<void(std::string_view)> notice;  // may be empty
  };

  BasicSession(std::vector<Address> addresses, Hooks hooks);

  // The first connection. It is tried again only if a server is reached whose cluster has no leader.
  void connect();
  void close() { link_.reset(); }
  // The step must be harmless to repeat.
  void run(const std::function<void(Link&)>& step);

 private:
  // Keeps what the link has learnt about the cluster, and drops it.
  void abandon_link(const Interrupted& error);
  void retry(const std::function<void(Link&)>& step, const Interrupted& first_error);
  void attempt(const std::function<void(Link&)>& step);

  std::vector<Address> addresses_;
  Hooks hooks_;
  std::optional<Link> link_;
};

using Session = BasicSession<JetStream>;

}  // namespace xsift::nats
