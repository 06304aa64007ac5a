// The decoding stage: source bytes to UTF-8 in which every line ends with LF. The Window skips this stage for
// a block that it would not change.
//
// The way back from text to source is a rule (in UTF-16 a character took two bytes, or four past U+FFFF) and
// a list of seams, the places at which the rule is wrong: a CRLF, a shift sequence, a repair.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "xml/recovery/repairs.hpp"
#include "xml/text/encodings.hpp"
#include "xml/text/kernels.hpp"
#include "xsift/error.hpp"

namespace xsift::xml {

struct Seam {
  std::uint64_t place;           // in the text
  std::int32_t extra;            // how many more bytes of source came before it than the rule says
  std::optional<Repair> repair;  // the repair that made the U+FFFD just before it
};

// Whether a byte-order mark or padding is looked for after this byte of text.
constexpr bool may_end_document(char last) {
  return last == '>' || last == ' ' || last == '\n' || last == '\t';
}

// NUL and Ctrl-Z.
inline constexpr std::string_view kPaddingBytes{"\0\x1A", 2};

struct Decoder {
  // The room that decode() needs for the text of this much source.
  static constexpr std::size_t room_for(std::size_t size) { return 3 * size + 32; }

  struct Request {
    std::string_view source;
    char* out;            // the byte before it is the last of the text so far
    std::uint64_t place;  // of `out`
    bool at_end;          // nothing follows the source
    bool trusting;        // bytes that need no change may be copied unchecked, since the scan checks them
  };
  struct Result {
    std::size_t read = 0;
    std::size_t written = 0;
    Diagnostic fault;  // why the next character cannot be read
  };

  // Decodes some of the source: nothing only at a fault or a character that is cut short. Stops before what
  // may be a byte-order mark or padding, unless that is the very first thing.
  Result decode(const Kernels& kernels, const Request& request, std::vector<Seam>& seams);

  // How much source this text came from, by the rule.
  [[nodiscard]] std::size_t source_size(const Kernels& kernels, std::string_view text) const;
  // Whether ASCII is its own text.
  [[nodiscard]] bool extends_ascii() const {
    return encoding.form == Form::utf8 || (encoding.charset && encoding.charset->extends_ascii());
  }

  Encoding encoding;
  bool recover = false;
  bool after_carriage_return = false;
};

}  // namespace xsift::xml
