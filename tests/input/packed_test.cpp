// Compressed input and archives through each way into the library.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <sstream>
#include <string>
#include <vector>
#include <xsift/xsift.hpp>

namespace xsift {
namespace {

std::string bytes_from(const std::string& command) {
  std::FILE* const pipe = popen(command.c_str(), "r");
  std::string bytes;
  std::array<char, 4096> block{};
  while (const std::size_t size = std::fread(block.data(), 1, block.size(), pipe))
    bytes.append(block.data(), size);
  EXPECT_EQ(pclose(pipe), 0) << command;
  return bytes;
}

// The text of each match, then "!" if there is an error.
std::string pushed_in_pieces(const Query& query, std::string_view bytes, std::size_t piece) {
  std::string texts;
  Evaluator evaluator(query, [&](const Match& match) { texts += match.text(); });
  try {
    for (std::size_t at = 0; at < bytes.size(); at += piece) evaluator.feed(bytes.substr(at, piece));
    evaluator.finish();
  } catch (const InputError&) {
    texts += '!';
  }
  return texts;
}

TEST(Packed, CompressedInputMayBeCutAnywhereButNotCutOff) {
  const Query query = Query::compile("//a");
  for (const char* codec : {"gzip", "bzip2", "xz", "zstd"}) {
    SCOPED_TRACE(codec);
    const std::string first = bytes_from(std::string("echo '<a>1</a><a>2</a>' | ") + codec);
    const std::string both = first + bytes_from(std::string("echo '<a>3</a>' | ") + codec);
    for (std::size_t piece = 1; piece <= both.size(); ++piece)
      EXPECT_EQ(pushed_in_pieces(query, both, piece), "123") << piece;
    for (std::size_t size = 6; size < both.size(); ++size) {
      const std::string texts = pushed_in_pieces(query, both.substr(0, size), size);
      EXPECT_EQ(texts.ends_with('!'), size != first.size()) << size;
      EXPECT_TRUE(size < first.size() || texts.starts_with("12")) << size;
    }
    std::string_view rest = both;
    const auto byte_by_byte = [&](std::span<char> space) {
      const std::size_t size = rest.copy(space.data(), 1);
      rest.remove_prefix(size);
      return size;
    };
    EXPECT_EQ(query.count(Input::from_reader(byte_by_byte)), 3U);
  }
}

TEST(Packed, AGzipHeaderMayHaveEveryField) {
  using namespace std::string_literals;
  const std::string header = "\x1f\x8b\x08\x1e\0\0\0\0\0\x03\x02\0xyname\0comment\0"s;
  const std::string data = bytes_from("echo '<a>1</a>' | gzip").substr(10);
  const Query query = Query::compile("//a");
  EXPECT_EQ(pushed_in_pieces(query, header + "\x01\x7f" + data, 1), "1");
  EXPECT_EQ(pushed_in_pieces(query, header + "??" + data, 1), "!");
}

TEST(Packed, EachWayOfPullingReadsPastABadMemberAndThenThrows) {
  const std::string tar = bytes_from(
      "d=$(mktemp -d) && cd \"$d\" && echo '<a>1</a><b></c>' > x.xml && echo '<a>2</a>' > y.xml && "
      "tar cz x.xml y.xml && rm x.xml y.xml && rmdir \"$d\"");
  std::vector<std::string> notices;
  const Query query =
      Query::compile("//a", {.notice = [&](std::string_view text) { notices.emplace_back(text); }});
  std::vector<std::string> matches;
  const auto select = [&] {
    for (const Match& match : query.select(Input::from_memory(tar, "t")))
      matches.push_back(std::string(match.input()) + "=" + std::string(match.text()));
  };
  EXPECT_THROW(select(), InputError);
  EXPECT_THAT(matches, testing::ElementsAre("t:x.xml=1", "t:y.xml=2"));
  EXPECT_THAT(notices, testing::ElementsAre(testing::StartsWith("t:x.xml:1:")));

  std::ostringstream out;
  EXPECT_THROW(query.write(Input::from_memory(tar), out, Format::text), InputError);
  EXPECT_EQ(out.str(), "1\n2\n");
  EXPECT_THROW(static_cast<void>(query.count(Input::from_memory(tar))), InputError);
  EXPECT_EQ(Query::compile("//a", {.member = "y*"}).count(Input::from_memory(tar)), 1U);
  EXPECT_EQ(pushed_in_pieces(query, tar, 7), "!");
}

TEST(Packed, AStreamedZipMayArriveInPiecesOfAnySize) {
  const std::string marked = bytes_from(
      "d=$(mktemp -d) && cd \"$d\" && seq -f '<a>%g</a>' 20 > x.xml && zip -qX - x.xml && rm x.xml && rmdir "
      "\"$d\"");
  // Without its descriptor's mark, the directory starts four bytes sooner.
  std::string unmarked = marked;
  unmarked.erase(unmarked.find("PK\7\x08"), 4);
  unmarked[unmarked.size() - 6] -= 4;
  const Query query = Query::compile("//a");
  for (const std::string& zip : {marked, unmarked}) {
    for (std::size_t piece = 1; piece <= zip.size(); ++piece) {
      std::string_view rest = zip;
      const auto in_pieces = [&](std::span<char> space) {
        const std::size_t size = rest.copy(space.data(), std::min(piece, space.size()));
        rest.remove_prefix(size);
        return size;
      };
      EXPECT_EQ(query.count(Input::from_reader(in_pieces)), 20U) << piece;
    }
  }
}

TEST(Packed, ProgressCountsCompressedBytes) {
  const std::string bytes = bytes_from("seq -f '<a>%g</a>' 1000 | gzip");
  Progress last;
  std::ostringstream out;
  Printer printer(Query::compile("//a"), out,
                  {.progress = [&](const Progress& progress) { last = progress; }});
  printer.print(Input::from_memory(bytes));
  EXPECT_EQ(last.bytes, bytes.size());
  EXPECT_EQ(last.size, bytes.size());
}

}  // namespace
}  // namespace xsift
