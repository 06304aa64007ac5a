// One bzip2 stream as libbz2 reads it, and as xsift does.
#pragma once

#include <bzlib.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "input/codecs/codec.hpp"

namespace xsift::bzip2_oracle {

using Status = input::Codec::Status;

struct Reading {
  std::string text;  // of the blocks whose CRC is right
  Status status = Status::going;
  std::size_t used = 0;
  std::string unchecked;  // what libbz2 gave of a block before it found it wrong
};

// libbz2 gets a byte at a time, so what it gives for one byte is one block.
inline Reading by_libbz2(std::string_view packed) {
  bz_stream stream{};
  if (BZ2_bzDecompressInit(&stream, 0, 0) != BZ_OK) throw std::runtime_error("libbz2 did not start");
  Reading reading;
  std::array<char, 4096> space;
  int code = BZ_OK;
  for (; code == BZ_OK && reading.used < packed.size(); ++reading.used) {
    stream.next_in = const_cast<char*>(&packed[reading.used]);
    stream.avail_in = 1;
    do {
      stream.next_out = space.data();
      stream.avail_out = space.size();
      code = BZ2_bzDecompress(&stream);
      reading.unchecked.append(space.data(), space.size() - stream.avail_out);
    } while (code == BZ_OK && stream.avail_out == 0);
    if (code != BZ_OK) continue;
    reading.text += reading.unchecked;
    reading.unchecked.clear();
  }
  BZ2_bzDecompressEnd(&stream);
  if (code != BZ_OK) reading.status = code == BZ_STREAM_END ? Status::ended : Status::damaged;
  return reading;
}

inline Reading by_xsift(input::Codec& codec, std::string_view packed, std::size_t piece, std::size_t room) {
  codec.restart();
  Reading reading;
  std::vector<char> space(room);
  while (reading.status == Status::going && reading.used < packed.size()) {
    // A copy of the exact size lets the sanitizers see a read outside the piece.
    const std::string_view part = packed.substr(reading.used, piece);
    const std::vector<char> copy(part.begin(), part.end());
    std::string_view rest(copy.data(), copy.size());
    for (bool more = true; more;) {
      const input::Codec::Step step = codec.decode(rest, space);
      reading.text.append(space.data(), step.size);
      reading.status = step.status;
      more = step.status == Status::going && (step.size != 0 || !rest.empty());
    }
    reading.used += copy.size() - rest.size();
  }
  return reading;
}

// Gives the first block the CRC of whatever libbz2 makes of it. A changed block then shows what it decodes
// to, where it would otherwise just be refused.
inline std::string with_first_crc_mended(std::string packed) {
  constexpr std::size_t kCrcAt = 10;
  const Reading reading = by_libbz2(packed);
  if (!reading.text.empty() || reading.unchecked.empty()) return packed;
  static constexpr auto kTable = [] {
    std::array<std::uint32_t, 256> table{};
    for (std::uint32_t byte = 0; byte < table.size(); ++byte) {
      std::uint32_t crc = byte << 24U;
      for (int bit = 0; bit < 8; ++bit) crc = crc << 1U ^ (crc >> 31U) * 0x04c11db7U;
      table[byte] = crc;
    }
    return table;
  }();
  std::uint32_t crc = ~0U;
  for (const char byte : reading.unchecked)
    crc = crc << 8U ^ kTable[crc >> 24U ^ static_cast<std::uint8_t>(byte)];
  for (std::size_t at = 0; at < 4; ++at) packed[kCrcAt + at] = static_cast<char>(~crc >> (24 - 8 * at));
  return packed;
}

// Says how xsift departs from libbz2, or from itself when the input comes in pieces; nothing if it does not.
// The two may notice a fault at different bytes, so for one a damaged stream may just be cut off.
inline std::string departure(input::Codec& codec, std::string_view packed, std::size_t piece,
                             std::size_t room) {
  const Reading expected = by_libbz2(packed);
  const Reading whole = by_xsift(codec, packed, packed.size(), 1U << 14U);
  if (whole.text != expected.text) return "the text differs from libbz2's";
  if ((whole.status == Status::ended) != (expected.status == Status::ended)) return "only one finds it sound";
  if (whole.status == Status::ended && whole.used != expected.used) return "it ends at another byte";
  const Reading cut = by_xsift(codec, packed, piece, room);
  if (cut.text != whole.text || cut.status != whole.status || cut.used != whole.used)
    return "the pieces matter";
  return "";
}

}  // namespace xsift::bzip2_oracle
