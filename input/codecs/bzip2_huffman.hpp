// The first stage of a bzip2 block: Huffman codes to symbols.
//
// Each look-up in a table must wait for the one before it, and most codes are a few bits long. So an entry
// holds all the symbols that fit in its bits, up to a limit.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "input/codecs/bzip2_bits.hpp"
#include "input/codecs/bzip2_header.hpp"

namespace xsift::input {

// A symbol is passed on as a byte. Symbols 255 and 256 are this byte and then 0 or 1.
inline constexpr unsigned kBzip2Escape = 255;
inline constexpr unsigned kBzip2BatchGroups = 40;
inline constexpr std::size_t kBzip2BatchSymbols = kBzip2BatchGroups * kBzip2GroupSize;

struct Bzip2Code {
  static constexpr unsigned kTableBits = 10;
  static constexpr unsigned kEntrySymbols = 4;

  // An entry has no symbols if its first is longer than the table's bits, needs the escape, or ends the
  // block.
  struct alignas(8) Entry {
    std::array<std::uint8_t, kEntrySymbols> symbols;
    std::uint8_t count;
    std::uint8_t bits;
  };

  // Any lengths will do, as in libbz2: bits that no symbol has are a fault only if they occur.
  void build(std::span<const std::uint8_t> symbol_lengths);

  std::array<Entry, std::size_t{1} << kTableBits> table;
  std::array<std::uint8_t, kBzip2MostSymbols> lengths;
  // Bits that are not a shorter code are a code of length n if they are below limits[n]. Its symbol is
  // sorted[bits + offsets[n]].
  std::array<std::uint32_t, kBzip2LongestCode + 1> limits;
  std::array<std::uint32_t, kBzip2LongestCode + 1> offsets;
  std::array<std::uint16_t, kBzip2MostSymbols> sorted;
};

class Bzip2SymbolReader {
 public:
  // The header must stay where it is until the block ends.
  void start(const Bzip2Header& header);
  // Reads until a batch is full or the block ends, which is `sound`. After `needs_input`, another call goes
  // on with the same batch, so batches do not depend on how the input is cut.
  Bzip2Verdict read(Bzip2Bits& bits);
  // Gives the batch, which is valid until the next read().
  std::span<const std::uint8_t> take_batch();
  [[nodiscard]] bool ended() const { return ended_; }

 private:
  void read_quickly(Bzip2Bits& bits);
  Bzip2Verdict read_one(Bzip2Bits& bits);

  const Bzip2Header* header_ = nullptr;
  std::size_t group_ = 0;
  std::size_t batch_end_ = 0;  // the first group of the next batch
  unsigned left_ = 0;          // symbols that the group still has
  bool ended_ = false;
  std::size_t size_ = 0;
  std::array<std::uint8_t, 2 * kBzip2BatchSymbols + sizeof(Bzip2Code::Entry)> batch_;
  std::array<Bzip2Code, kBzip2MostCodes> codes_;
};

}  // namespace xsift::input
