// Writes a tokenizer's messages down as one line, so that a case is two strings.
//
//   <a x="1">hi<!--c--></a>   gives   (a x=1;'hi'#c;)
//
// An error ends the line with !LINE:COLUMN:OFFSET, and a limit with !!LINE:COLUMN:OFFSET.
#pragma once

#include <gtest/gtest.h>

#include <functional>
#include <string>
#include <string_view>

#include "xml/cursor.hpp"
#include "xml/text/simd_target.hpp"
#include "xml/tokenizer.hpp"

namespace xsift::xml::testing {

inline constexpr Interest kEverything = kAnyElement | kTextNodes | kComments | kInstructions;
inline constexpr Interest kNameB = Interest{1} << kFirstNameBit;  // the bit of the local name "b"

struct Transcript {
  std::string messages;
  std::string markup;
  std::string cause;

  bool operator==(const Transcript&) const = default;
  friend std::ostream& operator<<(std::ostream& out, const Transcript& t) {
    return out << t.messages << " | " << t.markup << " | " << t.cause;
  }
};

// What the handler does besides writing. Hooks may write too.
struct Script {
  Interest everywhere = kEverything;
  bool offsets = false;
  bool record_all = false;
  TokenizerOptions options;
  std::function<void(Cursor&, const Name&, std::uint32_t, std::string&)> on_start;
  std::function<void(Cursor&, std::uint32_t)> on_end;
  std::function<void(Cursor&)> on_end_text;
};

class Transcriber : public Handler {
 public:
  explicit Transcriber(const Script& script) : script_(script) {}

  Transcript& transcript() { return transcript_; }

  Label classify(const Name& name) override { return name.local() == "b" ? Label{1, kNameB} : Label{}; }
  void start_input(Cursor& cursor) override {
    cursor_ = &cursor;
    cursor.want_everywhere(script_.everywhere);
    if (script_.record_all) cursor.record();
  }
  void end_input() override { cursor_->flush(); }
  void start_element(const Name& name, std::uint32_t depth) override {
    out().append("(").append(name.qualified).append(place());
    for (const Attribute& attribute : cursor_->attributes()) {
      out().append(" ").append(attribute.name->qualified);
      if (script_.offsets) out().append("@").append(std::to_string(cursor_->offset_of(attribute)));
      out().append("=").append(attribute.value);
    }
    out() += ';';
    cursor_->want_end(depth);
    if (script_.on_start) script_.on_start(*cursor_, name, depth, out());
  }
  void end_element(std::uint32_t depth) override {
    out().append(place()).append(")");
    if (script_.on_end) script_.on_end(*cursor_, depth);
  }
  void start_text(std::uint32_t /*depth*/) override { out().append(place()).append("'"); }
  void text(std::string_view piece) override {
    EXPECT_TRUE(!piece.empty() && (piece.front() & 0xC0) != 0x80);
    out() += piece;
  }
  void end_text() override {
    out() += '\'';
    if (script_.on_end_text) script_.on_end_text(*cursor_);
  }
  void comment(std::string_view content, std::uint32_t /*depth*/) override {
    out().append(place()).append("#").append(content).append(";");
  }
  void instruction(std::string_view target, std::string_view content, std::uint32_t /*depth*/) override {
    out().append(place()).append("?").append(target).append("=").append(content).append(";");
  }
  void markup(std::string_view bytes) override { transcript_.markup += bytes; }

 private:
  std::string& out() { return transcript_.messages; }
  std::string place() {
    return script_.offsets ? std::string("@").append(std::to_string(cursor_->offset())) : "";
  }

  const Script& script_;
  Cursor* cursor_ = nullptr;
  Transcript transcript_;
};

// Feeds `first` bytes, and then the rest `step` at a time.
inline Transcript transcribe(std::string_view input, const Script& script, std::size_t first = 0,
                             std::size_t step = std::string_view::npos) {
  Transcriber handler(script);
  Transcript& transcript = handler.transcript();
  const auto note = [&transcript](const char* sign, const auto& error) {
    transcript.messages += sign + std::to_string(error.line()) + ":" + std::to_string(error.column()) + ":" +
                           std::to_string(error.offset());
    transcript.cause = error.what();
  };
  try {
    Tokenizer tokenizer(handler, script.options);
    for (std::size_t size = first; !input.empty(); size = step) {
      const std::string_view piece = input.substr(0, size);
      tokenizer.feed(piece);
      input.remove_prefix(piece.size());
    }
    tokenizer.finish();
  } catch (const InputError& error) {
    note("!", error);
  } catch (const LimitError& error) {
    note("!!", error);
  }
  return transcript;
}

template <typename Body>
void on_every_target(const Body& body) {
  for (const std::string_view target : simd_targets()) {
    ASSERT_TRUE(set_simd_target(target));
    SCOPED_TRACE(target);
    body();
  }
  set_simd_target(simd_targets().front());
}

// The transcript, which must be the same on every target, cut at any byte, and fed a byte at a time.
inline Transcript agreed_transcript(std::string_view input, const Script& script = {}) {
  Transcript whole = transcribe(input, script);
  on_every_target([&] {
    ASSERT_EQ(transcribe(input, script, 0, 1), whole) << "a byte at a time: " << input;
    for (std::size_t cut = 0; cut < input.size(); ++cut) {
      ASSERT_EQ(transcribe(input, script, cut), whole) << "cut at " << cut << ": " << input;
    }
  });
  return whole;
}

}  // namespace xsift::xml::testing
