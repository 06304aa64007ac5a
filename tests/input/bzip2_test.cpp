// xsift's bzip2 decoder, with libbz2 as its oracle.

#include <bzlib.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cstdint>
#include <memory>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include "input/codecs/bzip2_block.hpp"
#include "input/codecs/bzip2_reader.hpp"
#include "input/codecs/decompressor.hpp"
#include "tests/input/bzip2_oracle.hpp"

namespace xsift::bzip2_oracle {
namespace {

using input::Bzip2Block;
using input::Bzip2Verdict;

constexpr std::uint64_t kFirstMark = 32;

// A stream with a block for each text, or more if the text is too long for one.
std::string packed_blocks(std::vector<std::string> texts, int level = 1) {
  bz_stream stream{};
  EXPECT_EQ(BZ2_bzCompressInit(&stream, level, 0, 0), BZ_OK);
  std::size_t room = 100;
  for (const std::string& text : texts) room += text.size() * 2 + 1000;
  std::string packed(room, '\0');
  stream.next_out = packed.data();
  stream.avail_out = packed.size();
  for (std::string& text : texts) {
    stream.next_in = text.data();
    stream.avail_in = text.size();
    EXPECT_EQ(BZ2_bzCompress(&stream, BZ_FLUSH), BZ_RUN_OK);
  }
  EXPECT_EQ(BZ2_bzCompress(&stream, BZ_FINISH), BZ_STREAM_END);
  packed.resize(stream.total_out_lo32);
  BZ2_bzCompressEnd(&stream);
  return packed;
}

// Low values are the most common, so that codes have many lengths.
std::string noise(std::size_t size, unsigned values, unsigned longest_run = 1) {
  std::mt19937 random(size);
  std::string text;
  while (text.size() < size) {
    const std::size_t copies = 1 + random() % longest_run;
    const std::size_t bound = 1 + random() % values;
    text.append(copies, static_cast<char>(random() % bound));
  }
  return text.substr(0, size);
}

std::string even_noise(std::size_t size) {
  std::mt19937 random(size);
  std::string text(size, '\0');
  for (char& byte : text) byte = static_cast<char>(random());
  return text;
}

std::string repeated(const std::string& text, std::size_t times) {
  std::string all;
  for (; times > 0; --times) all += text;
  return all;
}

std::string flipped(std::string bytes, std::uint64_t bit) {
  bytes[bit / 8] = static_cast<char>(bytes[bit / 8] ^ (0x80 >> bit % 8));
  return bytes;
}

std::string expanded(const Bzip2Block& block, std::size_t room) {
  std::string text;
  std::vector<char> space(room);
  for (input::Bzip2Expander expander(block); !expander.done();)
    text.append(space.data(), expander.read(space));
  return text;
}

// A block lists the byte values that it has as rows of 16 bits. With these values, three rows spell the mark.
std::string text_that_spells(std::uint64_t mark) {
  std::string text;
  for (unsigned bit = 0; bit < input::kBzip2MarkBits; ++bit) {
    if ((mark >> (input::kBzip2MarkBits - 1 - bit)) % 2 != 0) text += static_cast<char>(64 + bit);
  }
  return text;
}

class Bzip2 : public testing::Test {
 protected:
  void expect_round_trip(const std::string& text, int level = 1, std::size_t piece = 1000,
                         std::size_t room = 999) {
    const std::string packed = packed_blocks({text}, level);
    const Reading reading = by_xsift(*codec_, packed + "next", piece, room);
    EXPECT_TRUE(reading.text == text) << reading.text.size() << " bytes for " << text.size();
    EXPECT_EQ(reading.status, Status::ended);
    EXPECT_EQ(reading.used, packed.size());
  }

  std::unique_ptr<input::Codec> codec_ = input::bzip2_codec(0);
};

TEST_F(Bzip2, ReadsAFullBlockOfEveryLevel) {
  for (int level = 1; level <= 9; ++level)
    expect_round_trip(noise(level * input::kBzip2LevelSize + 100, 1U << std::min(level + 3, 8)), level);
}

TEST_F(Bzip2, RefusesABlockThatIsTooLargeForItsLevel) {
  for (const std::size_t size : {100'000, 100'001, 190'000}) {
    for (const std::string& text : {even_noise(size), repeated("abc", size).substr(0, size)}) {
      std::string packed = packed_blocks({text}, 2);
      packed[3] = '1';
      EXPECT_EQ(departure(*codec_, packed, 777, 5000), "");
      EXPECT_EQ(by_xsift(*codec_, packed, 777, 5000).status,
                size == 100'000 ? Status::ended : Status::damaged);
    }
  }
}

TEST_F(Bzip2, ReadsEveryShortTextOfTwoLetters) {
  expect_round_trip("");
  for (unsigned letters = 2; letters < 512; ++letters) {
    std::string text;
    for (unsigned rest = letters; rest > 1; rest /= 2) text += static_cast<char>(rest % 2);
    expect_round_trip(text, 1, 1 + letters % 5, 1 + letters % 3);
  }
}

TEST_F(Bzip2, ReadsPeriodicText) {
  for (const std::size_t period : {2, 3, 64, 511, 512, 4096, 20'000}) {
    const std::string text = repeated(even_noise(period), 40'000 / period);
    expect_round_trip(text);
    expect_round_trip(text + "end");
  }
}

TEST_F(Bzip2, ReadsRunsOfEveryLengthIntoBuffersOfAnySize) {
  std::string text;
  for (std::size_t length = 1; length < 530; ++length) text.append(length, static_cast<char>(length % 7));
  for (const std::size_t room : {1, 31, 64, 300, 70'000}) {
    expect_round_trip(text, 1, 100, room);
    expect_round_trip(noise(30'000, 5, 9), 1, 100, room);
  }
  expect_round_trip(std::string(6'000'000, '\xfb'));
}

TEST_F(Bzip2, GivesEachBlockAtTheByteThatLibbz2Does) {
  const std::string packed = packed_blocks({"<a>", noise(900, 40, 3), "x", noise(300, 256), "</a>"});
  for (std::size_t size = 0; size <= packed.size(); ++size) {
    const Reading expected = by_libbz2(packed.substr(0, size));
    const Reading reading =
        by_xsift(*codec_, packed.substr(0, size), size % 2 == 0 ? size : 1 + size % 9, 64);
    ASSERT_EQ(reading.text, expected.text) << size;
    ASSERT_EQ(reading.status, expected.status) << size;
  }
}

TEST_F(Bzip2, AgreesWithLibbz2OnAnyFlippedBit) {
  const std::string packed = packed_blocks({noise(700, 12, 5), "<a>1</a>"});
  std::size_t changed_texts = 0;
  const std::string text = by_libbz2(packed).text;
  for (std::uint64_t bit = 0; bit < packed.size() * 8; ++bit) {
    const std::string damaged = flipped(packed, bit);
    ASSERT_EQ(departure(*codec_, damaged, 1 + bit % 5, 100), "") << bit;
    const std::string mended = with_first_crc_mended(damaged);
    if (mended == damaged) continue;
    ASSERT_EQ(departure(*codec_, mended, 170, 100), "") << bit;
    changed_texts += text.starts_with(by_xsift(*codec_, mended, 170, 100).text) ? 0 : 1;
  }
  EXPECT_GT(changed_texts, 100U);
}

// The rows of such a block form cycles of any length, which no compressor writes.
TEST_F(Bzip2, AgreesWithLibbz2OnALargeBlockThatWasChanged) {
  const std::string packed = packed_blocks({noise(40'000, 256, 2)});
  std::mt19937 random(3);
  for (int round = 0; round < 30; ++round) {
    const std::string changed = with_first_crc_mended(flipped(packed, random() % (packed.size() * 8)));
    ASSERT_EQ(departure(*codec_, changed, 1 + random() % 400, 1000), "") << round;
  }
}

TEST_F(Bzip2, ReadsARandomisedBlock) {
  constexpr std::uint64_t kRandomisedBit = kFirstMark + input::kBzip2MarkBits + 32;
  // It is long enough to use the table of distances more than once.
  const std::string text = even_noise(300'000);
  std::string packed = with_first_crc_mended(flipped(packed_blocks({text}, 4), kRandomisedBit));
  const Reading reading = by_xsift(*codec_, packed, 5000, 5000);
  EXPECT_GE(reading.text.size(), text.size() - 10);
  EXPECT_TRUE(reading.text != text);
  EXPECT_TRUE(reading.text == by_libbz2(packed).text);
}

TEST_F(Bzip2, ReadsStreamsInARow) {
  const std::string text = noise(150'000, 30);
  const std::string packed = packed_blocks({"a"}, 9) + packed_blocks({}) + packed_blocks({text}) +
                             packed_blocks({text}, 2) + packed_blocks({"z"});
  input::Decompressor decompressor(0);
  std::string_view rest = packed;
  std::string all;
  std::vector<char> space(4000);
  while (const std::size_t size = decompressor.decode(rest, space)) all.append(space.data(), size);
  decompressor.finish();
  EXPECT_TRUE(all == "a" + text + text + "z");
}

TEST_F(Bzip2, EveryKernelGivesTheSameBlock) {
  for (const std::string& text : {even_noise(30'000), noise(30'000, 70, 3), repeated("<a>1</a>", 3000)}) {
    const std::string packed = packed_blocks({text});
    for (const input::Bzip2MoveToFront kernel : input::bzip2_move_to_front_kernels()) {
      const auto reader = std::make_unique<input::Bzip2BlockReader>(kernel);
      input::Bzip2Bits bits{.input =
                                std::string_view(packed).substr((kFirstMark + input::kBzip2MarkBits) / 8)};
      Bzip2Block block;
      reader->start(input::kBzip2LevelSize);
      ASSERT_EQ(reader->read(bits, block), Bzip2Verdict::sound);
      EXPECT_TRUE(expanded(block, 1000) == text);
    }
  }
}

TEST_F(Bzip2, FindsEitherMarkAtAnyBit) {
  for (const std::uint64_t mark : {input::kBzip2BlockMark, input::kBzip2EndMark}) {
    for (std::uint64_t start = 0; start < 100; ++start) {
      std::string bytes((start + input::kBzip2MarkBits + 7) / 8, '\0');
      for (unsigned bit = 0; bit < input::kBzip2MarkBits; ++bit) {
        if ((mark >> (input::kBzip2MarkBits - 1 - bit)) % 2 != 0) bytes = flipped(bytes, start + bit);
      }
      for (std::uint64_t from = 0; from <= start; ++from) {
        const auto found = input::find_bzip2_mark(bytes, from);
        ASSERT_TRUE(found && found->bit == start) << start << " from " << from;
        ASSERT_EQ(found->ends_stream, mark == input::kBzip2EndMark);
      }
      EXPECT_FALSE(input::find_bzip2_mark(bytes, start + 1));
      EXPECT_FALSE(input::find_bzip2_mark(bytes.substr(0, bytes.size() - 1), 0));
      EXPECT_FALSE(input::find_bzip2_mark(flipped(bytes, start + start % input::kBzip2MarkBits), 0));
    }
  }
}

TEST_F(Bzip2, TellsTrueMarksFromThoseInsideABlock) {
  const std::vector<std::string> texts{text_that_spells(input::kBzip2BlockMark),
                                       text_that_spells(input::kBzip2EndMark), noise(2000, 50)};
  const std::string packed = packed_blocks(texts);
  EXPECT_EQ(departure(*codec_, packed, 3, 10), "");
  input::Bzip2Workspace workspace;
  Bzip2Block block;
  std::vector<std::string> found;
  std::size_t marks = 0;
  for (auto mark = input::find_bzip2_mark(packed, 0); mark;
       mark = input::find_bzip2_mark(packed, mark->bit + 1)) {
    ++marks;
    if (workspace.decode(packed, mark->bit, block) == Bzip2Verdict::sound)
      found.push_back(expanded(block, 7));
  }
  EXPECT_EQ(marks, texts.size() + 3);
  EXPECT_EQ(found, texts);
}

TEST_F(Bzip2, AWorkspaceNeedsExactlyTheBytesOfItsBlock) {
  const std::string packed = packed_blocks({"first", noise(500, 60)});
  input::Bzip2Workspace workspace;
  Bzip2Block block;
  ASSERT_EQ(workspace.decode(packed, kFirstMark, block), Bzip2Verdict::sound);
  const std::uint64_t start = block.end_bit;
  ASSERT_EQ(workspace.decode(packed, start, block), Bzip2Verdict::sound);
  const std::uint64_t end = block.end_bit;
  EXPECT_EQ(input::find_bzip2_mark(packed, start + 1)->bit, end);
  for (std::size_t size = 0; size <= packed.size(); ++size) {
    EXPECT_EQ(workspace.decode(packed.substr(0, size), start, block),
              size * 8 < end ? Bzip2Verdict::needs_input : Bzip2Verdict::sound);
  }
  EXPECT_EQ(workspace.decode(packed, start + 1, block), Bzip2Verdict::bad);
  EXPECT_EQ(workspace.decode(flipped(packed, start + 50), start, block), Bzip2Verdict::bad);
}

TEST_F(Bzip2, AStreamGoesOnAfterBlocksThatWereDecodedElsewhere) {
  std::vector<std::string> texts;
  std::string all;
  for (std::size_t size = 1; size < 40; ++size) all += texts.emplace_back(noise(size, 200));
  const std::string packed = packed_blocks(texts);
  auto& codec = dynamic_cast<input::Bzip2Codec&>(*codec_);
  input::Bzip2Workspace workspace;
  Bzip2Block block;
  std::mt19937 random(4);
  std::string text;
  std::vector<char> space(16);
  std::string_view rest = packed;
  std::size_t accepted = 0;
  for (Status status = Status::going; status != Status::ended;) {
    const std::uint64_t bit = (packed.size() - rest.size()) * 8 - codec.spare_bits();
    if (codec.between_blocks() && random() % 3 != 0 &&
        workspace.decode(packed, bit, block) == Bzip2Verdict::sound) {
      Bzip2Block too_large = block;
      too_large.size = input::kBzip2LevelSize + 1;
      ASSERT_FALSE(codec.accept(too_large));
      ASSERT_TRUE(codec.accept(block));
      ++accepted;
      text += expanded(block, 16);
      rest = std::string_view(packed).substr((block.end_bit + 7) / 8);
    } else {
      const input::Codec::Step step = codec.decode(rest, space);
      text.append(space.data(), step.size);
      status = step.status;
      ASSERT_NE(status, Status::damaged);
    }
  }
  EXPECT_EQ(text, all);
  EXPECT_GT(accepted, texts.size() / 2);
}

}  // namespace
}  // namespace xsift::bzip2_oracle
