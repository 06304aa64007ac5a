// The second stage of a bzip2 block: symbols to the last column of the sorted rotations.
//
// Symbol n + 1 is the byte at place n of a list, which then moves to the list's front. Symbols 0 and 1 are
// the digits 1 and 2 of a number in base two, lowest first, that counts further copies of the front byte:
//
//   list a b c, symbols 3 1 0 2    gives    c cc cc a
//
// Each row is written with the number of equal bytes above it, so the next stage need not count or sort.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "input/codecs/bzip2_huffman.hpp"

namespace xsift::input {

// A row has its byte in the low eight bits, and above them the number of earlier rows with that byte.
using Bzip2Row = std::uint32_t;

struct Bzip2Column {
  // A batch is checked against the limit only at its end, and may write this many rows past it.
  static constexpr std::size_t kSlack = 8 * kBzip2BatchSymbols + 32;

  void start(const Bzip2Header& header, Bzip2Row* space, std::size_t largest_block);

  alignas(64) std::array<std::uint8_t, 256> list;
  std::array<Bzip2Row, 256> next_rows;  // what each byte's next row will be
  Bzip2Row* rows = nullptr;
  std::size_t size = 0;
  std::size_t limit = 0;
  unsigned digits = 0;  // how many symbols of a run came last
};

// Adds the rows of a batch of symbols. Returns false if they pass the column's limit.
using Bzip2MoveToFront = bool (*)(std::span<const std::uint8_t> symbols, Bzip2Column& column);

// Those that this processor can run, the fastest first. The last is portable.
std::span<const Bzip2MoveToFront> bzip2_move_to_front_kernels();

}  // namespace xsift::input
