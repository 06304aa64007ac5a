// The small pieces of XML's grammar, read from left to right out of checked text that may end at any point.
//
// Running out of text is no error: the reader becomes starved, and from then on every step does nothing and
// every complaint is dropped. So a rule is written as if its text were whole, and asks starved() at its end.
// A Fault is thrown only for what no further text could mend, which is why errors do not depend on the cut.
// A reader of text that is known to be whole, such as an entity's, complains of its end instead.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>

#include "base/unicode.hpp"
#include "xsift/error.hpp"

namespace xsift::xml {

inline constexpr std::size_t kMaxNameSize = std::size_t{64} * 1024;

// An error whose line and column are yet to be worked out. It never leaves the tokenizer.
class Fault : public std::runtime_error {
 public:
  enum class Kind : bool { malformed, limit };

  Fault(const char* place, Diagnostic why, Kind which = Kind::malformed)
      : std::runtime_error(why.text), cause(std::move(why)), at(place), kind(which) {}

  static Fault too_large(const char* place, std::string_view what, std::uint64_t limit);
  // The same fault in an entity's text, as seen from the reference to that entity.
  [[nodiscard]] Fault inside(std::string_view reference) const;

  Diagnostic cause;
  const char* at;  // in the window; null for a message that began before it
  Kind kind;
};

struct PredefinedReference {
  std::string_view source;
  char character;
};

inline constexpr std::array<PredefinedReference, 5> kPredefinedReferences{
    {{"&lt;", '<'}, {"&gt;", '>'}, {"&quot;", '"'}, {"&amp;", '&'}, {"&apos;", '\''}}};

// The predefined reference that `text` starts with, or null.
inline const PredefinedReference* predefined_reference(std::string_view text) {
  for (const PredefinedReference& reference : kPredefinedReferences) {
    if (text.starts_with(reference.source)) return &reference;
  }
  return nullptr;
}

struct Reference {
  enum class Kind : std::uint8_t {
    character,  // by number, or one of the five predefined
    entity,
    control,         // the number of a control character that XML 1.1 allows
    surrogate_pair,  // two references, to the halves that UTF-16 has for `code`
    forbidden,       // the number of anything else that is no XML character
    bare,            // a '&' that begins no reference
  };

  Kind kind = Kind::bare;
  std::string_view source;
  char32_t code = 0;

  [[nodiscard]] std::string_view name() const { return source.substr(1, source.size() - 2); }
};

class Lexer {
 public:
  // A character that starts before `end` must be whole.
  Lexer(const char* at, const char* end) : at_(at), end_(end) {}
  static Lexer of_whole(std::string_view text) {
    Lexer reader(text.data(), text.data() + text.size());
    reader.whole_ = true;
    return reader;
  }

  [[nodiscard]] const char* at() const { return at_; }
  [[nodiscard]] bool exhausted() const { return at_ >= end_; }
  // Whether a step needed text that is not there.
  [[nodiscard]] bool starved() const { return starved_; }
  // The quote of the value in which the reader starved, or NUL.
  [[nodiscard]] char open_quote() const { return quote_; }

  // The next byte, or NUL if starved.
  char peek() {
    starved_ |= exhausted();
    return starved_ ? '\0' : *at_;
  }
  char take() {
    const char c = peek();
    if (!starved_) ++at_;
    return c;
  }
  bool accept(char c) { return peek() == c && take() == c; }
  bool accept(std::string_view word);
  // Returns whether there was any white space.
  bool skip_space() {
    const char* const from = at_;
    while (is_space(peek())) ++at_;
    return at_ != from;
  }

  // Complains that the next character is not `what`.
  void expected(std::string_view what);
  void expect(char c, std::string_view what) {
    if (!accept(c)) expected(what);
  }

  std::string_view name(std::string_view what);
  std::string_view name_token(std::string_view what);
  // Reads from '&' to ';', or just a bare '&'.
  Reference reference();
  // Reads '=' with the white space around it.
  void equals();
  // Each returns the source text between the quotes. A value may hold references but no '<'; a literal may
  // hold anything.
  std::string_view value() { return quoted(true); }
  std::string_view literal() { return quoted(false); }
  // Whether the last value had a reference that is not simply a character.
  [[nodiscard]] bool irregular() const { return irregular_; }

  // These are for whole text only.

  // Stops before `word`, or returns false at the end.
  bool skip_to(std::string_view word);
  // Reads up to the next '<', '&', or '>' of "]]>".
  std::string_view text();
  // Each reads through the closer, from after "<!--" or the target, and returns the content.
  std::string_view rest_of_comment();
  std::string_view rest_of_instruction();

 private:
  bool character_number(const char* start, char32_t& code);
  Reference numbered(const char* start, char32_t code);
  void back_to(const char* at);
  std::string_view quoted(bool is_value);

  const char* at_;
  const char* end_;
  bool starved_ = false;
  bool whole_ = false;
  bool irregular_ = false;
  char quote_ = '\0';
};

}  // namespace xsift::xml
