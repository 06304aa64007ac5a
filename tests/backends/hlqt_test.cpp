// What the agreement tests cannot see of HL-QT: its tree, its refusals, when results come, and what is held.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <sstream>
#include <string>
#include <vector>
#include <xsift/xsift.hpp>

#include "tests/agreement/generate.hpp"

namespace xsift {
namespace {

using Queries = std::vector<std::string>;
using testing::HasSubstr;

Query on(Backend backend, const Queries& queries, Options options = {}) {
  options.backend = backend;
  return Query::compile(queries, options);
}

std::string written(const Query& query, const std::string& input) {
  std::ostringstream out;
  query.write(Input::from_memory(input), out);
  return out.str();
}

// Each result, after its query and the number of bytes that had been fed when it came.
std::string timeline(const Query& query, const std::string& input) {
  std::string lines;
  std::size_t fed = 0;
  Evaluator evaluator(query, [&](const Match& match) {
    lines +=
        std::to_string(match.query()) + " at " + std::to_string(fed) + ": " + std::string(match.xml()) + "\n";
  });
  while (fed < input.size()) evaluator.feed(input.substr(fed++, 1));
  ++fed;
  evaluator.finish();
  return lines;
}

std::string times(std::size_t count, std::string_view text) {
  std::string all;
  for (std::size_t i = 0; i < count; ++i) all += text;
  return all;
}

// The document of the paper's figure 1, as its examples describe it.
TEST(Hlqt, FlushesEachBufferOfThePapersExampleOnce) {
  const std::string before = "<a><a><c>C1</c><b><c>C2</c><d/></b></a><a><b><e/><c>C3</c><d/><f>";
  const std::string input = before + "xml-db</f><c>C4</c></b></a><b><d/><x><c>C5</c></x></b></a>";
  const auto results = [&](std::size_t flushed_at) {
    const std::string flushed = "0 at " + std::to_string(flushed_at);
    return flushed + ": C2\n" + flushed + ": C3\n0 at " + std::to_string(input.find("C4") + 6) + ": C4\n";
  };
  EXPECT_EQ(timeline(on(Backend::hlqt, {"//a[.//f]//b/c/text()"}), input), results(before.size()));
  const std::string query =
      "//a[(.//c or .//b[e]/c) and .//f[contains(., 'xml') and contains(., 'db')]]//b[d]/c/text()";
  EXPECT_EQ(timeline(on(Backend::hlqt, {query}), input), results(before.size() + 6));
}

TEST(Hlqt, SharesPrefixesAndTurnsReverseAxesForward) {
  EXPECT_THAT(on(Backend::hlqt, {"/r/a[not(b)]/c", "count(/r/a[not(b)]//d)", "/r/e/.."}).explain(),
              HasSubstr("  /\n"
                        "    child r\n"
                        "      child a\n"
                        "        predicate not\n"
                        "          child b\n"
                        "        child c\n"
                        "          query 1 nodes  (output)\n"
                        "        descendant d\n"
                        "          query 2 count  (output)\n"
                        "    child r\n"
                        "      predicate exists\n"
                        "        child e\n"
                        "      query 3 nodes  (output)\n"));
}

TEST(Hlqt, RefusesWhatIsOutsideItsLanguageByName) {
  struct Refusal {
    std::string query;
    std::string construct;
    std::size_t position;
  };
  const std::vector<Refusal> refusals = {
      {"//a/following-sibling::b", "the following-sibling axis", 4},
      {"//a[preceding::b]", "the preceding axis", 4},
      {"//a/namespace::*", "the namespace axis", 4},
      {"//a[2]", "positions", 4},
      {"//a[b = c]", "a comparison", 4},
      {"//a[b + 1 = 2]", "arithmetic", 4},
      {"//a[count(b) = 2]", "count()", 4},
      {"//a[/r]", "an absolute path", 4},
      {"//a[contains(b[c], 'x')]", "contains()", 13},
      {"//a[not(ancestor::b)]", "the ancestor axis inside not()", 8},
      {"string(//a)", "string()", 0},
      {"//a except //b", "except", 0},
      {"root.a+", "closure", 5},
      {"//a" + times(12, "//b/ancestor::c/ancestor::d"), "so many forward paths", 0},
      {times(700, "/a"), "so many steps", 0},
  };
  for (const auto& [query, construct, position] : refusals) {
    SCOPED_TRACE(query);
    try {
      on(Backend::hlqt, {"//a", query});
      ADD_FAILURE() << "it was accepted";
    } catch (const QueryError& error) {
      EXPECT_THAT(error.what(), testing::AllOf(HasSubstr(construct), HasSubstr("--backend network")));
      EXPECT_EQ(error.position(), position);
      EXPECT_EQ(error.query(), 1U);
    }
  }
}

TEST(Hlqt, ReleasesEachResultAtTheByteThatDecidesIt) {
  struct Moment {
    std::string query;
    std::string head;  // the result comes with its last byte
    std::string tail;
    std::string result;
  };
  const std::vector<Moment> moments = {
      {"/a[b]/c", "<a><c/><b>", "</b></a>", "<c/>"},
      {"/a[not(b)]/c", "<a><c/></a>", " ", "<c/>"},
      {"/a[not(@k)]/@j", "<a j='1'>", "</a>", "1"},
      {"/a[b != 'xy']/c", "<a><c/><b>xz", "</b></a>", "<c/>"},
      {"/a[contains(., 'xy')]/c", "<a><c/>x<b>y", "</b></a>", "<c/>"},
      {"/a[not(contains(b, 'x'))]/c", "<a><c/><b>y</b>", "<b>x</b></a>", "<c/>"},
      {"//a[not(b)]/@k", "<a k='1'><a k='2'/><b>", "</b></a>", "2"},
      {"//a[../b]/@k", "<r><a k='1'/><b>", "</b></r>", "1"},
      {"//b/ancestor::r/@k", "<r k='1'><x><b>", "</b></x></r>", "1"},
  };
  for (const auto& [query, head, tail, result] : moments) {
    EXPECT_EQ(timeline(on(Backend::hlqt, {query}), head + tail),
              "0 at " + std::to_string(head.size()) + ": " + result + "\n")
        << query;
  }
}

// With a dnode for each chain of ancestors, this would take 500 choose 10 of them.
TEST(Hlqt, ManyClosuresOnADeepDocumentStayPolynomial) {
  const std::string input = times(500, "<a><c/>") + times(500, "<b/></a>");
  const std::string query = "count(" + times(10, "//a[b][not(.//z)]") + "/c)";
  EXPECT_EQ(written(on(Backend::hlqt, {query}, {.max_buffer = 1 << 20}), input), "491\n");
}

TEST(Hlqt, BuffersCountAgainstTheLimitAndAggregatesMergeTheirs) {
  const std::string input = "<a>" + times(20000, "<b>2</b>") + "<z/></a>";
  const Options small{.max_buffer = 400000};
  EXPECT_THROW(written(on(Backend::hlqt, {"/a[z]/b"}, small), input), LimitError);
  EXPECT_EQ(written(on(Backend::hlqt, {"count(/a[z]/b)", "sum(/a[z]/b)"}, small), input), "20000\n40000\n");
}

// Results at the same bytes interleave in the same way, so the output is the same byte for byte.
void expect_as_the_network(std::uint64_t seed, agreement::Features features, std::size_t sets) {
  agreement::Generator generator(seed, features);
  for (std::size_t set = 0; set < sets; ++set) {
    Queries queries;
    for (std::size_t tries = 0; queries.size() < 4; ++tries) {
      ASSERT_LT(tries, 200U) << "nearly every query is refused";
      const std::string query = generator.query();
      try {
        on(Backend::hlqt, {query});
        queries.push_back(query);
      } catch (const QueryError&) {
        continue;
      }
    }
    const std::string input = generator.document();
    ASSERT_EQ(timeline(on(Backend::hlqt, queries), input), timeline(on(Backend::network, queries), input))
        << testing::PrintToString(queries) << " on " << input;
  }
}

TEST(Hlqt, RandomQuerySetsGiveTheNetworksResultsAtTheSameBytes) {
  expect_as_the_network(1, agreement::kKinds | agreement::kGroups, 300);
}

TEST(Hlqt, RandomQuerySetsWithReverseAxesDoSoToo) {
  expect_as_the_network(2, agreement::kKinds | agreement::kAxes, 300);
}

}  // namespace
}  // namespace xsift
