// One message of a broadcast, which is one line. docs/broadcast.md defines the format.
//
//   xsift/1 5d1c09aa shop.xml 8f3a61c2d07b44e9 1 filler 0 0 0 last <shop>\{2,1}\n</shop>
//           checksum document edition      cycle        sid id part      a hole: sid, id
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace xsift::fragments {

// The number of a path in the tag structure. The root node's is 0.
using Sid = std::uint32_t;
using Edition = std::uint64_t;

// No line is longer, its newline included.
inline constexpr std::size_t kLongestMessage = std::size_t{1} << 20U;

// What one server says of an edition. After any status but `alive`, it sends no more of that edition.
enum class Status : std::uint8_t { alive, finished, replaced, failed };

struct Message {
  enum class Kind : std::uint8_t { structure, filler, status };

  std::string_view document;  // as encode_name() gives it
  Edition edition = 0;
  std::uint64_t cycle = 0;
  Kind kind = Kind::filler;
  Status status = Status::alive;  // for a status message, which has no body
  // These are a filler's. Ids rise in document order from the root node's 0, and parts are numbered from 0.
  Sid sid = 0;
  std::uint64_t id = 0;
  std::uint64_t part = 0;
  bool is_last = true;
  std::string_view body;
};

// Appends the message's line, with its newline.
void append_message(std::string& out, const Message& message);

struct Reading {
  std::optional<Message> message{};
  std::string fault{};  // why the line is no message, if it is none
  bool is_other_version = false;
};

// The line has no newline.
Reading read_message(std::string_view line);

// The edition as a message writes it: 16 hexadecimal digits.
std::string edition_text(Edition edition);

// The result has no white space, is never empty, and has at most 1,024 bytes, in whole characters.
std::string encode_name(std::string_view name);
// The result has '?' in place of each control character.
std::string decode_name(std::string_view encoded);

// Escapes as much of the text as fits in a body of `most` bytes, in whole characters, and returns the rest.
// Where the body ends does not depend on how the text is divided among the calls.
std::string_view append_text(std::string& body, std::string_view text, std::size_t most);

struct Hole {
  Sid sid = 0;
  std::uint64_t id = 0;
};

void append_hole(std::string& body, Hole hole);

// Moves a body's text to `out`, up to its next hole, and takes that off too. The body has passed is_sound().
std::optional<Hole> take_until_hole(std::string_view& body, std::string& out);
bool is_sound(std::string_view body);

}  // namespace xsift::fragments
