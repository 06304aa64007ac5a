// What carries messages. Lines in a file or pipe are one kind (lines.hpp), and NATS subjects the other
// (channel.hpp).
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "messaging/fragments/message.hpp"

namespace xsift::fragments {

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
  // After the last cycle, or a fault of the document. It flushes.
  virtual void sign_off(Edition last) = 0;
};

class Antenna {
 public:
  Antenna() = default;
  Antenna(const Antenna&) = delete;
  Antenna& operator=(const Antenna&) = delete;
  virtual ~Antenna() = default;

  // The next line, without its newline, or nothing at the end. It lasts until the next call. Throws Error.
  virtual std::optional<std::string_view> next() = 0;
  // False only if next() is sure not to wait.
  [[nodiscard]] virtual bool may_block() const = 0;
  // Where the last line came from, for a remark: "FILE:LINE", or a subject.
  [[nodiscard]] virtual std::string place() const = 0;

  // At first it hears everything. Once this is called it may leave out all but tag structures and the fillers
  // that were asked for. It is called once for an edition. No list stands for all sids.
  virtual void listen(Edition edition, const std::optional<std::vector<Sid>>& sids) = 0;
  // The client has settled on this edition, and wants no filler of another. Only its server's end is the end.
  virtual void settle(Edition edition) = 0;
};

}  // namespace xsift::fragments
