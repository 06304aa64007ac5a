// Any number of subscriptions that feed one bounded queue, in the order of arrival. The queue outlasts the
// connections.
#pragma once

#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <deque>
#include <map>
#include <mutex>
#include <optional>
#include <set>
#include <string>

#include "messaging/nats/connection.hpp"

namespace xsift::nats {

class Listener {
 public:
  // Messages are dropped while the queue holds `room` bytes. The subject `vital` has a reserve beyond that.
  Listener(std::uint64_t room, std::string vital);
  Listener(const Listener&) = delete;
  Listener& operator=(const Listener&) = delete;
  ~Listener();

  // Forgets the subscriptions of the last connection. It comes before any other use of a new one.
  void attach(const Connection& connection);
  // Makes these the subscriptions, and returns once the server has them. The new ones begin before the old
  // ones are drained, so a message that both match comes at least once. Throws as Connection::check().
  void subscribe(const Connection& connection, const std::set<std::string>& patterns);

  // Nothing if the time runs out.
  std::optional<Message> next(std::chrono::milliseconds patience);
  [[nodiscard]] bool has_dropped() const;

 private:
  // The client calls this on its delivery thread.
  static void deliver(natsConnection* connection, natsSubscription* subscription, natsMsg* message,
                      void* closure) noexcept;
  void enqueue(natsMsg* message);
  void detach();

  std::uint64_t room_;
  std::string vital_;
  std::map<std::string, Owned<natsSubscription>> subscriptions_;

  mutable std::mutex mutex_;  // for all below
  std::condition_variable arrival_;
  std::deque<Message> queue_;
  std::uint64_t bytes_ = 0;
  bool has_dropped_ = false;
};

}  // namespace xsift::nats
