#include "input/codecs/bzip2_huffman.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <utility>

namespace xsift::input {
namespace {

std::uint64_t big_endian_word(const char* bytes) {
  std::uint64_t word = 0;
  std::memcpy(&word, bytes, sizeof word);
  return std::endian::native == std::endian::little ? __builtin_bswap64(word) : word;
}

// Fills the `1 << room` entries whose bits begin with the symbols of `prefix`. It recurses once for each
// symbol of an entry.
void fill_entries(const Bzip2Code& code, unsigned end_symbol, Bzip2Code::Entry prefix, unsigned room,
                  Bzip2Code::Entry* entries) {
  Bzip2Code::Entry* const end = entries + (std::size_t{1} << room);
  for (unsigned rank = 0; prefix.count < Bzip2Code::kEntrySymbols && rank <= end_symbol && entries < end;
       ++rank) {
    const unsigned symbol = code.sorted[rank];
    const unsigned length = code.lengths[symbol];
    if (length > room) break;
    const std::size_t share = std::size_t{1} << (room - length);
    if (symbol == end_symbol || symbol >= kBzip2Escape) {
      std::fill_n(entries, share, prefix);
    } else {
      Bzip2Code::Entry longer = prefix;
      longer.symbols[longer.count++] = static_cast<std::uint8_t>(symbol);
      longer.bits = static_cast<std::uint8_t>(longer.bits + length);
      fill_entries(code, end_symbol, longer, room - length, entries);
    }
    entries += share;
  }
  std::fill(entries, end, prefix);
}

}  // namespace

void Bzip2Code::build(std::span<const std::uint8_t> symbol_lengths) {
  lengths = {};
  std::ranges::copy(symbol_lengths, lengths.begin());
  std::array<std::uint32_t, kBzip2LongestCode + 1> counts{};
  for (const std::uint8_t length : symbol_lengths) ++counts[length];
  std::array<std::uint32_t, kBzip2LongestCode + 1> ranks{};
  limits[0] = 0;
  for (unsigned length = 1; length <= kBzip2LongestCode; ++length) {
    const std::uint32_t first = limits[length - 1] * 2;
    ranks[length] = ranks[length - 1] + counts[length - 1];
    limits[length] = first + counts[length];
    offsets[length] = ranks[length] - first;
  }
  const auto symbols = static_cast<unsigned>(symbol_lengths.size());
  for (unsigned symbol = 0; symbol < symbols; ++symbol)
    sorted[ranks[lengths[symbol]]++] = static_cast<std::uint16_t>(symbol);
  fill_entries(*this, symbols - 1, {}, kTableBits, table.data());
}

void Bzip2SymbolReader::start(const Bzip2Header& header) {
  header_ = &header;
  for (unsigned code = 0; code < header.code_count; ++code)
    codes_[code].build(std::span(header.lengths[code]).first(header.symbol_count()));
  group_ = 0;
  left_ = kBzip2GroupSize;
  ended_ = false;
  take_batch();
}

std::span<const std::uint8_t> Bzip2SymbolReader::take_batch() {
  batch_end_ = std::min(group_ + kBzip2BatchGroups, header_->selectors.size());
  return {batch_.data(), std::exchange(size_, 0)};
}

Bzip2Verdict Bzip2SymbolReader::read(Bzip2Bits& bits) {
  if (group_ == header_->selectors.size()) return Bzip2Verdict::bad;
  for (;;) {
    // More bits than these are part of a symbol, and cannot be given back to this piece of the input.
    if (bits.count < 8) read_quickly(bits);
    if (group_ == batch_end_) return Bzip2Verdict::sound;
    const Bzip2Verdict verdict = read_one(bits);
    if (verdict != Bzip2Verdict::sound || ended_ || group_ == batch_end_) return verdict;
  }
}

// Loads eight bytes at a time, and gives back those that it did not need. It leaves to read_one() the last
// bytes of the input, the end of the block, the escape and every fault.
void Bzip2SymbolReader::read_quickly(Bzip2Bits& bits) {
  constexpr unsigned kLookUps = 56 / Bzip2Code::kTableBits;
  // A group has at most this many bytes, with those that are loaded ahead.
  constexpr std::ptrdiff_t kGroupBytes = kBzip2GroupSize * kBzip2LongestCode / 8 + 24;
  const char* next = bits.input.data();
  const char* const end = next + bits.input.size();
  std::uint64_t held = bits.held;
  unsigned count = bits.count;
  std::uint8_t* out = batch_.data() + size_;
  unsigned left = left_;
  const unsigned first_unusual = std::min(header_->symbol_count() - 1, kBzip2Escape);
  const auto refill = [&] {
    held |= big_endian_word(next) >> count;
    next += (63 - count) / 8;
    count |= 56U;
  };
  const auto drop = [&](unsigned length) {
    held <<= length;
    count -= length;
  };
  while (group_ < batch_end_ && end - next >= kGroupBytes) {
    const Bzip2Code& code = codes_[header_->selectors[group_]];
    const Bzip2Code::Entry* entry = nullptr;
    const auto look_up = [&] {
      entry = &code.table[held >> (64 - Bzip2Code::kTableBits)];
      const unsigned symbols = entry->count;
      const unsigned length = entry->bits;
      std::memcpy(out, entry, sizeof *entry);
      if (symbols - 1 >= left) return false;
      out += symbols;
      left -= symbols;
      drop(length);
      return true;
    };
    for (bool more = true; more;) {
      refill();
#pragma GCC unroll 8
      for (unsigned step = 0; step < kLookUps; ++step) {
        more = look_up();
        if (!more) break;
      }
    }
    if (entry->count != 0 || left == 0) {
      // The entry reaches past the group's end, where another code takes over.
      unsigned length = 0;
      for (unsigned at = 0; at + 1 < Bzip2Code::kEntrySymbols; ++at)
        length += code.lengths[entry->symbols[at]] & (0U - static_cast<unsigned>(at < left));
      drop(length);
      out += left;
      left = kBzip2GroupSize;
      ++group_;
      continue;
    }
    refill();
    unsigned length = Bzip2Code::kTableBits + 1;
    if (held >> (64 - Bzip2Code::kTableBits) < code.limits[Bzip2Code::kTableBits]) break;
    while (length <= kBzip2LongestCode && held >> (64 - length) >= code.limits[length]) ++length;
    if (length > kBzip2LongestCode) break;
    const unsigned symbol =
        code.sorted[static_cast<std::uint32_t>(held >> (64 - length)) + code.offsets[length]];
    if (symbol >= first_unusual) break;
    drop(length);
    *out++ = static_cast<std::uint8_t>(symbol);
    if (--left == 0) {
      left = kBzip2GroupSize;
      ++group_;
    }
  }
  bits.input.remove_prefix(static_cast<std::size_t>(next - bits.input.data()) - count / 8);
  bits.count = count % 8;
  bits.held = held & ~(~std::uint64_t{0} >> bits.count);
  size_ = static_cast<std::size_t>(out - batch_.data());
  left_ = left;
}

Bzip2Verdict Bzip2SymbolReader::read_one(Bzip2Bits& bits) {
  const Bzip2Code& code = codes_[header_->selectors[group_]];
  unsigned length = 1;
  for (;; ++length) {
    if (!bits.has(length)) return Bzip2Verdict::needs_input;
    if (length > kBzip2LongestCode) return Bzip2Verdict::bad;
    if (bits.peek(length) < code.limits[length]) break;
  }
  const unsigned symbol = code.sorted[bits.take(length) + code.offsets[length]];
  ended_ = symbol == header_->symbol_count() - 1;
  if (ended_) return Bzip2Verdict::sound;
  batch_[size_++] = static_cast<std::uint8_t>(std::min(symbol, kBzip2Escape));
  if (symbol >= kBzip2Escape) batch_[size_++] = static_cast<std::uint8_t>(symbol - kBzip2Escape);
  if (--left_ == 0) {
    left_ = kBzip2GroupSize;
    ++group_;
  }
  return Bzip2Verdict::sound;
}

}  // namespace xsift::input
