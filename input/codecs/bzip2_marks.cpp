// The search for bzip2's marks at any bit.
//
// Wherever a mark starts, it covers five whole bytes, and so one pair of bytes that starts at a multiple of
// four. Only 64 values of such a pair can be part of a mark, so a table rules out nearly every place.

#include <algorithm>
#include <array>

#include "input/codecs/bzip2_block.hpp"

namespace xsift::input {
namespace {

// A pair that a mark is found by starts this many bits into it, or fewer.
constexpr unsigned kLatestPair = 31;

constexpr auto kPairsInMarks = [] {
  std::array<std::uint64_t, 1024> pairs{};
  for (const std::uint64_t mark : {kBzip2BlockMark, kBzip2EndMark}) {
    for (unsigned skipped = 0; skipped <= kLatestPair; ++skipped) {
      const std::uint64_t pair = (mark >> (kBzip2MarkBits - 16 - skipped)) & 0xffffU;
      pairs[pair / 64] |= std::uint64_t{1} << (pair % 64);
    }
  }
  return pairs;
}();

std::uint64_t mark_bits_at(std::string_view bytes, std::uint64_t bit) {
  const std::uint64_t end = bit + kBzip2MarkBits;
  std::uint64_t bits = 0;
  for (std::size_t at = bit / 8; at * 8 < end; ++at) bits = bits << 8U | static_cast<std::uint8_t>(bytes[at]);
  return (bits >> ((8 - end % 8) % 8)) & ((std::uint64_t{1} << kBzip2MarkBits) - 1);
}

}  // namespace

std::optional<Bzip2Mark> find_bzip2_mark(std::string_view bytes, std::uint64_t from_bit) {
  const std::uint64_t end = std::uint64_t{bytes.size()} * 8;
  for (std::size_t at = (from_bit + 31) / 32 * 4; at + 2 <= bytes.size(); at += 4) {
    const unsigned pair =
        static_cast<std::uint8_t>(bytes[at]) * 256U + static_cast<std::uint8_t>(bytes[at + 1]);
    if (((kPairsInMarks[pair / 64] >> (pair % 64)) & 1U) == 0) [[likely]]
      continue;
    const std::uint64_t last = std::uint64_t{at} * 8;
    for (std::uint64_t bit = std::max(from_bit + kLatestPair, last) - kLatestPair;
         bit <= last && bit + kBzip2MarkBits <= end; ++bit) {
      const std::uint64_t bits = mark_bits_at(bytes, bit);
      if (bits == kBzip2BlockMark || bits == kBzip2EndMark) return Bzip2Mark{bit, bits == kBzip2EndMark};
    }
  }
  return std::nullopt;
}

}  // namespace xsift::input
