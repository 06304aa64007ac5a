// JetStream that outlasts its connections: a step that is interrupted is run again on a new one.
#pragma once

#include <chrono>
#include <functional>
#include <optional>
#include <string_view>
#include <vector>

#include "messaging/nats/jetstream.hpp"

namespace xsift::nats {

class Session {
 public:
  struct Hooks {
    std::function<void(JetStream&)> connected;
    // Called between attempts with the time since the first failure. It throws to give up.
    std::function<void(const Interrupted&, std::chrono::steady_clock::duration)> waiting;
    std::function<void(std::string_view)> notice;  // may be empty
  };

  Session(std::vector<Address> addresses, Hooks hooks);

  // The first connection, which is not tried twice.
  void connect();
  // The step must be harmless to repeat.
  void run(const std::function<void(JetStream&)>& step);

 private:
  std::vector<Address> addresses_;
  Hooks hooks_;
  std::optional<JetStream> link_;
};

}  // namespace xsift::nats
