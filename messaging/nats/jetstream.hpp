// JetStream over one Connection. Whatever throws Interrupted leaves it unfit for more.
#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "messaging/nats/connection.hpp"

namespace xsift::nats {

// The server stores one message of each id, within the stream's duplicate window.
inline constexpr const char* kIdHeader = "Nats-Msg-Id";

struct Stream {
  const char* name;
  const char* subjects;
  bool last_only = false;  // it keeps one message for each subject
};

struct StreamState {
  std::uint64_t first = 0;  // sequence numbers
  std::uint64_t last = 0;
  std::int64_t first_time = 0;  // the server's, in nanoseconds; 0 if the stream is empty
  std::int64_t last_time = 0;
  std::uint64_t largest_message = 0;  // that the server and the stream accept
  std::vector<std::string> subjects;
};

struct Stored {
  Message message;
  std::uint64_t sequence = 0;
  std::int64_t time = 0;  // only from fetch()
};

class JetStream {
 public:
  explicit JetStream(std::span<const Address> addresses);

  // Creates the stream, on disk, if it is absent. Lists those of its subjects that match the pattern.
  StreamState open(const Stream& stream, const std::string& pattern = {});
  // Waits until it is stored. Throws Error if it is refused for good.
  void store(const Message& message);
  // Sends them all before it waits. Whatever it throws, only those that may not be stored are left.
  void store_all(std::vector<Message>& messages);
  std::optional<Stored> last(const Stream& stream, const std::string& subject);
  // The next few messages, or none after a short wait. `from` follows the last that this object gave, and the
  // stream is always the same.
  std::vector<Stored> fetch(const Stream& stream, std::uint64_t from);

 private:
  void store(std::span<const Message> messages, std::vector<bool>& stored);
  void start_reading(const Stream& stream, std::uint64_t from);

  Connection connection_;
  Owned<jsCtx> context_;
  std::string inbox_ = "_INBOX." + unique_token();
  Queue acknowledgements_;
  Owned<natsSubscription> reader_;
  std::uint64_t delivered_ = 0;
  std::uint64_t waiting_ = 0;  // on the server, when the last message left it
  unsigned idle_fetches_ = 0;
};

}  // namespace xsift::nats
