#include "input/codecs/bzip2_runs.hpp"

#include <isa-l/crc.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

namespace xsift::input {
namespace {

using SixteenBytes = signed char __attribute__((vector_size(16)));

SixteenBytes sixteen_bytes(const char* text) {
  SixteenBytes bytes;
  std::memcpy(&bytes, text, sizeof bytes);
  return bytes;
}

// The first of 16 places at which four equal bytes start, or 16.
unsigned first_run(const char* text) {
  const SixteenBytes first = sixteen_bytes(text);
  const auto starts = (first == sixteen_bytes(text + 1)) & (first == sixteen_bytes(text + 2)) &
                      (first == sixteen_bytes(text + 3));
  std::array<std::uint64_t, 2> words;
  std::memcpy(words.data(), &starts, sizeof words);
  if ((words[0] | words[1]) == 0) [[likely]]
    return 16;
  const unsigned half = words[0] == 0 ? 1 : 0;
  const int bit = std::endian::native == std::endian::little ? std::countr_zero(words[half])
                                                             : std::countl_zero(words[half]);
  return half * 8 + static_cast<unsigned>(bit) / 8;
}

}  // namespace

bool find_bzip2_runs(Bzip2Block& block) {
  const char* const text = block.text.data();
  const std::size_t size = block.size;
  std::size_t copies = 0;
  block.runs.clear();
  for (std::size_t at = 0; at < size;) {
    const unsigned skipped = first_run(text + at);
    if (skipped == 16) {
      at += 16;
      continue;
    }
    at += skipped + 4;
    if (at == size) return false;
    if (at > size) break;
    block.runs.push_back(static_cast<std::uint32_t>(at));
    copies += static_cast<std::uint8_t>(text[at++]);
  }
  block.expanded_size = size - block.runs.size() + copies;
  return true;
}

std::uint32_t bzip2_crc(const Bzip2Block& block) {
  std::array<char, 8192> piece;
  std::uint32_t crc = 0;
  for (Bzip2Expander expander(block); !expander.done();) {
    const std::size_t size = expander.read(piece);
    crc = crc32_ieee(crc, reinterpret_cast<const unsigned char*>(piece.data()), size);
  }
  return crc;
}

// Indented text has a short run on every line. Copies of a fixed size take those without a call. This stops
// short of `end`.
char* Bzip2Expander::read_short_runs(char* out, const char* end) {
  constexpr std::size_t kLongestRun = 32;
  const char* const text = block_->text.data();
  const std::span<const std::uint32_t> runs = block_->runs;
  std::size_t position = position_;
  std::size_t run = run_;
  for (; run < runs.size() && static_cast<std::size_t>(end - out) > kBzip2TextPadding + kLongestRun; ++run) {
    const std::size_t stop = runs[run];
    const std::size_t copies = static_cast<std::uint8_t>(text[stop]);
    if (stop - position > kBzip2TextPadding || copies > kLongestRun) break;
    std::memcpy(out, text + position, kBzip2TextPadding);
    out += stop - position;
    std::memset(out, text[stop - 1], kLongestRun);
    out += copies;
    position = stop + 1;
  }
  position_ = position;
  run_ = run;
  return out;
}

std::size_t Bzip2Expander::read(std::span<char> output) {
  const std::size_t size = std::min(output.size(), left_);
  if (size == 0) return 0;
  const char* const text = block_->text.data();
  const std::span<const std::uint32_t> runs = block_->runs;
  char* out = output.data();
  char* const end = out + size;
  while (out != end) {
    if (copies_ == 0) out = read_short_runs(out, end);
    const auto room = static_cast<std::size_t>(end - out);
    const std::size_t stop = run_ < runs.size() ? runs[run_] : block_->size;
    if (copies_ != 0) {
      const std::size_t part = std::min(copies_, room);
      out = std::fill_n(out, part, text[position_ - 2]);
      copies_ -= part;
    } else if (position_ < stop) {
      const std::size_t part = std::min(stop - position_, room);
      out = std::copy_n(text + position_, part, out);
      position_ += part;
    } else {
      copies_ = static_cast<std::uint8_t>(text[position_++]);
      ++run_;
    }
  }
  left_ -= size;
  return size;
}

}  // namespace xsift::input
