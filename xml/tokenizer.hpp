// Bytes to stream messages, checking every byte on the way.
//
//   Tokenizer tokenizer(handler, {});
//   tokenizer.feed("<a><b");  // start_input, start_element(a)
//   tokenizer.feed("/></a>");  // start_element(b), ...
//   tokenizer.finish();       // end_input
//
// The messages (but for how text and markup are cut into pieces), the error and its place do not depend on
// how the input is cut. Everything before an error is delivered before it is thrown, and a tag is delivered
// by the call that completes it. Any number of top-level elements is accepted, and so is an undeclared
// prefix.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "xml/events/handler.hpp"
#include "xml/events/options.hpp"

namespace xsift::xml {

class Tokenizer {
 public:
  Tokenizer(Handler& handler, const TokenizerOptions& options);
  Tokenizer(const Tokenizer&) = delete;
  Tokenizer& operator=(const Tokenizer&) = delete;
  ~Tokenizer();

  // Takes any cut of the input. The first feed(), commit() or finish() sends start_input. All three throw
  // InputError, LimitError or whatever the handler throws, and after that throw the same again.
  void feed(std::string_view bytes);

  // The same without a copy: read into space(), then commit() the number of bytes that came.
  std::span<char> space();
  void commit(std::size_t size);

  // The input has ended. Later calls do nothing.
  void finish();

  // Whether the handler called Cursor::stop().
  [[nodiscard]] bool stopped() const;

  // An input can be read in chunks, each by a tokenizer that is first fed the prolog and the open start tags.

  // Empty unless the tokenizer and its handler are at rest just after a tag. Two tokenizers that were fed the
  // same prolog, and rest in equal states, do the same with whatever follows.
  [[nodiscard]] std::string resting_state() const;
  // The open start tags, outermost first, with their namespace declarations but no attributes.
  [[nodiscard]] std::vector<std::string> open_tags() const;
  // What is fed from now on is the input from this offset.
  void begin_chunk(std::uint64_t offset);
  // Whether anything in this chunk has been repaired.
  [[nodiscard]] bool has_repaired() const;
  // False if the two together may have passed a limit. `earlier` has read up to this chunk.
  [[nodiscard]] bool may_follow(const Tokenizer& earlier) const;
  // Takes on the line count, repairs and totals of `earlier`, which then gives no more notices.
  void take_over(Tokenizer& earlier);

 private:
  class Driver;
  std::unique_ptr<Driver> driver_;
};

}  // namespace xsift::xml
