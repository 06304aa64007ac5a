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

#include "messaging/nats/address.hpp"
#include "messaging/nats/libnats.hpp"
#include "xsift/error.hpp"

namespace xsift::nats {

// A failure that a new connection may mend.
class Interrupted : public Error {
 public:
  using Error::Error;
};

struct Message {
  std::string subject;
  std::string data;
  std::map<std::string, std::string> headers{};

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
  // To the first of them that lets us in. Throws Interrupted, or Error for bad settings in the environment.
  explicit Connection(std::span<const Address> addresses);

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
  std::string endpoint_;
};

// The messages of the subjects that match a pattern, in the order of their arrival.
class Queue {
 public:
  Queue(const Connection& connection, const std::string& pattern);

  // Nothing if the time runs out.
  std::optional<Message> next(std::chrono::milliseconds patience);

 private:
  const Connection& connection_;
  Owned<natsSubscription> handle_;
};

}  // namespace xsift::nats
