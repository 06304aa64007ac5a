// Threads and partitions change nothing: with tiny chunks, all that a run says is compared with one thread's.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "engine/print_sink.hpp"
#include "tests/support/thread_trials.hpp"

namespace xsift::trials {
namespace {

using Queries = std::vector<std::string>;
using ::testing::HasSubstr;

struct Trial {
  Queries queries;
  Options options{};
  PrintOptions print{};
  std::uint64_t chunk_size = 200;
};

Outcome outcome_of(const Trial& trial, unsigned threads, const Inputs& inputs) {
  Outcome outcome;
  const Query query = Query::compile(trial.queries, outcome.listening(trial.options, threads));
  engine::Outlet outlet(query, outcome.writer());
  Counting<engine::PrintSink> sink(outcome, query, trial.print, outlet);
  engine::Driver driver(
      query, sink, outlet,
      {.quiet = trial.print.quiet, .max_count = trial.print.max_count, .chunk_size = trial.chunk_size});
  inputs.give(driver, outcome);
  driver.give_hints();
  for (const std::uint64_t count : driver.totals().counts) outcome.transcript += std::to_string(count) + ' ';
  outcome.transcript += driver.totals().found ? "found" : "not found";
  return outcome;
}

Outcome same_on_threads(const Trial& trial, const Inputs& inputs, unsigned threads = 2) {
  Outcome parallel = outcome_of(trial, threads, inputs);
  EXPECT_EQ(parallel.transcript, outcome_of(trial, 1, inputs).transcript)
      << trial.queries[0] << " in chunks of " << trial.chunk_size << " on "
      << inputs.document.substr(0, 20000);
  return parallel;
}

Outcome same_on_threads(const Trial& trial, const std::string& document, unsigned threads = 2) {
  return same_on_threads(trial, Inputs{document}, threads);
}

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
                       "count(//*) + count(//@k)",
                       "count(//i[b]/a)",
                       "count(/r[z]//a)",
                       "sum(//@k)",
                       "avg(//b[. > 0])",
                       "min(//b)",
                       "max(//a)",
                       "distinct-values(//a)",
                       "string(//b)",
                       "//b = //@k",
                       "count(//i[@k=/r/@k])",
                       "/i[5]",
                       "/i/a",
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
  std::uint64_t merges = 0;
  for (unsigned seed = 0; seed < kSeeds && !HasFailure(); ++seed) {
    Documents random(seed);
    Trial trial{.queries = {random.pick(kQueries)}, .chunk_size = 20 + random.below(400)};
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
    const std::string document = random.any(seed);
    merges += same_on_threads(trial, document, seed % 10 == 0 ? 16 : 2 + seed % 3).merges;
  }
  EXPECT_GT(merges, 2 * kSeeds);
}

TEST(Threads, TakeMostPartsOfADocumentInSections) {
  const std::string document =
      "<r><s>" + plain_records(300) + "</s><t>" + repeated("<j><a>y</a></j>", 600) + "</t></r>";
  EXPECT_GT(same_on_threads({{"//*[self::i or self::j]/a"}}, document).merges, 50U);
  EXPECT_GT(same_on_threads({{"//i[b=2]/a", "//i[b=3]/a"}}, document).merges, 50U);
}

TEST(Threads, GiveTheSameNoticesAboutValuesThatAreNotNumbers) {
  const std::string odd = "<i k='y'><a>z</a><b>n/a</b></i>\n";
  const std::string document =
      "<r>" + plain_records(50) + odd + plain_records(50) + odd + plain_records(50) + "</r>";
  for (const char* query : {"sum(//b)", "max(//b)", "/r/i[avg(b) > 1]/@k", "/r/i[not(a < b)]/@k",
                            "for $i in /r/i return (min($i/*), $i/a < $i/@k)"}) {
    EXPECT_NE(same_on_threads({{query}}, document).transcript.find("[notice"), std::string::npos) << query;
  }
}

// Terms of very different sizes make almost any other order of addition show in the digits.
TEST(Threads, RoundASumAsOneRunDoes) {
  Documents random(7);
  const auto numbers = [&random](int count) {
    std::string text;
    for (int i = 0; i < count; ++i)
      text += "<b>" + random.pick({"", "-"}) + std::to_string(random.below(1U << random.below(30))) + "." +
              std::to_string(random.below(1000)) + "</b>";
    return text;
  };
  std::string usual;
  for (int i = 0; i < 300; ++i) usual += "<i>" + numbers(3) + random.pick({"<z/>", "<z/>", ""}) + "</i>\n";
  for (const char* query : {"sum(//b)", "avg(//b)", "sum(//i[z]/b)", "sum(//b) div count(//i)", "min(//b)",
                            "max(//i[z]/b)", "distinct-values(//b)"})
    EXPECT_GT(same_on_threads({{query}}, "<r>" + usual + "</r>", 3).merges, 50U) << query;
  // So many terms wait in one record that they are merged.
  const std::string crowded =
      usual + "<i>" + numbers(9000) + "<z/></i>" + usual + "<i>" + numbers(5000) + "<z/></i>";
  EXPECT_GT(
      same_on_threads({.queries = {"sum(//i[z]/b)"}, .chunk_size = 2000}, "<r>" + crowded + usual + "</r>")
          .merges,
      3U);
}

TEST(Threads, CutRecordsThatHaveNoRoot) {
  for (const char* query : {"//i/a", "/i[b=2]/@k", "count(/i)"}) {
    EXPECT_GT(same_on_threads({{query}}, plain_records(300)).merges, 20U) << query;
    EXPECT_GT(same_on_threads({.queries = {query}, .chunk_size = 400},
                              repeated("<?xml version='1.0'?>\n" + plain_records(1), 300))
                  .merges,
              20U)
        << query;
  }
}

TEST(Threads, AreNotMisledByTagsInCommentsAndSections) {
  const std::string hidden =
      "<!--" + plain_records(30) + "--><![CDATA[" + plain_records(30) + "]]><?p " + plain_records(30) + "?>";
  const Outcome outcome = same_on_threads({{"//i"}, {}, {.count = true}},
                                          "<r>" + plain_records(100) + hidden + plain_records(100) + "</r>");
  EXPECT_EQ(outcome.transcript, "200 found");
  EXPECT_GT(outcome.merges, 10U);
}

TEST(Threads, PlaceAnErrorInALatePart) {
  const Outcome lines =
      same_on_threads({{"//z"}}, "<r>" + plain_records(200) + "<i></j>" + plain_records(50));
  EXPECT_THAT(lines.transcript, HasSubstr("[error 201:4 at 6006 "));
  EXPECT_GT(lines.merges, 10U);
  const Outcome columns = same_on_threads({{"//z"}}, "<r>" + repeated("<i>\xC3\xA9</i>", 500) + "</j>");
  EXPECT_THAT(columns.transcript, HasSubstr("[error 1:4004 at 4503 "));
  EXPECT_GT(columns.merges, 10U);
}

TEST(Threads, AddUpEntityExpansionOverParts) {
  const std::string document = "<!DOCTYPE r [<!ENTITY e '" + std::string(400, 'x') + "'><!ENTITY f '" +
                               repeated("&e;", 100) + "'>]><r>" + plain_records(300) +
                               repeated("<i>&f;</i>" + plain_records(4), 400) + "</r>";
  const Outcome outcome = same_on_threads({.queries = {"//z"}, .chunk_size = 8000}, document);
  EXPECT_THAT(outcome.transcript, HasSubstr("entity expansion"));
  EXPECT_GT(outcome.merges, 1U);
}

TEST(Threads, KeepDocumentsInARowApart) {
  const std::string body = "<r>" + repeated("<i>&e;</i>", 200) + "</r>";
  const std::string both = "<!DOCTYPE r [<!ENTITY e '1'>]>" + body + "<!DOCTYPE r [<!ENTITY e '2'>]>" + body;
  EXPECT_GT(same_on_threads({{"//i"}}, both).merges, 0U);
}

TEST(Threads, LeaveAQueryThatNeverRestsToOneRun) {
  for (const char* query : {"/r[z]/i", "/r/i[5]", "/r", "//a/following::b"})
    EXPECT_EQ(same_on_threads({{query}}, "<r>" + plain_records(200) + "</r>").merges, 0U) << query;
}

TEST(Threads, ReadFilesSideBySideInOrder) {
  const Files files(mixed_documents());
  std::uint64_t merges = 0;
  for (const Trial& trial :
       std::vector<Trial>{{{"//i[b]/a"}, {}, {.with_filename = true}, 40000},
                          {{"//i", "//z"}, {}, {.count = true, .with_filename = true}, 40000},
                          {{"//z"}, {.recover = true}, {.max_count = 40}, 40000},
                          {{"//i"}, {.recover = true}, {.format = Format::json}, 40000},
                          {{"count(//a)"}, {}, {}, 40000}}) {
    merges += same_on_threads(trial, files.inputs, 3).merges;
  }
  EXPECT_GT(merges, 50U);
}

// Each file is many blocks long, so the leader comes to it while a thread is in the middle.
TEST(Threads, GoOnWithAFileThatAnotherThreadHasBegun) {
  const std::string good = "<r>" + plain_records(6000) + "<z>&amp;</z>" + plain_records(6000) + "</r>";
  const std::string repaired = "<r>" + plain_records(3000) + "<z>& </z>" + plain_records(12000) + "<z/></r>";
  const Files files(
      {plain_records(9000), good, repaired, good + "</r>", good, repaired, plain_records(9000) + good});
  std::uint64_t merges = 0;
  for (const Trial& trial : std::vector<Trial>{{{"//z"}, {.recover = true}, {.with_filename = true}, 400000},
                                               {{"//z", "//i/a"}, {}, {.max_count = 30000}, 400000},
                                               {{"//z"}, {}, {.quiet = true}, 400000},
                                               {{"sum(//b)"}, {}, {}, 400000}}) {
    merges += same_on_threads(trial, files.inputs).merges;
  }
  EXPECT_GT(merges, 2U);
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
    const std::string document = seed % 7 == 3 ? random.rootless() : random.document();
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
  const std::string document = "<r>" + plain_records(200) + "<i></j>";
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
}  // namespace xsift::trials
