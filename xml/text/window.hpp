// A window on the input. Bytes go in; checked UTF-8 with normalised line ends comes out, a block at a time,
// with the block's index and a way back from any place in the window to its line, column and source offset.
//
//   begin()             block()                       end()
//   | unfinished token  | the newest block, indexed   | NUL padding
//
// Bytes are read straight into the window and scanned there. Only a block that needs decoding is moved out
// and decoded back in. Text stays where it is until the next space() or advance().
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "xml/events/options.hpp"
#include "xml/recovery/policy.hpp"
#include "xml/recovery/repairs.hpp"
#include "xml/text/decoder.hpp"
#include "xml/text/kernels.hpp"
#include "xsift/error.hpp"

namespace xsift::xml {

// Where `place` lies if `from` turns out to be at `to`.
Position moved(Position place, const Position& from, const Position& to);

class Window {
 public:
  // With `exact_names`, the name of an encoding does not stand for a superset.
  Window(const Kernels& kernels, const TokenizerOptions& options, bool exact_names)
      : kernels_(kernels), options_(options), encodings_(exact_names) {
    decoder_.recover = mends(options, Repair::invalid_byte);
    make_room(0);
  }

  std::span<char> space(std::size_t size);
  void commit(std::size_t size);
  // Makes the next block of what was committed, or returns false if there is nothing to make it from. A
  // byte-order mark or padding may come next only if the text so far ends `outside` all elements and markup.
  bool advance(bool outside);
  // No more bytes will come, so advance() holds nothing back.
  void close() { closed_ = true; }

  [[nodiscard]] const char* begin() const { return begin_; }
  [[nodiscard]] const char* block() const { return block_; }
  [[nodiscard]] const char* end() const { return end_; }
  [[nodiscard]] const BlockIndex& index() const { return index_; }
  // Why the text cannot go on after end(). Empty if it can.
  [[nodiscard]] const Diagnostic& fault() const { return fault_; }
  // Of the text in the window.
  [[nodiscard]] const Encoding& encoding() const { return decoder_.encoding; }
  // The first bytes of the source.
  [[nodiscard]] std::string_view head() const { return head_; }

  // The text before `at` is no longer needed.
  void discard(const char* at);
  // The end of the white space and byte-order marks that start [from, to), which is outside all elements.
  const char* skip_blank(const char* from, const char* to);
  // Whether nothing but a byte-order mark comes before `at`.
  [[nodiscard]] bool at_start(const char* at) const { return place_of(at) == start_place_; }
  // The XML declaration [from, to) names this encoding, or none if `name` is empty. May end the window at
  // `to`, and then the next advance() decodes what followed anew. Throws Fault.
  void declare_encoding(const char* from, const char* to, std::string_view name);

  // Counts a repair at a place in the window. Each must be told once, however often its token is read.
  void repair(Repair kind, const char* at) {
    repairs_.add(kind, [&] { return position(at); });
  }
  // Tells TokenizerOptions::patch, if it is set, what a repair puts in the place of [from, to).
  void patch(const char* from, const char* to, std::string_view markup = {});
  // Counts the decoder's own repairs before `at`. It works ahead, so they count only once they are passed.
  void count_repairs(const char* at);
  Repairs& repairs() { return repairs_; }

  // Both cost at most the distance from the place last asked for, if the places come in order.
  std::uint64_t offset(const char* at);
  Position position(const char* at);
  // The line alone, at the cost of the distance from the last call in either direction. Not for a chunk.
  std::uint64_t line(const char* at);

  // chunk_boundary.cpp
  bool describe_rest(std::string& out) const;
  void move(const Position& from, const Position& to);
  void inherit(const Window& earlier);

 private:
  // What was decoded past a change of encoding is wasted, so after one the blocks start small and double.
  static constexpr std::size_t kFirstSlice = 256;
  static constexpr std::size_t kLargestSlice = std::size_t{128} * 1024;

  // Places count the bytes of text since the start of the input.
  [[nodiscard]] std::uint64_t place_of(const char* at) const {
    return begin_place_ + static_cast<std::uint64_t>(at - begin_);
  }
  [[nodiscard]] const char* text_at(std::uint64_t place) const { return begin_ + (place - begin_place_); }

  [[nodiscard]] std::string_view unread() const {
    return std::string_view(source_).substr(source_.size() - unread_);
  }

  [[nodiscard]] std::size_t count_line_ends(const char* from, const char* to) const;
  void make_room(std::size_t size);
  void scan(std::size_t size);
  bool scan_in_place(std::size_t size);
  bool decode_unread(bool outside);
  std::size_t decode(std::string_view source, bool at_end);

  // window_encoding.cpp
  bool start();
  void switch_encoding(const char* at, const Encoding& encoding);
  void use_encoding(const Encoding& encoding);
  bool cross_boundary();
  void decode_false_padding();

  const Kernels& kernels_;
  const TokenizerOptions& options_;
  std::unique_ptr<char[]> buffer_;  // left uninitialised
  std::size_t capacity_ = 0;
  char* begin_ = nullptr;
  char* block_ = nullptr;
  char* end_ = nullptr;
  BlockIndex index_;
  Diagnostic fault_;
  Repairs repairs_;

  Decoder decoder_;
  std::size_t fresh_ = 0;       // committed bytes that lie at end_
  std::uint64_t received_ = 0;  // all committed bytes
  std::string source_;          // the last of them: those not in the window, and those of a decoded block
  std::size_t unread_ = 0;      // how many at the end of source_ are not in the window
  std::size_t slice_ = kFirstSlice;  // the most of them that the next block takes
  bool trusting_ = true;             // the scan has found nothing wrong in source_
  bool expect_plain_ = true;         // the last block was not changed by decoding
  bool started_ = false;
  bool closed_ = false;

  std::string head_;
  Encodings encodings_;
  std::optional<Encoding> forced_;         // by the options
  std::optional<Encoding> next_encoding_;  // for the text after end_
  std::uint64_t padding_ = 0;              // bytes passed over since the last document
  std::uint64_t false_padding_ = 0;        // those that something followed, and that are yet to be repaired

  std::uint64_t start_place_ = 0;              // after the first document's byte-order mark
  std::optional<std::uint64_t> marked_place_;  // after the last mark and the white space that follows it
  std::optional<std::uint64_t> stray_place_;   // after the last text outside all elements
  std::vector<std::uint64_t> marks_;           // the place after each mark in the window: they take no column
  std::uint64_t begin_place_ = 0;
  Position begin_position_{1, 1, 0};
  std::uint64_t known_place_ = 0;  // the last place whose line and column were worked out
  Position known_position_{1, 1, 0};
  std::vector<Seam> seams_;           // those in the window, in order
  std::uint64_t measured_place_ = 0;  // the last place whose offset was worked out
  std::uint64_t measured_offset_ = 0;
  std::size_t measured_seams_ = 0;  // how many are counted in that
  std::uint64_t line_place_ = 0;    // the last place that line() was asked for
  std::uint64_t line_ = 1;
};

}  // namespace xsift::xml
