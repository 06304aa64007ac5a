// One connection to a NATS server, with core publish and subscribe.
//
// It never reconnects by itself. So the server has always received a prefix of what was published, and
// sending the rest again on a new connection keeps the order.
#pragma once

#include <chrono>
#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "messaging/nats/address.hpp"
#include "messaging/nats/libnats.hpp"
#include "xsift/error.hpp"

namespace xsift::nats {

// A failure that a new connection may mend.
class Interrupted : public Error {
 public:
  using Error::Error;
};

// The server is there, but its cluster cannot answer until it has a leader.
class Leaderless : public Interrupted {
 public:
  using Interrupted::Interrupted;
};

struct Message {
  std::string subject;
  std::string data;
  std::map<std::string, std::string> headers{};
  std::string reply{};  // of a message that has arrived

  // The bytes that count against the server's limit.
  [[nodiscard]] std::uint64_t size() const;
  static Message copy_of(natsMsg* message);
};

// Why the text cannot be one token of a subject, or nothing if it can.
std::optional<std::string> token_fault(std::string_view text);

// 32 random hexadecimal digits.
std::string unique_token();

class Connection {
 public:
  // Connects to the first address that accepts. Throws Interrupted, or Error for bad environment settings.
  explicit Connection(std::span<const Address> addresses);

  [[nodiscard]] const Address& address() const { return address_; }
  // The other servers of the cluster, as far as this one has announced them, with this one's credentials and
  // host name. They are still known after the connection has broken.
  [[nodiscard]] std::vector<Address> peers() const;
  [[nodiscard]] std::uint64_t max_payload() const;
  void publish(const Message& message, const std::string& reply = {});
  // Waits until the server has dealt with all that was sent. Both throw as check() does.
  void confirm(std::string_view doing) const;
  void check_open(std::string_view doing) const;

  // For the other files of this folder.
  [[nodiscard]] natsConnection* handle() const { return handle_.get(); }
  // Unless the status is good: throws Error if the server has denied us something, or else Interrupted.
  void check(natsStatus status, std::string_view doing) const;

 private:
  Owned<natsConnection> handle_;
  Address address_;
};

// The messages of the subjects that match a pattern, in the order of their arrival. It has no limit, so it is
// for the answers to requests.
class Queue {
 public:
  Queue(const Connection& connection, const std::string& pattern);

  // Nothing if the time runs out.
  std::optional<Message> next(std::chrono::milliseconds patience);
  [[nodiscard]] bool is_empty() const;

 private:
  const Connection& connection_;
  Owned<natsSubscription> handle_;
};

}  // namespace xsift::nats
