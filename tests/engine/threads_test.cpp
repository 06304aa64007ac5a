// Threads and partitions change nothing: with tiny parts, all that a run says is compared with one thread's.
#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <random>
#include <string>
#include <vector>

#include "engine/compiled/internals.hpp"
#include "xsift/xsift.hpp"

namespace xsift {
namespace {

using Queries = std::vector<std::string>;
using ::testing::HasSubstr;

#ifdef __SANITIZE_THREAD__
constexpr unsigned kSeeds = 60;  // a race shows soon, and each run is slow
#else
constexpr unsigned kSeeds = 600;
#endif

struct Outcome {
  std::string transcript;
  std::uint64_t drafts = 0;
};

struct Trial {
  Queries queries;
  Options options{};
  PrintOptions print{};
  std::uint64_t part_size = 200;
};

template <typename PlacedError>
std::string told(const PlacedError& error) {
  return "[error " + std::to_string(error.line()) + ":" + std::to_string(error.column()) + " at " +
         std::to_string(error.offset()) + " " + error.what() + "]";
}

// Output, notices, errors and totals, in the order in which they come. `give` prints one of the inputs.
template <typename Give>
Outcome outcome_of(Trial trial, unsigned threads, std::size_t inputs, const Give& give) {
  std::string text;
  trial.options.threads = threads;
  trial.options.notice = [&text](std::string_view line) { text += "[notice " + std::string(line) + "]"; };
  const Query query = Query::compile(trial.queries, trial.options);
  detail::Tuning& tuning = *detail::Access::compiled(query).tuning;
  tuning.part_size = trial.part_size;
  Printer printer(
      query, [&text](std::string_view bytes) { text += bytes; }, trial.print);
  for (std::size_t input = 0; input < inputs && !printer.done(); ++input) {
    try {
      give(printer, input);
    } catch (const InputError& error) {
      text += told(error);
    } catch (const LimitError& error) {
      text += told(error);
    }
  }
  printer.finish();
  text += std::to_string(printer.statistics().results) + (printer.found() ? " found" : " not found");
  return {text, tuning.accepted_drafts};
}

Outcome same_on_threads(const Trial& trial, const std::string& document, unsigned threads = 2) {
  const auto give = [&](Printer& printer, std::size_t) { printer.print(Input::from_memory(document, "in")); };
  Outcome parallel = outcome_of(trial, threads, 1, give);
  EXPECT_EQ(parallel.transcript, outcome_of(trial, 1, 1, give).transcript)
      << trial.queries[0] << " in parts of " << trial.part_size << " on " << document.substr(0, 20000);
  return parallel;
}

std::string repeated(const std::string& text, int times) {
  std::string all;
  for (int i = 0; i < times; ++i) all += text;
  return all;
}

std::string records(int count) { return repeated("<i k='1'><a>x</a><b>2</b></i>\n", count); }

class Documents {
 public:
  explicit Documents(unsigned seed) : random_(seed) {}

  std::size_t below(std::size_t limit) { return random_() % limit; }
  std::string pick(const std::vector<std::string>& choices) { return choices[below(choices.size())]; }

  std::string document() {
    std::string text =
        pick({"", "<?xml version='1.0' encoding='ISO-8859-1'?>\r\n", "\xEF\xBB\xBF<!-- <i> -->"});
    text += pick(
        {"<!DOCTYPE r [<!ENTITY e '<a>x</a>'>]>", "<!DOCTYPE r [<!ENTITY e ''><!ATTLIST i d CDATA 'y'>]>"});
    text += pick({"<r>", "<r k='1' xmlns:p='u'>", "<r xml:lang='en'>\n"});
    const std::string gap = pick({"", "\n", "\r\n  "});
    for (std::size_t sections = 1 + below(3); sections > 0; --sections) {
      const std::string name = pick({"", "s", "t"});
      if (!name.empty()) text += "<" + name + pick({">", " k='1'>", " xmlns:p='v'>", " xmlns='w'>"});
      for (std::size_t count = below(80); count > 0; --count) text += record() + gap;
      if (!name.empty()) text += "</" + name + ">";
    }
    return text + "</r>" + pick({"", "\n"});
  }

  std::string damaged(std::string text) {
    for (std::size_t faults = 1 + below(2); faults > 0; --faults)
      text.insert(below(text.size()), pick({"& ", "\x01", "</z>", "<", "]]>", "&z;", "\xFF"}));
    return below(4) == 0 ? text.substr(0, below(text.size())) : text;
  }

 private:
  std::string record() {
    if (below(12) == 0) {
      return pick({"<!-- <i> <i><a>c</a></i> <i> -->", "<![CDATA[<i> <i><a>d</a></i> <i>]]>",
                   "<?p <i/> <i/> <s>?>", "text> ", "<z/>", "&e;", "<z k='> &lt;i> &lt;i>'/>"});
    }
    std::string text = pick({"<i>", "<i k='1'>", "<i k=\"2>\">"});
    for (std::size_t count = below(4); count > 0; --count)
      text += pick({"<a>x</a>", "<b>2</b>", "<b>y</b>", "<a>\xC3\xA9&amp;</a>", "&e;", "<i><a/></i>", "t"});
    return text + "</i>";
  }

  std::mt19937 random_;
};

const Queries kQueries{"//i",
                       "//*",
                       "/r/*/i/a",
                       "//i[b]/a",
                       "//i[a='x']/@k",
                       "//text()",
                       "//comment()",
                       "//a/..",
                       "//i[not(b)]",
                       "/r[@k]//a",
                       "//s[@k=1]/i",
                       "/r[z]/i",
                       "/r/i[5]",
                       "//i/a[last()]",
                       "//i[count(a)>1]",
                       "//i[b>1]",
                       "//i[a<b]",
                       "//I",
                       "count(//a)",
                       "(//a)[40]",
                       "//i[(.//a)[2]='x']",
                       "//i/(a|b)[2]",
                       "/r/*/i/a[. != ../b]",
                       "//i[a=../i/b]",
                       "//i[@k=/r/@k]",
                       "/r/s/i[@k=../@k]",
                       "//i/descendant::*[2]",
                       "//i/a/ancestor::*[1]/@k",
                       "/r/s/i/preceding-sibling::i[2]",
                       "for $i in //i return count($i/a)",
                       "for $i in /r/*/i where $i/b > 1 return <o>{$i/a}</o>",
                       "for $i in //i order by $i/b return $i/a",
                       "<o>{for $i in //i return $i/a}</o>",
                       "for $i in /r/s/i, $j in /r/t/i where $i/@k = $j/b return $j/b",
                       "//z/following::a",
                       "//z/preceding-sibling::i",
                       "//a/following-sibling::b",
                       "/r",
                       "//@*",
                       "//a[lang('en')]",
                       "//i[a=../z]",
                       "//a/ancestor::i",
                       "//i/namespace::*",
                       "//i[b=2]/a"};

TEST(Threads, ChangeNothingOnRandomDocuments) {
  std::uint64_t drafts = 0;
  for (unsigned seed = 0; seed < kSeeds && !HasFailure(); ++seed) {
    Documents random(seed);
    Trial trial{.queries = {random.pick(kQueries)}, .part_size = 20 + random.below(400)};
    if (random.below(5) == 0) trial.queries.push_back(random.pick(kQueries));
    if (random.below(4) == 0) trial.print.max_count = random.below(100);
    if (random.below(3) == 0) trial.print.format = Format::text;
    const std::size_t mode = random.below(10);
    trial.print.count = mode == 0;
    trial.print.quiet = mode == 1;
    trial.print.with_filename = mode == 2;
    if (mode == 3) trial.print.wrap = "all";
    trial.options.recover = random.below(4) == 0;
    trial.options.strict = !trial.options.recover && random.below(4) == 0;
    const std::string document = seed % 2 == 0 ? random.document() : random.damaged(random.document());
    drafts += same_on_threads(trial, document, 2 + seed % 3).drafts;
  }
  EXPECT_GT(drafts, 2 * kSeeds);
}

TEST(Threads, TakeMostPartsOfADocumentInSections) {
  const std::string document =
      "<r><s>" + records(300) + "</s><t>" + repeated("<j><a>y</a></j>", 600) + "</t></r>";
  EXPECT_GT(same_on_threads({{"//*[self::i or self::j]/a"}}, document).drafts, 50U);
  EXPECT_GT(same_on_threads({{"//i[b=2]/a", "//i[b=3]/a"}}, document).drafts, 50U);
}

TEST(Threads, GiveTheSameNoticesAboutValuesThatAreNotNumbers) {
  const std::string odd = "<i k='y'><a>z</a><b>n/a</b></i>\n";
  const std::string document = "<r>" + records(50) + odd + records(50) + odd + records(50) + "</r>";
  for (const char* query : {"sum(//b)", "max(//b)", "/r/i[avg(b) > 1]/@k", "/r/i[a < b or b]/@k",
                            "for $i in /r/i return (min($i/*), $i/a < $i/@k)"}) {
    EXPECT_NE(same_on_threads({{query}}, document).transcript.find("[notice"), std::string::npos) << query;
  }
}

TEST(Threads, AreNotMisledByTagsInCommentsAndSections) {
  const std::string hidden =
      "<!--" + records(30) + "--><![CDATA[" + records(30) + "]]><?p " + records(30) + "?>";
  const Outcome outcome =
      same_on_threads({{"//i"}, {}, {.count = true}}, "<r>" + records(100) + hidden + records(100) + "</r>");
  EXPECT_EQ(outcome.transcript, "200\n200 found");
  EXPECT_GT(outcome.drafts, 10U);
}

TEST(Threads, PlaceAnErrorInALatePart) {
  const Outcome lines = same_on_threads({{"//z"}}, "<r>" + records(200) + "<i></j>" + records(50));
  EXPECT_THAT(lines.transcript, HasSubstr("[error 201:4 at 6006 "));
  EXPECT_GT(lines.drafts, 10U);
  const Outcome columns = same_on_threads({{"//z"}}, "<r>" + repeated("<i>\xC3\xA9</i>", 500) + "</j>");
  EXPECT_THAT(columns.transcript, HasSubstr("[error 1:4004 at 4503 "));
  EXPECT_GT(columns.drafts, 10U);
}

TEST(Threads, AddUpEntityExpansionOverParts) {
  const std::string document = "<!DOCTYPE r [<!ENTITY e '" + std::string(400, 'x') + "'><!ENTITY f '" +
                               repeated("&e;", 100) + "'>]><r>" + records(300) +
                               repeated("<i>&f;</i>" + records(4), 400) + "</r>";
  const Outcome outcome = same_on_threads({.queries = {"//z"}, .part_size = 8000}, document);
  EXPECT_THAT(outcome.transcript, HasSubstr("entity expansion"));
  EXPECT_GT(outcome.drafts, 1U);
}

TEST(Threads, KeepDocumentsInARowApart) {
  const std::string body = "<r>" + repeated("<i>&e;</i>", 200) + "</r>";
  const std::string both = "<!DOCTYPE r [<!ENTITY e '1'>]>" + body + "<!DOCTYPE r [<!ENTITY e '2'>]>" + body;
  EXPECT_GT(same_on_threads({{"//i"}}, both).drafts, 0U);
}

TEST(Threads, LeaveAQueryThatNeverRestsToOneRun) {
  for (const char* query : {"/r[z]/i", "/r/i[5]", "/r", "//a/following::b"})
    EXPECT_EQ(same_on_threads({{query}}, "<r>" + records(200) + "</r>").drafts, 0U) << query;
}

TEST(Threads, ReadSmallFilesSideBySideInOrder) {
  const std::filesystem::path folder = testing::TempDir() + "xsift-threads-" + std::to_string(::getpid());
  std::filesystem::create_directories(folder);
  std::vector<std::filesystem::path> paths;
  Documents random(1);
  for (int i = 0; i < 60; ++i) {
    paths.push_back(folder / std::to_string(i));
    if (i != 33)
      std::ofstream(paths.back()) << (i % 7 == 6 ? random.damaged(random.document()) : random.document());
  }
  const auto give = [&paths](Printer& printer, std::size_t input) {
    if (input == 0) printer.read_ahead(paths);
    if (input != 20) printer.print_file(paths[input]);
  };
  for (const Trial& trial :
       std::vector<Trial>{{{"//i[b]/a"}, {}, {.with_filename = true}, 40000},
                          {{"//i", "//z"}, {}, {.count = true, .with_filename = true}, 40000},
                          {{"//z"}, {.recover = true}, {.max_count = 40}, 40000},
                          {{"count(//a)"}, {}, {}, 40000}}) {
    const Outcome parallel = outcome_of(trial, 3, paths.size(), give);
    EXPECT_EQ(parallel.transcript, outcome_of(trial, 1, paths.size(), give).transcript);
    EXPECT_GT(parallel.drafts, 10U);
  }
  std::filesystem::remove_all(folder);
}

std::string listed(Selection selection) {
  std::string text;
  for (const Match& match : selection) text += std::to_string(match.offset()) + std::string(match.xml());
  return text;
}

TEST(Partitions, GiveTheMatchesOfTheWholeOrThrow) {
  int joined = 0;
  int refused = 0;
  for (unsigned seed = 0; seed < 200; ++seed) {
    Documents random(seed);
    const Query query = Query::compile(random.pick(kQueries));
    const std::string document = random.document();
    const std::vector<Partition> partitions = query.partition(
        Input::from_memory(document), {random.below(document.size()), random.below(document.size())});
    try {
      std::string all;
      for (const Partition& one : partitions) all += listed(query.select(Input::from_memory(document), one));
      ASSERT_EQ(all, listed(query.select(Input::from_memory(document)))) << seed;
      joined += partitions.size() > 1 ? 1 : 0;
    } catch (const PartitionError&) {
      ++refused;
    }
  }
  EXPECT_GT(joined, 30);
  EXPECT_GT(refused, 0);
}

// Each section is longer than what is read at one place, so the head of the file tells nothing of the last.
TEST(Partitions, HoldInLaterSectionsOfOtherRecords) {
  constexpr std::size_t kSection = std::size_t{3} << 20U;
  const auto section = [](const std::string& name) {
    const std::string record = "<" + name + "><tag>" + std::string(4000, 'x') + "</tag></" + name + ">";
    std::string text;
    while (text.size() < kSection) text += record;
    return text;
  };
  const std::string item = section("item");
  const std::vector<std::pair<std::string, std::size_t>> documents{
      {"<r>" + section("node") + section("way") + section("relation") + "</r>", 3},
      {"<r><a>" + section("node") + "</a><b><c>" + section("way") + section("way") + "</c></b></r>", 3},
      {"<r><a>" + item + item + "</a><b>" + item + item + "</b><c>" + section("way") + "</c></r>", 2}};
  const Query query = Query::compile("//way/tag");
  for (const auto& [document, count] : documents) {
    const std::vector<Partition> partitions =
        query.partition(Input::from_memory(document), {document.size() / 2, document.size() - kSection / 2});
    EXPECT_EQ(partitions.size(), count);
    std::string all;
    for (const Partition& one : partitions) all += listed(query.select(Input::from_memory(document), one));
    EXPECT_TRUE(all == listed(query.select(Input::from_memory(document))));
  }
}

TEST(Partitions, GiveTheOffsetOfALateError) {
  const std::string document = "<r>" + records(200) + "<i></j>";
  const Query query = Query::compile("//a");
  const std::vector<Partition> partitions = query.partition(Input::from_memory(document), {3000});
  ASSERT_EQ(partitions.size(), 2U);
  try {
    FAIL() << listed(query.select(Input::from_memory(document), partitions[1]));
  } catch (const InputError& error) {
    EXPECT_THAT(told(error), HasSubstr("[error 0:0 at 6006 "));
  }
}

}  // namespace
}  // namespace xsift
