// Our Deflate64 decoder against zlib, and our reading of an xz stream's parts against liblzma's.

#include <gtest/gtest.h>
#include <lzma.h>
#include <zlib.h>

#include <random>
#include <string>

#include "input/codecs/codec.hpp"
#include "tests/input/deflate64_oracle.hpp"
#include "tests/input/packers.hpp"

namespace xsift::test {
namespace {

using CodecStatus = input::Codec::Status;

// Letters of very unequal frequency, which get long codes, and repeats too short for a match of 258 bytes.
std::string skewed_text(std::mt19937& random, std::size_t size) {
  std::geometric_distribution<int> letter(0.05 + static_cast<double>(random() % 40) / 100);
  std::string text;
  while (text.size() < size) {
    if (random() % 8 == 0 && !text.empty()) text += text.substr(random() % text.size(), random() % 100);
    text += static_cast<char>(letter(random));
    if (random() % 4 == 0) text += static_cast<char>(random() % 3);
  }
  return text;
}

std::string random_deflate(std::mt19937& random, const std::string& text) {
  const int level = static_cast<int>(random() % 10);
  return as_deflate(text, level, static_cast<int>(random() % (Z_FIXED + 1)));
}

TEST(Deflate64, ReadsWhatZlibWritesHoweverItIsCutAndUsesNoByteAfterIt) {
  std::mt19937 random(1);
  for (int round = 0; round < 60; ++round) {
    const std::string text = skewed_text(random, round < 3 ? 700'000 : random() % 20'000);
    const std::string packed = random_deflate(random, text);
    const std::size_t input_step = 1 + random() % (round % 2 == 0 ? 20 : 100'000);
    const Inflated ours = inflate64(packed + "what follows", input_step, 1 + random() % 100'000);
    EXPECT_TRUE(ours == (Inflated{text, packed.size(), CodecStatus::ended})) << "round " << round;
  }
}

TEST(Deflate64, AgreesWithZlibOnCutAndFlippedData) {
  std::mt19937 random(2);
  for (int round = 0; round < 1500; ++round) {
    std::string packed = random_deflate(random, skewed_text(random, random() % 600));
    if (round % 4 == 0) {
      packed.resize(random() % packed.size());
      EXPECT_EQ(inflate64(packed, 7, 100).status, CodecStatus::going) << "round " << round;
    } else {
      flip_bit(packed, random() % (packed.size() * 8));
    }
    const std::size_t input_step = 1 + random() % 20;
    EXPECT_EQ(deflate64_fault(packed, input_step, 1 + random() % 300), "") << "round " << round;
  }
}

Inflated unxz(std::string_view packed, std::size_t input_step) {
  const auto codec = input::xz_codec(UINT64_MAX);
  Inflated result;
  std::string space(100, '\0');
  while (result.status == CodecStatus::going) {
    std::string_view rest = packed.substr(result.used, input_step);
    const std::size_t offered = rest.size();
    const auto step = codec->decode(rest, space);
    result.bytes.append(space, 0, step.size);
    result.used += offered - rest.size();
    result.status = step.status;
    if (offered == 0 && step.size == 0) break;
  }
  return result;
}

Inflated unxz_by_liblzma(std::string_view packed) {
  lzma_stream stream{};
  EXPECT_EQ(lzma_stream_decoder(&stream, UINT64_MAX, 0), LZMA_OK);
  std::string bytes(10'000, '\0');
  stream.next_in = reinterpret_cast<const std::uint8_t*>(packed.data());
  stream.avail_in = packed.size();
  stream.next_out = reinterpret_cast<std::uint8_t*>(bytes.data());
  stream.avail_out = bytes.size();
  const lzma_ret code = lzma_code(&stream, LZMA_RUN);
  bytes.resize(stream.total_out);
  lzma_end(&stream);
  const CodecStatus unfinished = code == LZMA_OK ? CodecStatus::going : CodecStatus::damaged;
  return {bytes, 0, code == LZMA_STREAM_END ? CodecStatus::ended : unfinished};
}

TEST(Xz, AgreesWithLiblzmaOnEveryCutAndAFlipInEveryByte) {
  std::mt19937 random(3);
  const std::string text = skewed_text(random, 200);
  for (const lzma_check check : {LZMA_CHECK_NONE, LZMA_CHECK_CRC32, LZMA_CHECK_CRC64, LZMA_CHECK_SHA256}) {
    const std::string sound = as_xz(text, 70, check == LZMA_CHECK_CRC32, check);
    EXPECT_TRUE(unxz(sound + "what follows", 5) == (Inflated{text, sound.size(), CodecStatus::ended}));
    for (std::size_t at = 0; at < sound.size(); ++at) {
      std::string flipped = sound;
      flip_bit(flipped, at * 8 + random() % 8);
      for (const std::string& packed : {sound.substr(0, at), flipped}) {
        const Inflated ours = unxz(packed, 1 + random() % 50);
        const Inflated theirs = unxz_by_liblzma(packed);
        EXPECT_EQ(ours.status, theirs.status) << "byte " << at;
        // liblzma notices that a chunk has overrun its size only at the end of a call.
        const std::size_t common = std::min(ours.bytes.size(), theirs.bytes.size());
        if (theirs.status == CodecStatus::damaged) {
          EXPECT_EQ(ours.bytes.substr(0, common), theirs.bytes.substr(0, common)) << "byte " << at;
        } else {
          EXPECT_EQ(ours.bytes, theirs.bytes) << "byte " << at;
        }
      }
    }
  }
}

TEST(Xz, RefusesAWindowAboveItsLimit) {
  const std::string packed = as_xz("<a/>", 100, false);
  const auto codec = input::xz_codec(1000);
  std::string_view rest = packed;
  std::string space(100, '\0');
  EXPECT_EQ(codec->decode(rest, space).status, CodecStatus::going);
  EXPECT_EQ(codec->decode(rest, space).status, CodecStatus::too_large);
}

}  // namespace
}  // namespace xsift::test
