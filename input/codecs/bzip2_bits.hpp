// Reads bits, highest first, from input that comes in pieces.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

namespace xsift::input {

// It loads a byte only when a bit of it is asked for. So `input` always begins at the first byte that the
// stream has not needed, and whoever lacks bits can ask again when there is more input.
struct Bzip2Bits {
  std::string_view input;
  std::uint64_t held = 0;  // the next bits, at the top, and zeros below them
  unsigned count = 0;      // how many bits are held

  // Whether that many bits, at most 56, are there to peek at or take.
  bool has(unsigned bits) {
    for (; count < bits; count += 8) {
      if (input.empty()) return false;
      held |= std::uint64_t{static_cast<std::uint8_t>(input.front())} << (56 - count);
      input.remove_prefix(1);
    }
    return true;
  }

  [[nodiscard]] std::uint32_t peek(unsigned bits) const {
    return static_cast<std::uint32_t>(held >> (64 - bits));
  }

  std::uint32_t take(unsigned bits) {
    const std::uint32_t value = peek(bits);
    held <<= bits;
    count -= bits;
    return value;
  }

  // Goes on at `bit`, which is in `byte` unless it is a multiple of eight.
  void hold_from(std::uint64_t bit, std::uint8_t byte) {
    count = (8 - bit % 8) % 8;
    held = count == 0 ? 0 : std::uint64_t{byte} << (64 - count);
  }
};

}  // namespace xsift::input
