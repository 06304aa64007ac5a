// Decompression on several threads must be indistinguishable from decompression on one.

#include <bzlib.h>
#include <gtest/gtest.h>
#include <isa-l/igzip_lib.h>

#include <filesystem>
#include <random>
#include <string>
#include <thread>
#include <vector>

#include "input/parallel/bzip2_splitter.hpp"
#include "input/unpack.hpp"
#include "xsift/error.hpp"

namespace xsift::xml {
namespace {

constexpr std::size_t kMiB = std::size_t{1} << 20U;

std::string records(std::size_t size) {
  std::mt19937 random(1);
  std::string text;
  while (text.size() < size) text += "<e n='" + std::to_string(random()) + "'/>\n";
  return text;
}

std::string as_bzip2(std::string text) {
  std::string packed(text.size() * 2 + 1000, '\0');
  auto size = static_cast<unsigned>(packed.size());
  EXPECT_EQ(BZ2_bzBuffToBuffCompress(packed.data(), &size, text.data(), text.size(), 1, 0, 0), BZ_OK);
  return packed.substr(0, size);
}

std::string as_gzip(std::string text) {
  std::string packed(text.size() * 2 + 1000, '\0');
  const auto stream = std::make_unique<isal_zstream>();
  isal_deflate_stateless_init(stream.get());
  stream->gzip_flag = IGZIP_GZIP;
  stream->next_in = reinterpret_cast<std::uint8_t*>(text.data());
  stream->avail_in = text.size();
  stream->next_out = reinterpret_cast<std::uint8_t*>(packed.data());
  stream->avail_out = packed.size();
  EXPECT_EQ(isal_deflate_stateless(stream.get()), COMP_OK);
  return packed.substr(0, stream->total_out);
}

// Threads start after this much, which is quick to pack and unpack.
const std::string kLead(kMiB + 1, ' ');
const std::string kRecords = records(600'000);

std::string many_streams() {
  std::string packed = as_bzip2(kLead);
  for (std::size_t at = 0; at < kRecords.size(); at += 30'000)
    packed += as_bzip2(kRecords.substr(at, 30'000));
  return packed;
}

// A pipe that has been given these bytes. To wait on it for more is an error, unless it is closed.
class FlushedPipe final : public input::Source {
 public:
  FlushedPipe(std::string_view bytes, bool closed) : rest_(bytes), closed_(closed) {}

  std::size_t read(std::span<char> space) override {
    if (may_block()) throw InputError("waited");
    const std::size_t size = rest_.copy(space.data(), std::min<std::size_t>(space.size(), 20'000));
    rest_.remove_prefix(size);
    return size;
  }

  [[nodiscard]] bool may_block() const override {
    EXPECT_EQ(std::this_thread::get_id(), owner_);
    return rest_.empty() && !closed_;
  }

 private:
  std::string_view rest_;
  bool closed_;
  std::thread::id owner_ = std::this_thread::get_id();
};

struct Outcome {
  std::string bytes;
  std::string error;
};

Outcome drain(std::string_view packed, unsigned threads, bool closed = true) {
  const auto source = input::unpack(std::make_unique<FlushedPipe>(packed, closed), kMiB, threads);
  Outcome outcome;
  std::vector<char> space(threads == 3 ? 5000 : 100'000);
  try {
    while (const std::size_t size = source->read(space)) outcome.bytes.append(space.data(), size);
  } catch (const InputError& error) {
    outcome.error = error.what();
  }
  return outcome;
}

void expect_text(std::string_view packed, const std::string& text, bool closed = true) {
  for (const unsigned threads : {1, 2, 3}) {
    const Outcome outcome = drain(packed, threads, closed);
    EXPECT_TRUE(outcome.bytes == text) << threads << " threads gave " << outcome.bytes.size();
    EXPECT_EQ(outcome.error, closed ? "" : "waited");
  }
}

std::ptrdiff_t running_threads() {
  return std::distance(std::filesystem::directory_iterator("/proc/self/task"), {});
}

TEST(OrderedDecoder, StartsThreadsOnlyForALargeInputAndCanBeDroppedMidway) {
  std::vector<char> space(input::kBufferSize);
  const auto threads_after = [&](const std::string& packed, unsigned threads, std::size_t bytes) {
    const std::ptrdiff_t before = running_threads();
    const auto source = input::unpack(input::memory_source(packed), kMiB, threads);
    for (std::size_t size = 0; size < bytes;) size += source->read(space);
    return running_threads() - before;
  };
  const std::string large = many_streams();
  EXPECT_LE(threads_after(as_gzip(kRecords), 2, kRecords.size()), 0);
  EXPECT_LE(threads_after(large, 1, kMiB + 100'000), 0);
  EXPECT_GE(threads_after(large, 2, kMiB + 100'000), 3);
}

TEST(OrderedDecoder, GivesEverythingBeforeItWaitsForInput) {
  expect_text(as_gzip(kLead + kRecords), kLead + kRecords, false);
  expect_text(many_streams(), kLead + kRecords, false);
}

TEST(OrderedDecoder, CarriesOnPastStreamsThatAreHugeEmptyPaddedOrOfAnotherKind) {
  const std::string huge(6 * kMiB, 'x');
  const std::string one = as_bzip2("<a/>");
  expect_text(many_streams() + as_bzip2(huge) + one + as_bzip2("") + one + std::string(3, '\0') + one +
                  as_gzip("<b/>") + one + one,
              kLead + kRecords + huge + "<a/><a/><a/><b/><a/><a/>");
}

TEST(OrderedDecoder, IgnoresWholeStreamsThatLieInsideAnother) {
  std::string decoys = as_bzip2("<no/>") + as_bzip2("<no/>") + as_bzip2("<no/>");
  std::string member = as_gzip("<b/>");
  member[3] = 4;  // the header has an extra field
  member.insert(10, std::string{static_cast<char>(decoys.size()), '\0'} + decoys);
  expect_text(many_streams() + member + as_bzip2("<a/>"), kLead + kRecords + "<b/><a/>");
}

TEST(OrderedDecoder, GivesTheSameBytesAndErrorForEveryThreadCount) {
  std::mt19937 random(2);
  for (const std::string& sound : {as_gzip(kLead + kRecords), many_streams()}) {
    for (int round = 0; round < 9; ++round) {
      std::string packed = sound;
      const std::size_t at = packed.size() / 2 + random() % (packed.size() / 2);
      if (round == 0) {
        packed += "garbage";
      } else if (round < 3) {
        packed.resize(at);
      } else {
        packed[at] = static_cast<char>(~packed[at]);
      }
      const Outcome expected = drain(packed, 1);
      EXPECT_NE(expected.error, "");
      for (const unsigned threads : {2, 3}) {
        const Outcome outcome = drain(packed, threads);
        EXPECT_TRUE(outcome.bytes == expected.bytes) << "round " << round;
        EXPECT_EQ(outcome.error, expected.error);
      }
    }
  }
}

TEST(Bzip2Piece, HasOutputOnlyIfItIsExactlyOneStream) {
  const std::string one = as_bzip2("<a/>");
  const std::string bytes = one + one + "x" + one.substr(0, one.size() - 1) + one + one;
  input::BufferPool pool;
  const std::atomic<bool> stop = false;
  std::vector<std::size_t> chunks;
  for (const input::Bzip2Piece& piece :
       input::Bzip2Splitter().cut(std::make_shared<input::PackedBlock>(input::PackedBlock{7, bytes})))
    chunks.push_back(piece.decode(pool, stop).size());
  EXPECT_EQ(chunks, (std::vector<std::size_t>{1, 0, 0, 1}));
}

}  // namespace
}  // namespace xsift::xml
