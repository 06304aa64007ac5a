#include "input/codecs/bzip2_header.hpp"

#include <bit>

namespace xsift::input {

void Bzip2HeaderReader::start(std::size_t largest_block) {
  largest_block_ = largest_block;
  header_.byte_count = 0;
  recent_codes_ = 0x543210;
  code_ = 0;
  go_to(Field::crc);
}

Bzip2Verdict Bzip2HeaderReader::read(Bzip2Bits& bits) {
  Bzip2Verdict verdict = Bzip2Verdict::sound;
  while (verdict == Bzip2Verdict::sound && field_ != Field::end) verdict = read_field(bits);
  return verdict;
}

Bzip2Verdict Bzip2HeaderReader::go_to(Field field, bool valid) {
  field_ = field;
  index_ = 0;
  return valid ? Bzip2Verdict::sound : Bzip2Verdict::bad;
}

Bzip2Verdict Bzip2HeaderReader::read_field(Bzip2Bits& bits) {
  switch (field_) {
    case Field::crc:
      if (!bits.has(32)) break;
      header_.crc = bits.take(32);
      return go_to(Field::origin);
    case Field::origin:
      if (!bits.has(25)) break;
      header_.randomised = bits.take(1) != 0;
      header_.origin = bits.take(24);
      return go_to(Field::ranges, header_.origin < largest_block_);
    case Field::ranges:
      if (!bits.has(16)) break;
      ranges_ = bits.take(16);
      return go_to(Field::bytes);
    case Field::bytes: return read_bytes(bits);
    case Field::code_count:
      if (!bits.has(3)) break;
      header_.code_count = bits.take(3);
      return go_to(Field::selector_count, header_.code_count >= 2 && header_.code_count <= kBzip2MostCodes);
    case Field::selector_count:
      if (!bits.has(15)) break;
      header_.selectors.resize(bits.take(15));
      return go_to(Field::selectors, !header_.selectors.empty());
    case Field::selectors: return read_selectors(bits);
    case Field::first_length:
      if (!bits.has(5)) break;
      length_ = bits.take(5);
      return go_to(Field::lengths);
    case Field::lengths: return read_lengths(bits);
    case Field::end: return Bzip2Verdict::sound;
  }
  return Bzip2Verdict::needs_input;
}

Bzip2Verdict Bzip2HeaderReader::read_bytes(Bzip2Bits& bits) {
  for (; index_ < 16; ++index_) {
    if ((ranges_ & (0x8000U >> index_)) == 0) continue;
    if (!bits.has(16)) return Bzip2Verdict::needs_input;
    for (unsigned value = index_ * 16; value < (index_ + 1) * 16; ++value) {
      if (bits.take(1) != 0) header_.bytes[header_.byte_count++] = static_cast<std::uint8_t>(value);
    }
  }
  return go_to(Field::code_count, header_.byte_count != 0);
}

// A selector is a place in the list of recently used codes, written as that many ones and a zero.
Bzip2Verdict Bzip2HeaderReader::read_selectors(Bzip2Bits& bits) {
  for (; index_ < header_.selectors.size(); ++index_) {
    // Whatever follows a selector is longer than the longest, so this asks for no byte too many.
    if (!bits.has(kBzip2MostCodes)) return Bzip2Verdict::needs_input;
    const auto place = static_cast<unsigned>(std::countl_one(bits.held));
    if (place >= header_.code_count) return Bzip2Verdict::bad;
    bits.take(place + 1);
    const std::uint32_t code = (recent_codes_ >> (4 * place)) & 0xfU;
    const std::uint32_t moved = (0x10U << (4 * place)) - 1;
    recent_codes_ = (recent_codes_ & ~moved) | (recent_codes_ << 4U & moved) | code;
    header_.selectors[index_] = static_cast<std::uint8_t>(code);
  }
  return go_to(Field::first_length);
}

// Each length starts as the one before it. Then 10 adds one, 11 takes one away, and 0 settles it.
Bzip2Verdict Bzip2HeaderReader::read_lengths(Bzip2Bits& bits) {
  while (index_ < header_.symbol_count()) {
    if (length_ < 1 || length_ > kBzip2LongestCode) return Bzip2Verdict::bad;
    if (!bits.has(1)) return Bzip2Verdict::needs_input;
    if (bits.peek(1) == 0) {
      bits.take(1);
      header_.lengths[code_][index_++] = static_cast<std::uint8_t>(length_);
    } else if (bits.has(2)) {
      length_ = bits.take(2) == 2 ? length_ + 1 : length_ - 1;
    } else {
      return Bzip2Verdict::needs_input;
    }
  }
  return go_to(++code_ == header_.code_count ? Field::end : Field::first_length);
}

}  // namespace xsift::input
