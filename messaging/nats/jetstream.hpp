// JetStream over one Connection. Once a call has thrown Interrupted, the object must not be used again.
#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "messaging/nats/connection.hpp"
#include "messaging/nats/consumer.hpp"
#include "messaging/nats/stream.hpp"

namespace xsift::nats {

// The server stores one message of each id, within the stream's duplicate window.
inline constexpr const char* kIdHeader = "Nats-Msg-Id";

struct StreamState {
  std::uint64_t first = 0;  // sequence numbers
  std::uint64_t last = 0;
  std::int64_t first_time = 0;  // the server's, in nanoseconds; 0 if the stream is empty
  std::int64_t last_time = 0;
  std::uint64_t largest_message = 0;  // that the server and the stream accept
  bool is_replicated = false;
  std::vector<std::string> subjects{};
};

class JetStream {
 public:
  explicit JetStream(std::span<const Address> addresses);

  [[nodiscard]] const Connection& connection() const { return connection_; }
  // Creates the stream, on disk, if it is absent. Lists those of its subjects that match the pattern. Throws
  // Leaderless unless the stream's leader answers, and Error for settings that cannot work.
  StreamState open(const Stream& stream, const std::string& pattern = {});
  // Waits until it is stored. Throws Error if it is refused for good.
  void store(const Message& message);
  // Sends all the messages before it waits. If it throws, only those that may not be stored are left.
  void store_all(std::vector<Message>& messages);
  std::optional<Stored> last(const Stream& stream, const std::string& subject);
  // The next few messages, or none after a short wait. `from` follows the last that this object gave, and the
  // stream is always the same.
  std::vector<Stored> fetch(const Stream& stream, std::uint64_t from);

 private:
  void store(std::span<const Message> messages, std::vector<bool>& stored);

  Connection connection_;
  Owned<jsCtx> context_;
  std::string inbox_ = "_INBOX." + unique_token();
  Queue acknowledgements_;
  std::uint64_t sent_ = 0;
  std::optional<Consumer> consumer_;
};

}  // namespace xsift::nats
