// Reads a stream in order through a pull consumer of its own, which it deletes at the end. The consumer keeps
// nothing that matters: the caller knows where it has got to.
//
// At most one pull is outstanding, and its messages are handed over only when it has ended. So the answers to
// the caller's other requests never wait behind a backlog on a slow link.
#pragma once

#include <chrono>
#include <cstdint>
#include <string>
#include <vector>

#include "messaging/nats/connection.hpp"
#include "messaging/nats/stream.hpp"

namespace xsift::nats {

struct Stored {
  Message message;
  std::uint64_t sequence = 0;
  std::int64_t time = 0;  // only from a consumer
};

class Consumer {
 public:
  Consumer(Connection& connection, jsCtx* context, const Stream& stream, std::uint64_t from);
  Consumer(const Consumer&) = delete;
  Consumer& operator=(const Consumer&) = delete;
  ~Consumer();

  // The next few messages, or none after a short wait.
  std::vector<Stored> fetch();

 private:
  using Clock = std::chrono::steady_clock;

  void pull();
  void take_message(Message message);
  void take_status(const Message& status);
  void look_into_silence();
  [[nodiscard]] std::string pull_inbox() const { return inbox_ + "." + std::to_string(pulls_); }

  Connection& connection_;
  jsCtx* context_;
  const char* stream_;
  std::string inbox_ = "_INBOX." + unique_token();
  Queue arrivals_;
  std::string name_;
  std::uint64_t next_;           // the stream's sequence number below which nothing is wanted
  std::uint64_t most_messages_;  // in one pull
  std::uint64_t most_bytes_;     // in one pull; it follows the speed of the link
  std::uint64_t delivered_ = 0;
  std::uint64_t backlog_ = 0;  // on the server, when the last message left it

  std::uint64_t pulls_ = 0;
  std::uint64_t awaited_ = 0;  // the messages that the outstanding pull may still bring; 0 if it has ended
  Clock::time_point pulled_;
  Clock::time_point heard_;
  std::vector<Stored> batch_;
};

}  // namespace xsift::nats
