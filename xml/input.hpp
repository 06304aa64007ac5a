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
#include <span>
#include <string>
#include <vector>

#include "xml/decoder.hpp"
#include "xml/kernels.hpp"
#include "xml/repairs.hpp"
#include "xml/tokenizer.hpp"
#include "xsift/error.hpp"

namespace xsift::xml {

class Input {
 public:
  Input(const Kernels& kernels, const TokenizerOptions& options) : kernels_(kernels), options_(options) {
    make_room(0);
  }

  std::span<char> space(std::size_t size);
  void commit(std::size_t size);
  // Makes the next block of what was committed. False if there is nothing to make it from.
  bool advance();
  // No more bytes will come, so a character that is cut short is a fault.
  void close();

  [[nodiscard]] const char* begin() const { return begin_; }
  [[nodiscard]] const char* block() const { return block_; }
  [[nodiscard]] const char* end() const { return end_; }
  [[nodiscard]] const BlockIndex& index() const { return index_; }
  // Why the text cannot go on after end(). Empty if it can.
  [[nodiscard]] const std::string& fault() const { return fault_; }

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
  Repairs& repairs() { return repairs_; }

  // Both cost at most the distance from the place last asked for, if the places come in order.
  std::uint64_t offset(const char* at);
  Position position(const char* at);

 private:
  // Places count the bytes of text since the start of the input.
  [[nodiscard]] std::uint64_t place_of(const char* at) const {
    return begin_place_ + static_cast<std::uint64_t>(at - begin_);
  }
  [[nodiscard]] const char* text_at(std::uint64_t place) const { return begin_ + (place - begin_place_); }

  void make_room(std::size_t size);
  void scan(std::size_t size);
  bool scan_in_place(std::size_t size);
  void decode();
  void cut(const char* at);

  const Kernels& kernels_;
  const TokenizerOptions& options_;
  Repairs repairs_;
  std::uint64_t start_place_ = 0;
  std::unique_ptr<char[]> buffer_;  // left uninitialised
  std::size_t capacity_ = 0;
  char* begin_ = nullptr;
  char* block_ = nullptr;
  char* end_ = nullptr;
  BlockIndex index_;
  std::string fault_;

  Decoder decoder_;
  std::size_t fresh_ = 0;       // committed bytes that lie at end_
  std::uint64_t received_ = 0;  // all committed bytes
  std::string source_;          // the last of them: those not in the window, and those of a decoded block
  std::size_t unread_ = 0;      // how many at the end of source_ are not in the window
  bool decode_again_ = false;
  bool expect_plain_ = true;  // the last block was not changed by decoding

  std::uint64_t begin_place_ = 0;
  Position begin_position_{1, 1, 0};
  std::uint64_t known_place_ = 0;  // the last place whose line and column were worked out
  Position known_position_{1, 1, 0};
  std::uint64_t measured_place_ = 0;   // the last place whose offset was worked out
  std::uint64_t measured_offset_ = 0;  // leaving out the CRLFs that are still in joined_
  std::vector<std::uint64_t> joined_;  // the place after each line end in the window that was a CRLF
};

}  // namespace xsift::xml
