// What a bzip2 block says between its mark and its symbols.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "input/codecs/bzip2_bits.hpp"
#include "input/codecs/bzip2_block.hpp"

namespace xsift::input {

inline constexpr unsigned kBzip2MostCodes = 6;
inline constexpr unsigned kBzip2MostSymbols = 258;
inline constexpr unsigned kBzip2LongestCode = 20;
inline constexpr unsigned kBzip2GroupSize = 50;

struct Bzip2Header {
  std::uint32_t crc = 0;
  bool randomised = false;
  std::uint32_t origin = 0;  // the row of the sorted rotations that is the text itself
  unsigned byte_count = 0;
  std::array<std::uint8_t, 256> bytes{};  // the values that occur, in rising order
  unsigned code_count = 0;
  std::vector<std::uint8_t> selectors;  // for each group of symbols, its Huffman code
  std::array<std::array<std::uint8_t, kBzip2MostSymbols>, kBzip2MostCodes> lengths{};

  // Two symbols count runs, one ends the block, and each byte but the first has one.
  [[nodiscard]] unsigned symbol_count() const { return byte_count + 2; }
};

class Bzip2HeaderReader {
 public:
  void start(std::size_t largest_block);
  // After `needs_input`, another call goes on where this one stopped.
  Bzip2Verdict read(Bzip2Bits& bits);
  [[nodiscard]] const Bzip2Header& header() const { return header_; }

 private:
  enum class Field : std::uint8_t {
    crc,
    origin,
    ranges,
    bytes,
    code_count,
    selector_count,
    selectors,
    first_length,
    lengths,
    end
  };

  Bzip2Verdict read_field(Bzip2Bits& bits);
  Bzip2Verdict read_bytes(Bzip2Bits& bits);
  Bzip2Verdict read_selectors(Bzip2Bits& bits);
  Bzip2Verdict read_lengths(Bzip2Bits& bits);
  Bzip2Verdict go_to(Field field, bool valid = true);

  Bzip2Header header_;
  std::size_t largest_block_ = 0;
  Field field_ = Field::crc;
  unsigned index_ = 0;              // how much of a field with several items is read
  std::uint32_t ranges_ = 0;        // a bit for each range of 16 byte values of which some occur
  std::uint32_t recent_codes_ = 0;  // four bits each, with the latest lowest
  unsigned code_ = 0;               // the code whose lengths are being read
  unsigned length_ = 0;
};

}  // namespace xsift::input
