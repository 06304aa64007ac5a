// The Rewriter as a library. Neither threads nor the size of the pieces that it reads change what it says.
#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <iconv.h>

#include <algorithm>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "edit/editor/editor.hpp"
#include "tests/support/thread_trials.hpp"

namespace xsift::trials {
namespace {

using Edits = std::vector<Edit>;
using enum Edit::Action;
using ::testing::HasSubstr;

Outcome edited(const Edits& edits, unsigned threads, const std::string& document, std::uint64_t chunk_size) {
  Outcome outcome;
  const edit::EditPlan plan(edits, outcome.listening({}, threads));
  engine::Outlet outlet(plan.query, outcome.writer());
  const auto make_editor = [&plan](edit::RewriteSink& owner, runtime::Results& results) {
    return std::make_unique<edit::Editor>(owner, results, plan);
  };
  Counting<edit::RewriteSink> sink(outcome, make_editor, edits.size(), outlet, true);
  engine::Driver driver(plan.query, sink, outlet, {.chunk_size = chunk_size});
  Inputs{document}.give(driver, outcome);
  if (driver.failed()) return outcome;
  for (const std::uint64_t count : sink.counts) outcome.transcript += ' ' + std::to_string(count);
  return outcome;
}

// None selects an <a>, which may lie in an entity, except the last.
Edits random_edits(Documents& random) {
  static const Edits kEdits{{remove, "//i"},
                            {remove, "//i[b]"},
                            {remove, "//@k"},
                            {remove, "//s[@k]"},
                            {remove, "//comment()"},
                            {remove, "/r/i[5]"},
                            {remove, "/r[z]/i"},
                            {remove, "//b/ancestor::i[1]"},
                            {keep, "//i[b = 2]"},
                            {set, "//b", "\xE2\x82\xAC<"},
                            {set, "//i[not(b)]", ""},
                            {set, "//b/text()", "]]"},
                            {set, "//@d", "'"},
                            {compute, "//i/@k", "count(../*)"},
                            {compute, "//b", "concat(., ../@k)"},
                            {rename, "//i[a]", "j"},
                            {rename, "/r", "root"},
                            {rename, "//@k", "key"},
                            {append, "//i", "b"},
                            {append, "//i[b]", "attribute n {count(b)}"},
                            {append, "/r", "'end'"},
                            {remove, "//nothing"},
                            {set, "//a", "v"}};
  Edits edits;
  for (std::size_t count = 1 + random.below(3); count > 0; --count)
    edits.push_back(kEdits[random.below(kEdits.size())]);
  return edits;
}

std::string described(const Edits& edits) {
  std::string text;
  for (const Edit& each : edits)
    text += std::to_string(static_cast<int>(each.action)) + ' ' + each.path + ' ' + each.argument + '\n';
  return text;
}

// With `longest` 0 the document comes whole.
std::string read_in_pieces(const Edits& edits, std::string_view document, std::size_t longest) {
  Outcome outcome;
  Rewriter rewriter = Rewriter::edit(edits, outcome.listening({}, 1));
  Documents random(1);
  const auto reader = [&](std::span<char> space) {
    const std::size_t size = longest == 0 ? space.size() : std::min(space.size(), 1 + random.below(longest));
    const std::size_t copied = document.copy(space.data(), size);
    document.remove_prefix(copied);
    return copied;
  };
  try {
    rewriter.write(Input::from_reader(reader), outcome.writer());
  } catch (const InputError& error) {
    return told(error);
  }
  rewriter.finish();
  return outcome.transcript;
}

std::string in_encoding(const std::string& name, std::string text) {
  std::string bytes(8 * text.size(), '\0');
  char* in = text.data();
  char* out = bytes.data();
  std::size_t left = text.size();
  std::size_t room = bytes.size();
  iconv_t handle = iconv_open(name.c_str(), "UTF-8");
  EXPECT_EQ(iconv(handle, &in, &left, &out, &room), 0U) << name;
  iconv_close(handle);
  return bytes.substr(0, bytes.size() - room);
}

TEST(Rewriter, EditsOneInputAfterAnotherAndTellsOfIdleEdits) {
  Outcome outcome;
  Rewriter rewriter = Rewriter::edit({{remove, "//@user"}, {compute, "//n", ". + 1"}, {rename, "//x", "y"}},
                                     outcome.listening({}, 1));
  rewriter.write(Input::from_memory("<a user='u' v='1'/>"), outcome.writer());
  rewriter.write(Input::from_memory("<n>1</n>"), outcome.writer());
  rewriter.finish();
  EXPECT_THAT(outcome.transcript, testing::StartsWith("<a v='1'/><n>2</n>[notice '//x' selected nothing"));
  EXPECT_EQ(rewriter.statistics().results, 2U);
}

TEST(Rewriter, GoesOnAfterAnInputThatItRefuses) {
  Rewriter rewriter = Rewriter::edit({{rename, "//@a", "b"}});
  Outcome outcome;
  EXPECT_THROW(rewriter.write(Input::from_memory("<r a='1' b='2'/>"), outcome.writer()), InputError);
  outcome.transcript.clear();
  rewriter.write(Input::from_memory("<r a='1'/>"), outcome.writer());
  EXPECT_EQ(outcome.transcript, "<r b='1'/>");
}

TEST(Rewriter, SaysWhichTextIsWrong) {
  const auto blamed = [](const Edit& second) {
    try {
      (void)Rewriter::edit({{remove, "//a"}, second});
    } catch (const QueryError& error) {
      return error.query();
    }
    return std::size_t{0};
  };
  EXPECT_EQ(blamed({compute, "//b[", "1"}), 2U);
  EXPECT_EQ(blamed({compute, "//b", "1 +"}), 3U);
  EXPECT_THROW((void)Rewriter::edit({}), Error);
}

TEST(Rewriter, PiecesOfAnySizeChangeNothing) {
  const std::vector<std::string> names{"UTF-8",  "UTF-16",  "UTF-32BE",    "WINDOWS-1251",
                                       "IBM037", "GB18030", "ISO-2022-JP", "SHIFT_JIS"};
  for (unsigned seed = 0; seed < kSeeds / 3; ++seed) {
    Documents random(seed);
    const std::string& name = names[seed % names.size()];
    std::string text = "<?xml version='1.0' encoding='" + name + "'?>\r\n<!DOCTYPE r [<!ENTITY e 'x'>]><r>";
    for (int count = 0; count < 40; ++count) {
      text += random.pick({"\r\n", "\n  ", "\r", " ", "§", "&e;", "<![CDATA[§]]>", "<!--§-->", "<i/>",
                           "<i k='§' >§<b>2</b>§</i >", "<i\r\n k=\"1\"><a/><b>§&amp;</b></i>"});
    }
    const std::string document = in_encoding(name, text + "</r>\r\n");
    const Edits edits = random_edits(random);
    const std::string whole = read_in_pieces(edits, document, 0);
    EXPECT_THAT(whole, testing::Not(HasSubstr("[error")));
    for (const std::size_t longest : {1U, 23U})
      EXPECT_EQ(read_in_pieces(edits, document, longest), whole) << described(edits) << text;
  }
}

TEST(Rewriter, PiecesChangeNothingInDocumentsInARowOrWithFaults) {
  for (unsigned seed = 0; seed < kSeeds / 6; ++seed) {
    Documents random(seed);
    const std::string document = random.any(seed);
    const Edits edits = random_edits(random);
    EXPECT_EQ(read_in_pieces(edits, document, 9), read_in_pieces(edits, document, 0))
        << described(edits) << document;
  }
}

TEST(Rewriter, ThreadsChangeNothing) {
  std::uint64_t merges = 0;
  for (unsigned seed = 0; seed < kSeeds / 2; ++seed) {
    Documents random(seed);
    const std::string document = random.any(seed);
    const Edits edits = random_edits(random);
    const std::uint64_t chunk_size = 100 + random.below(300);
    const Outcome parallel = edited(edits, 3, document, chunk_size);
    ASSERT_EQ(parallel.transcript, edited(edits, 1, document, chunk_size).transcript)
        << seed << '\n'
        << described(edits) << document;
    merges += parallel.merges;
  }
  EXPECT_GT(merges, kSeeds / 2);
}

TEST(Rewriter, ThreadsShareTheWork) {
  for (const std::string gap : {"", "\n", " \r\n  "}) {
    const std::string document = "<r>" + gap + repeated("<i k='1'><a>x</a><b>2</b></i>" + gap, 300) + "</r>";
    for (const Edit& each : Edits{{remove, "//i"},
                                  {remove, "//@k"},
                                  {keep, "//i[b = 3]"},
                                  {compute, "//b", ". * 2"},
                                  {append, "//i", "a"},
                                  {rename, "//i", "j"}}) {
      const Outcome parallel = edited({each}, 3, document, 500);
      EXPECT_EQ(parallel.transcript, edited({each}, 1, document, 500).transcript) << described({each});
      EXPECT_GT(parallel.merges, 8U) << described({each}) << testing::PrintToString(gap);
    }
  }
}

}  // namespace
}  // namespace xsift::trials
