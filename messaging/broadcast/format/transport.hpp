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
  // A status message, as send() takes a line. It flushes. `alive` holds until the next, and the transport
  // says it as often as its clients need.
  virtual void announce(Status status, std::string_view line) = 0;
  // Called often while the server works or waits. It may throw Stopped, as send() and flush() may.
  virtual void attend() {}
};

enum class Medium : std::uint8_t {
  file,     // it ends, so there is no need to give up
  pipe,     // it may never end
  channel,  // nor may this; each server's messages are in order, and it keeps saying that it is alive
};

class Antenna {
 public:
  Antenna() = default;
  Antenna(const Antenna&) = delete;
  Antenna& operator=(const Antenna&) = delete;
  virtual ~Antenna() = default;

  // The next line, without its newline, or nothing at the end. It lasts until the next call. An empty one may
  // stand for a while without any. Throws Error.
  virtual std::optional<std::string_view> next() = 0;
  // Known once a line has come.
  [[nodiscard]] virtual Medium medium() const = 0;
  // How long next() has listened in all. Time without a connection does not count.
  [[nodiscard]] virtual std::chrono::nanoseconds waited() const = 0;
  // Where the last line came from, for a remark: "FILE:LINE", or a subject.
  [[nodiscard]] virtual std::string place() const = 0;

  // At first it hears everything. Once this is called it may leave out the fillers that were not
  // asked for. It is called once for an edition. No list stands for all sids.
  virtual void listen(Edition edition, const std::optional<std::vector<Sid>>& sids) = 0;
  // The client has settled on this edition, and wants no filler of another.
  virtual void settle(Edition edition) = 0;
};

}  // namespace xsift::fragments
