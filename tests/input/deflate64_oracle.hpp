// Holds the Deflate64 decoder to zlib. The two formats agree until a match of 258 bytes, or a distance that
// Deflate does not have.
#pragma once

#include <zlib.h>

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>

#include "input/codecs/codec.hpp"

namespace xsift::test {

struct Inflated {
  std::string bytes;
  std::size_t used = 0;
  input::Codec::Status status = input::Codec::Status::going;

  bool operator==(const Inflated&) const = default;
};

inline constexpr std::size_t kMostInflated = std::size_t{1} << 20U;

// It stops after kMostInflated bytes.
inline Inflated inflate64(std::string_view packed, std::size_t input_step, std::size_t output_step) {
  const auto codec = input::deflate64_codec();
  Inflated result;
  std::string space(output_step, '\0');
  while (result.status == input::Codec::Status::going && result.bytes.size() < kMostInflated) {
    // This is a copy, so that the sanitizers see any read outside it.
    const std::string offered(packed.substr(result.used, input_step));
    std::string_view rest = offered;
    const auto step = codec->decode(rest, space);
    result.bytes.append(space, 0, step.size);
    result.used += offered.size() - rest.size();
    result.status = step.status;
    if (offered.empty() && step.size == 0) break;
  }
  return result;
}

// zlib's reading. `comparable` becomes false, and the bytes stop, where the formats may differ.
inline Inflated inflate_by_zlib(std::string_view packed, bool& comparable) {
  constexpr std::size_t kLongestMatch = 258;
  z_stream stream{};
  inflateInit2(&stream, -15);
  stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(packed.data()));
  stream.avail_in = static_cast<uInt>(packed.size());
  Inflated result;
  int code = Z_OK;
  for (comparable = true; code == Z_OK && comparable;) {
    Bytef byte = 0;
    stream.next_out = &byte;
    stream.avail_out = 1;
    code = inflate(&stream, Z_NO_FLUSH);
    if (stream.avail_out == 0) result.bytes += static_cast<char>(byte);
    // In a compressed block, the mark is not negative, and its low bits count what has been given of a match.
    const long mark = inflateMark(&stream);
    if (code == Z_OK && mark >= 0 && static_cast<std::size_t>(mark % 65536) == kLongestMatch - 1) {
      result.bytes.resize(result.bytes.size() - (kLongestMatch - 1));
      comparable = false;
    }
  }
  result.used = stream.total_in;
  if (code == Z_STREAM_END) result.status = input::Codec::Status::ended;
  if (code == Z_DATA_ERROR) {
    result.status = input::Codec::Status::damaged;
    comparable = std::string_view(stream.msg).find("distance") == std::string_view::npos;
  }
  inflateEnd(&stream);
  return result;
}

// Returns what is wrong with our reading of the data, or nothing.
inline std::string_view deflate64_fault(std::string_view packed, std::size_t input_step,
                                        std::size_t output_step) {
  const Inflated ours = inflate64(packed, packed.size(), kMostInflated / 16);
  if (ours.bytes.size() >= kMostInflated) return {};
  if (inflate64(packed, input_step, output_step) != ours) return "the outcome depends on the cuts";
  bool comparable = false;
  const Inflated theirs = inflate_by_zlib(packed, comparable);
  if (!ours.bytes.starts_with(theirs.bytes)) return "the bytes differ from zlib's";
  if (!comparable) return {};
  if (ours.bytes != theirs.bytes && theirs.status != input::Codec::Status::going)
    return "there are too many bytes";
  if (theirs.status == input::Codec::Status::ended)
    return ours == theirs ? "" : "the end differs from zlib's";
  // Either decoder may notice a fault a few bits before the other, so cut data may count as damaged.
  if (ours.status == input::Codec::Status::ended && ours.bytes == theirs.bytes) return "zlib finds no end";
  return {};
}

}  // namespace xsift::test
