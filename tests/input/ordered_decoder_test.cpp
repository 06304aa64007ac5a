// Decompression on several threads must be indistinguishable from decompression on one.

#include <gtest/gtest.h>

#include <atomic>
#include <functional>
#include <random>
#include <string>
#include <thread>
#include <vector>

#include "input/parallel/splitter.hpp"
#include "input/unpack.hpp"
#include "tests/input/new_threads.hpp"
#include "tests/input/packers.hpp"
#include "xsift/error.hpp"

namespace xsift::test {
namespace {

constexpr std::size_t kMiB = std::size_t{1} << 20U;

// Threads start after this much, which is quick to pack and unpack.
const std::string kLead(kMiB + 1, ' ');

struct PackedForm {
  const char* name;
  std::size_t records;  // how many bytes of them make several pieces
  std::function<std::string(const std::string&)> pack;
  bool has_pieces = true;

  [[nodiscard]] std::string text() const { return kLead + numbered_records(records); }
  friend void PrintTo(const PackedForm& form, std::ostream* out) { *out << form.name; }
};

const std::vector<PackedForm> kPackedForms{
    {"OneGzipStream", 600'000, as_gzip, false},
    {"GzipMembers", 2'000'000, [](const std::string& text) { return in_a_row(as_gzip, text, 65'280); }},
    {"OneBzip2Stream", 600'000, as_bzip2},
    {"Bzip2Streams", 400'000, [](const std::string& text) { return in_a_row(as_bzip2, text, 30'000); }},
    {"XzBlocks", 400'000, [](const std::string& text) { return as_xz(text, 70'000, false); }},
    {"SizedXzBlocks", 400'000,
     [](const std::string& text) { return as_xz(text, 70'000, true, LZMA_CHECK_CRC32); }},
    {"ZstdFrames", 2'500'000, [](const std::string& text) { return in_a_row(as_zstd, text, 300'000); }},
};

enum class PipeMood : std::uint8_t { closed, open, hesitant };

// A pipe that has been given these bytes. To wait on an open one for more is an error. A hesitant one is
// closed, but often says that it has nothing yet.
class FlushedPipe final : public input::Source {
 public:
  FlushedPipe(std::string_view bytes, PipeMood mood) : rest_(bytes), mood_(mood) {}

  std::size_t read(std::span<char> space) override {
    EXPECT_EQ(std::this_thread::get_id(), owner_);
    if (rest_.empty() && mood_ == PipeMood::open) throw InputError("waited");
    const std::size_t size = rest_.copy(space.data(), std::min<std::size_t>(space.size(), 20'000));
    rest_.remove_prefix(size);
    return size;
  }

  [[nodiscard]] bool may_block() const override {
    EXPECT_EQ(std::this_thread::get_id(), owner_);
    return mood_ == PipeMood::hesitant ? random_() % 2 == 0 : rest_.empty() && mood_ == PipeMood::open;
  }

  [[nodiscard]] std::size_t unread() const { return rest_.size(); }

 private:
  std::string_view rest_;
  PipeMood mood_;
  mutable std::mt19937 random_{1};
  std::thread::id owner_ = std::this_thread::get_id();
};

struct Drained {
  std::string bytes;
  std::string error;
};

Drained drain(std::string_view packed, unsigned threads, PipeMood mood = PipeMood::closed) {
  const auto source = input::unpack(std::make_unique<FlushedPipe>(packed, mood), kMiB, threads);
  Drained outcome;
  std::vector<char> space(threads == 2 ? 5000 : 100'000);
  try {
    while (const std::size_t size = source->read(space)) outcome.bytes.append(space.data(), size);
  } catch (const InputError& error) {
    outcome.error = error.what();
  }
  return outcome;
}

void expect_text(std::string_view packed, const std::string& text, PipeMood mood = PipeMood::closed) {
  for (const unsigned threads : {1, 2, 16}) {
    const Drained outcome = drain(packed, threads, mood);
    EXPECT_TRUE(outcome.bytes == text) << threads << " threads gave " << outcome.bytes.size();
    EXPECT_EQ(outcome.error, mood == PipeMood::open ? "waited" : "");
  }
}

class EachPackedForm : public testing::TestWithParam<PackedForm> {};
INSTANTIATE_TEST_SUITE_P(OrderedDecoder, EachPackedForm, testing::ValuesIn(kPackedForms),
                         testing::PrintToStringParamName());

TEST_P(EachPackedForm, GivesEverythingBeforeItWaitsForInput) {
  const std::string text = GetParam().text();
  const std::string packed = GetParam().pack(text);
  expect_text(packed, text, PipeMood::open);
  expect_text(packed, text, PipeMood::hesitant);
  const std::string_view part = std::string_view(packed).substr(0, packed.size() * 4 / 5);
  EXPECT_TRUE(drain(part, 3, PipeMood::open).bytes == drain(part, 1, PipeMood::open).bytes);
}

TEST_P(EachPackedForm, GivesTheSameBytesAndErrorForEveryThreadCount) {
  std::mt19937 random(2);
  const std::string sound = GetParam().pack(GetParam().text());
  for (int round = 0; round < 8; ++round) {
    std::string packed = sound;
    const std::size_t at = packed.size() / 3 + random() % (packed.size() / 2);
    if (round == 0) {
      packed += "garbage";
    } else if (round < 3) {
      packed.resize(at);
    } else {
      // The last bytes hold what is checked across pieces: bzip2's combined CRC, and xz's index.
      flip_bit(packed, (round == 3 ? packed.size() - 3 : at) * 8 + random() % 8);
    }
    const Drained expected = drain(packed, 1);
    EXPECT_NE(expected.error, "");
    const Drained outcome = round % 2 == 0 ? drain(packed, 16) : drain(packed, 2, PipeMood::hesitant);
    EXPECT_TRUE(outcome.bytes == expected.bytes) << "round " << round;
    EXPECT_EQ(outcome.error, expected.error);
  }
}

// Joins the pieces by hand, since nothing outside the decoder tells whether a guess was used. Returns the
// share of the text that they gave.
double share_from_pieces(const std::string& packed, const std::string& text, std::size_t most_buffers) {
  input::Decompressor decompressor(0);
  std::string given;
  std::vector<char> space(input::kBufferSize);
  const auto step = [&] {
    std::string_view rest = std::string_view(packed).substr(decompressor.used());
    const auto size = decompressor.step(rest, space);
    given.append(space.data(), size.value_or(0));
    return size.has_value();
  };
  step();
  input::PieceSupplies supplies;
  supplies.memory = decompressor.memory();
  supplies.most_buffers = most_buffers;
  supplies.xz_check = input::xz_check_of(decompressor);
  input::Splitter splitter(input::piece_format(decompressor.format()), supplies);
  auto pieces = splitter.cut(std::make_shared<input::PackedBlock>(input::PackedBlock{0, packed}));
  for (auto& last : splitter.finish()) pieces.push_back(std::move(last));
  std::size_t from_pieces = 0;
  for (const auto& piece : pieces) {
    while (decompressor.used() < piece->begin() ||
           (decompressor.used() == piece->begin() && !piece->follows(decompressor)))
      step();
    if (decompressor.used() != piece->begin()) continue;
    piece->decode(std::atomic(false));
    EXPECT_TRUE(piece->join(decompressor));
    input::Buffers output = piece->take_output();
    EXPECT_LE(output.size(), most_buffers);
    const std::size_t before = given.size();
    for (const auto& buffer : output) given += buffer->view();
    const auto rest = piece->take_rest();
    while (const std::size_t size = rest ? rest->read(space) : 0) given.append(space.data(), size);
    from_pieces += given.size() - before;
  }
  while (step()) {
  }
  EXPECT_TRUE(given == text);
  EXPECT_EQ(decompressor.given(), text.size());
  return static_cast<double>(from_pieces) / static_cast<double>(text.size());
}

TEST_P(EachPackedForm, PiecesGiveMostOfTheTextAndHandOverWhatDoesNotFit) {
  const std::string text = numbered_records(GetParam().records);
  const std::string packed = GetParam().pack(text);
  EXPECT_EQ(share_from_pieces(packed, text, 100) > 0.7, GetParam().has_pieces);
  share_from_pieces(packed, text, 1);
}

TEST(OrderedDecoder, StartsThreadsOnlyForALargeInputAndCanBeDroppedMidway) {
  std::vector<char> space(input::kBufferSize);
  const auto threads_after = [&](const std::string& packed, unsigned threads, std::size_t bytes) {
    const NewThreads started;
    const auto source = input::unpack(input::memory_source(packed), kMiB, threads);
    for (std::size_t size = 0; size < bytes;) size += source->read(space);
    return started.count();
  };
  const std::string records = numbered_records(600'000);
  const std::string large = as_bzip2(kLead) + in_a_row(as_bzip2, records, 20'000);
  EXPECT_EQ(threads_after(as_gzip(records), 2, records.size()), 0U);
  EXPECT_EQ(threads_after(large, 1, kMiB + 100'000), 0U);
  EXPECT_GE(threads_after(large, 2, kMiB + 100'000), 2U);
  EXPECT_GE(threads_after(large, 16, kMiB + 100'000), 12U);
}

TEST(OrderedDecoder, ReadsABoundedWayAheadOfItsReader) {
  const std::string member = as_zstd(numbered_records(200'000));
  std::string packed = as_zstd(kLead);
  while (packed.size() < 8 * kMiB) packed += member;
  auto pipe = std::make_unique<FlushedPipe>(packed, PipeMood::closed);
  const FlushedPipe& watched = *pipe;
  const auto source = input::unpack(std::move(pipe), kMiB, 2);
  std::vector<char> space(input::kBufferSize);
  for (std::size_t size = 0; size < 2 * kMiB;) size += source->read(space);
  EXPECT_GT(watched.unread(), 4 * kMiB);
}

TEST(OrderedDecoder, CarriesOnPastStreamsThatAreHugeEmptyPaddedOrOfAnotherKind) {
  const std::string records = numbered_records(150'000);
  const std::string huge(6 * kMiB, 'x');
  const std::string one = as_bzip2("<a/>");
  expect_text(as_bzip2(kLead) + as_bzip2(records) + as_bzip2(huge) + one + as_bzip2("") + one +
                  std::string(3, '\0') + one + as_gzip("<b/>") + one + one,
              kLead + records + huge + "<a/><a/><a/><b/><a/><a/>");
}

TEST(OrderedDecoder, CarriesOnWithAPieceThatOutgrowsItsRoom) {
  const std::string records = numbered_records(600'000);
  const std::string huge = records + std::string(9 * kMiB, 'x') + records;
  const std::string whole = kLead + "..." + huge + records;
  for (const auto pack : {as_gzip, as_zstd})
    expect_text(pack(kLead + "...") + pack(huge) + pack(records), whole);
}

TEST(OrderedDecoder, ReadsXzStreamsWhoseChecksumsDiffer) {
  const std::string records = numbered_records(100'000);
  expect_text(as_xz(kLead + records, 70'000, false) + as_xz(records, 30'000, false, LZMA_CHECK_NONE) +
                  as_xz(records, 30'000, false, LZMA_CHECK_SHA256) + as_xz(records, 30'000, false),
              kLead + records + records + records + records);
}

TEST(OrderedDecoder, IgnoresSoundPiecesThatLieInsideOtherData) {
  const std::string records = numbered_records(900'000);
  for (const PackedForm& form : kPackedForms) {
    const std::string decoys = form.pack(records.substr(0, std::min(form.records / 2, records.size())));
    const std::string stored = as_deflate(decoys, 0, Z_DEFAULT_STRATEGY, 31);
    const std::string lead = kLead + records.substr(0, 70'000);
    const Drained outcome = drain(form.pack(lead) + stored + form.pack("<a/>"), 3);
    EXPECT_TRUE(outcome.bytes == lead + decoys + "<a/>") << form.name;
    EXPECT_EQ(outcome.error, "");
  }
}

TEST(OrderedDecoder, RefusesABzip2BlockThatIsTooLargeForItsStream) {
  std::string text = numbered_records(150'000);
  std::string oversized = room_to_pack(text);
  auto size = static_cast<unsigned>(oversized.size());
  ASSERT_EQ(BZ2_bzBuffToBuffCompress(oversized.data(), &size, text.data(), static_cast<unsigned>(text.size()),
                                     2, 0, 0),
            BZ_OK);
  oversized.resize(size);
  oversized[3] = '1';
  const std::string packed = as_bzip2(kLead) + as_bzip2(text) + oversized;
  const Drained outcome = drain(packed, 3);
  EXPECT_TRUE(outcome.bytes == kLead + text);
  EXPECT_NE(outcome.error, "");
  EXPECT_EQ(outcome.error, drain(packed, 1).error);
}

}  // namespace
}  // namespace xsift::test
