// The input's own bytes on their way to the output. Each is either copied or skipped, in order, and new bytes
// can go in between. It holds what has been read and neither copied nor skipped yet.
//
// A node that is removed takes its lines with it if it was alone on them. So the indentation at the end of
// what is copied waits for what follows it, and so does that of a removed node for the rest of its line.
#pragma once

#include <cstdint>
#include <exception>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "output/buffer/output_buffer.hpp"
#include "xml/text/encoder.hpp"

namespace xsift::output {

// An encoding, with its bytes for the characters that a splicer looks for. Each is one code unit.
struct Spelling {
  explicit Spelling(const xml::Encoding& encoding);

  xml::Encoder encoder;
  std::size_t unit;
  std::string space, tab, line_feed, carriage_return, bracket, greater;
  std::string byte_order_mark;  // empty unless it is a form of Unicode
};

// Thrown where the bytes on both sides of a gap would read as "]]>".
class SectionEndFormed : public std::exception {};

class Splicer {
 public:
  // Both must be set before anything is copied, and must outlast their use.
  void write_to(OutputBuffer& out) { out_ = &out; }
  void spell_as(const Spelling& spelling) { spelling_ = &spelling; }

  void read(std::uint64_t offset, std::string_view bytes);
  [[nodiscard]] bool has_read() const { return has_read_; }
  // All before this offset is copied or skipped.
  [[nodiscard]] std::uint64_t done() const { return done_; }
  [[nodiscard]] std::uint64_t end() const { return start_ + source_.size(); }
  // Both offsets must lie between done() and end().
  [[nodiscard]] std::string_view source(std::uint64_t from, std::uint64_t to) const {
    return {source_.data() + (from - start_), to - from};
  }
  [[nodiscard]] bool has_at(std::uint64_t offset, const std::string& unit) const {
    const char* const at = source_.data() + (offset - start_);
    return unit.size() == 1 ? *at == unit[0] : std::string_view(at, unit.size()) == unit;
  }
  [[nodiscard]] bool is_blank_at(std::uint64_t offset) const {
    return has_at(offset, spelling_->space) || has_at(offset, spelling_->tab);
  }
  [[nodiscard]] bool is_line_end_at(std::uint64_t offset) const {
    return has_at(offset, spelling_->line_feed) || has_at(offset, spelling_->carriage_return);
  }

  // For a change that begins at this offset. An offset before done() does nothing, here and below.
  void copy_to(std::uint64_t offset);
  // For when a removal may yet begin at this offset or later. It leaves the indentation before it.
  void release_to(std::uint64_t offset);
  void skip_to(std::uint64_t offset);
  // The bytes must be in the document's encoding.
  void insert(std::string_view bytes);
  // Whether a line feed that came next would be read as the second half of a line end.
  [[nodiscard]] bool ends_in_return() const { return ends_in_return_; }
  // Copies up to a node that is then skipped, and says that it has been.
  void begin_removal(std::uint64_t offset);
  void end_removal() { awaits_line_end_ = std::exchange(starts_line_, false); }
  // Copies the rest.
  void finish();

  // For an input that is read in chunks, which are cut just after a tag. Whether the line end at the start of
  // a chunk is written depends on the chunk before, so it is left to the splicer of that one.
  [[nodiscard]] bool rests() const { return done_ == end() && !(is_joined_ && brackets_ > 0); }
  void begin_chunk() { is_chunk_ = awaits_line_end_ = true; }
  [[nodiscard]] bool may_take_over() const { return !is_chunk_ && !(is_joined_ && brackets_ > 0); }
  void take_over(Splicer& earlier) const;

 private:
  [[nodiscard]] std::optional<std::uint64_t> indentation_before(std::uint64_t offset) const;
  [[nodiscard]] bool starts_line(std::uint64_t offset) const;
  bool settle_line(std::uint64_t limit, bool is_final);
  void copy(std::uint64_t to);
  void put(std::string_view bytes);

  OutputBuffer* out_ = nullptr;
  const Spelling* spelling_ = nullptr;
  std::string source_;
  std::uint64_t start_ = 0;  // of source_, in the input
  std::uint64_t done_ = 0;
  bool has_read_ = false;

  bool at_line_start_ = true;     // done_ is, in the input
  bool starts_line_ = false;      // the node that is being removed does
  bool awaits_line_end_ = false;  // the node that was removed last did
  std::string indentation_;       // of that node
  std::uint64_t blank_to_ = 0;    // there are only blanks from done_ up to here

  bool is_joined_ = false;  // only brackets have been written since a gap
  bool ends_in_return_ = false;
  unsigned brackets_ = 0;  // at the end of the output, up to two

  bool is_chunk_ = false;   // and the rest of its first line is not known yet
  std::string first_line_;  // that rest, with its line end, if it is blank
};

}  // namespace xsift::output
