// The stream messages: what the tokenizer tells the layer above it.
//
// A handler hears only of what it asked for through the Cursor. Everything else is checked and passed over
// without a call. The root node has depth 0 and top-level elements have depth 1. Views last for the call.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace xsift::xml {

class Cursor;

// A set of things that a handler wants to hear of. The bits from kFirstNameBit up are the handler's to assign
// to names. Several names may share one, which costs a needless call and nothing else.
using Interest = std::uint64_t;
inline constexpr Interest kAnyElement = 1U << 0U;
inline constexpr Interest kCharacters = 1U << 1U;  // text() calls
inline constexpr Interest kTextNodes = 1U << 2U;   // text() calls, between start_text() and end_text()
inline constexpr Interest kComments = 1U << 3U;
inline constexpr Interest kInstructions = 1U << 4U;
// For a handler in front of another: text() calls, and the elements whose labels it has given this bit. The
// cursor can then tell it which of these messages the other handler has asked for.
inline constexpr Interest kOverheard = 1U << 5U;
inline constexpr unsigned kFirstNameBit = 6;

// What a name means to the handler.
struct Label {
  std::uint32_t id = 0;
  Interest interest = 0;  // an element is delivered if this or kAnyElement is wanted at its place
};

// The name of an element or attribute.
struct Name {
  std::string_view qualified;     // as written
  std::uint32_t local_start = 0;  // 0 without a prefix, else the place after the colon
  std::uint32_t label = 0;        // Label::id

  [[nodiscard]] std::string_view local() const { return qualified.substr(local_start); }
  [[nodiscard]] std::string_view prefix() const {
    return qualified.substr(0, local_start == 0 ? 0 : local_start - 1);
  }
};

class Handler {
 public:
  Handler() = default;
  Handler(const Handler&) = delete;
  Handler& operator=(const Handler&) = delete;
  virtual ~Handler() = default;

  // Asked when a name is first seen, and again if the bounded name table has forgotten it.
  virtual Label classify(const Name& name) = 0;

  // The cursor stays valid until the input ends.
  virtual void start_input(Cursor& cursor) = 0;
  // Sent only for an input that ended without an error.
  virtual void end_input() = 0;

  // Sent once the tag is whole and well-formed. Its attributes are at the cursor.
  virtual void start_element(const Name& name, std::uint32_t depth) = 0;
  // Sent only for the elements marked with Cursor::want_end().
  virtual void end_element(std::uint32_t depth) = 0;

  // A text node is a maximal run of characters, references and CDATA sections, and is never empty. It arrives
  // in non-empty pieces of whole UTF-8 characters, as soon as they are read and right up to any error. It
  // ends when the markup after it is whole and well-formed. Whether it is delivered is settled at its start.
  // `depth` is the node's own: its parent's plus one. White space outside all elements is not text.
  virtual void start_text(std::uint32_t depth) = 0;
  virtual void text(std::string_view piece) = 0;
  virtual void end_text() = 0;

  virtual void comment(std::string_view content, std::uint32_t depth) = 0;
  virtual void instruction(std::string_view target, std::string_view content, std::uint32_t depth) = 0;

  // Recorded source text: see Cursor::record().
  virtual void markup(std::string_view bytes) = 0;

  // Called between tokens, to append all state that bears on what is to come. Returns false if it cannot.
  virtual bool describe_rest(std::string& /*out*/) const { return false; }
  // What it has heard so far was only the opening of a chunk, and must not be counted.
  virtual void begin_chunk() {}
  // After a chunk: whether it can go on from the handler that read all before it, and the doing of that.
  [[nodiscard]] virtual bool may_take_over() const { return true; }
  virtual void take_over(Handler& /*earlier*/) {}
};

}  // namespace xsift::xml
