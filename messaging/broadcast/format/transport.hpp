// What carries messages. Lines in a file or pipe are one kind (line_transport.hpp), and NATS subjects the
// other (nats_transport.hpp).
#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "messaging/broadcast/format/message.hpp"

namespace xsift::fragments {

// Thrown by a transmitter that has been told to stop.
struct Stopped {};

class Transmitter {
 public:
  Transmitter() = default;
  Transmitter(const Transmitter&) = delete;
  Transmitter& operator=(const Transmitter&) = delete;
  virtual ~Transmitter() = default;

  // The longest line that it can carry.
  [[nodiscard]] virtual std::size_t longest() const = 0;
  // The line is the message, with its newline. It may be held back until flush().
  virtual void send(const Message& message, std::string_view line) = 0;
  virtual void flush() = 0;
  // Sends a status message, given as for send(), and flushes. `alive` holds until the next status, and the
  // transport repeats it as often as its clients need.
  virtual void announce(Status status, std::string_view line) = 0;
  // Called often while the server works or waits. It may throw Stopped, as send() and flush() may.
  virtual void attend() {}
};

enum class Medium : std::uint8_t {
  file,     // it ends, so there is no need to give up
  pipe,     // it may never end
  channel,  // it may never end; each server's messages are in order, and it repeats that it is alive
};

class Antenna {
 public:
  Antenna() = default;
  Antenna(const Antenna&) = delete;
  Antenna& operator=(const Antenna&) = delete;
  virtual ~Antenna() = default;

  // The next line, without its newline, or nothing at the end. It lasts until the next call. An empty line
  // may mean that none came for a while. Throws Error.
  virtual std::optional<std::string_view> next() = 0;
  // Known once a line has come.
  [[nodiscard]] virtual Medium medium() const = 0;
  // How long next() has listened in all. Time without a connection does not count.
  [[nodiscard]] virtual std::chrono::nanoseconds waited() const = 0;
  // Where the last line came from, for a remark: "FILE:LINE", or a subject.
  [[nodiscard]] virtual std::string place() const = 0;

  // At first an antenna hears everything. After this call, which comes once for an edition, it may leave out
  // the fillers that were not asked for. Without a list, all sids are asked for.
  virtual void listen(Edition edition, const std::optional<std::vector<Sid>>& sids) = 0;
  // The client has settled on this edition, and wants no filler of another.
  virtual void settle(Edition edition) = 0;
};

}  // namespace xsift::fragments
