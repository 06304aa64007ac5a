// What the agreement tests cannot see: the shape of the network, when results come, and what is held
// meanwhile.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>

#include "tests/transducers/session.hpp"

namespace xsift::transducers {
namespace {

compiler::Plan plan_for(const std::string& query) { return compiler::compile(std::span(&query, 1), {}); }

std::string repeated(std::string_view text, std::size_t times) {
  std::string all;
  for (std::size_t i = 0; i < times; ++i) all += text;
  return all;
}

TEST(Network, OfThePapersExampleIsItsFigure) {
  const compiler::Plan plan = plan_for("root.a[b].c");
  std::vector<std::string> edges;
  for (const compiler::Transducer& transducer : plan.transducers) {
    for (const compiler::Edge& edge : transducer.out)
      edges.push_back(label_of(transducer) + " " + label_of(plan.transducers[edge.to]));
  }
  EXPECT_EQ(plan.transducers.size(), 10U);
  EXPECT_THAT(edges,
              testing::UnorderedElementsAre("IN CH(a)", "CH(a) VC([b])", "VC([b]) SP", "SP CH(b)", "SP JO",
                                            "CH(b) VF([b])", "VF([b]) VD", "VD JO", "JO CH(c)", "CH(c) OU"));
}

struct Moment {
  std::string query;
  std::string input;  // the results come with its last byte, and not before
  std::string results;
};

void expect_moments(const std::vector<Moment>& moments) {
  for (const auto& [query, input, results] : moments) {
    SCOPED_TRACE(query);
    Session session(query);
    EXPECT_EQ(session.feed(input.substr(0, input.size() - 1)), "");
    EXPECT_EQ(session.feed(input.substr(input.size() - 1)), results);
  }
}

TEST(Network, ReleasesEachResultAtTheByteThatDecidesIt) {
  expect_moments({
      {"root.a[b].c", "<a><c/><b>", "<c/>;"},
      {"/a[not(b)]/c", "<a><c/></a>", "<c/>;"},
      {"/a[not(@k)]/@j", "<a j='1'>", "1;"},
      {"/a[b or d]/c", "<a><c/><d>", "<c/>;"},
      {"/a[.//b]/c", "<a><c/><x><b>", "<c/>;"},
      {"/a[b = 'x']/c", "<a><c/><b>x</b>", "<c/>;"},
      {"/a[b != 'xy']/c", "<a><c/><b>xz", "<c/>;"},
      {"/a[contains(., 'xy')]/c", "<a><c/>x<b>y", "<c/>;"},
      {"/a[starts-with(b, 'x')]/c", "<a><c/><b>x", "<c/>;"},
      {"/a[not(contains(b, 'x'))]/c", "<a><c/><b>y</b>", "<c/>;"},
      {"//a[not(b)]/@k", "<a k='1'><a k='2'/><b>", "2;"},
      {"//a", "<a><a/></a>", "<a><a/></a>;<a/>;"},
  });
}

TEST(Network, DecidesEveryAxisAndAggregateAtTheFirstMoment) {
  expect_moments({
      {"//a[following-sibling::b]/@k", "<r><a k='1'/><b>", "1;"},
      {"//a[not(following-sibling::b)]/@k", "<r><x><a k='1'/></x>", "1;"},
      {"//a[preceding::b]/@k", "<r><x><b/></x><a k='1'>", "1;"},
      {"//a[ancestor::r/@j = 1]/@k", "<r j='1'><x><a k='1'>", "1;"},
      {"//a[../b]/@k", "<r><a k='1'/><b>", "1;"},
      {"//b/ancestor::r/@k", "<r k='1'><x><b>", "1;"},
      {"/r/a/b/..", "<r><a><b/></a>", "<a><b/></a>;"},
      {"/r/b/preceding-sibling::a", "<r><a/><b>", "<a/>;"},
      {"//a[/r/z]", "<r><a/><z>", "<a/>;"},
      {"/r/a[2]/@k", "<r><a k='1'/><a k='2'>", "2;"},
      {"/r/a[position() < last()]", "<r><a/><a>", "<a/>;"},
      {"/r/a/@*[last()]", "<r><a j='1' k='2'>", "2;"},
      {"/r[count(a) > 1]/@k", "<r k='1'><a/><a>", "1;"},
      {"/r[a = b]/@k", "<r k='1'><a>1</a><a>2</a><b>2</b>", "1;"},
      {"/r[a > @k]/@k", "<r k='1'><a>1</a><a>2</a>", "1;"},
      {"//a[@k = ../@k]/@k", "<r k='1'><a k='1'>", "1;"},
      {"//a[b = preceding-sibling::a/b]/@k", "<r><a><b>x</b></a><a k='1'><b>x</b></a>", "1;"},
      {"//a/following-sibling::b[1]/@k", "<r><x><a/><b k='1'/></x>", "1;"},
      {"//b/ancestor::a[1]/@k", "<r><a k='1'><b>", "1;"},
      {"boolean(//a)", "<r><a>", "true;"},
  });
}

TEST(Network, StopsOnlyForTheFormsThatAllowIt) {
  for (const auto& [query, stops] : std::vector<std::pair<std::string, bool>>{{"(//a)[1]", true},
                                                                              {"(//a[b])[2]", true},
                                                                              {"exists(//b)", true},
                                                                              {"/r/a[1]", false},
                                                                              {"not(//b)", false},
                                                                              {"//b = ''", false}}) {
    Session session(query);
    session.feed("<r><a><b/></a><a><b/></a>");
    EXPECT_EQ(session.tokenizer.stopped(), stops) << query;
  }
}

// The formulas and bytes held at the most, while counting over one element with many children.
std::pair<std::size_t, std::uint64_t> most_held(const std::string& query, std::size_t children) {
  Session session(query, {.content = runtime::Content::none});
  session.feed("<r id='r'><h/>");
  std::size_t formulas = 0;
  for (std::size_t i = 0; i < children; ++i) {
    session.feed("<i k='1'><x>12</x></i>");
    formulas = std::max(formulas, session.results.formulas().size());
  }
  session.feed("<z/><y/></r>");
  session.finish();
  EXPECT_TRUE(session.results.found()) << query;
  return {formulas, session.results.peak_bytes()};
}

TEST(Network, HoldsNothingThatGrowsWithOneLongElement) {
  for (const char* query : {"count(/r[z]/i)",
                            "/r[z]/i[x][../y]",
                            "sum(/r[z]/i[x]/x)",
                            "string(/r[z]/i)",
                            "/r/i[last()]",
                            "/r[count(i) > 5]/@id",
                            "//i[preceding-sibling::h]/@k",
                            "//z/ancestor::r/@id",
                            "//i[following-sibling::z]",
                            "//z/preceding::x",
                            "/r[.//x[following::z]]",
                            "/r[i[../y]/following-sibling::z]",
                            "//i[preceding-sibling::i[../z or ../y]]",
                            "/r/i[../z][3]",
                            "/r/i[following-sibling::z][last()]",
                            "(/r[z]/i[x])[9000]",
                            "/r[. > 5]",
                            "/r[string-length() > 5]",
                            "/r[not(contains(., 'q'))]",
                            "/r[max(i/x) = 12]",
                            "//i[/r/z] except //h",
                            "//i[x = 12 * ../@none or @k = @k]",
                            "//x/ancestor::*[1]/@k",
                            "//i[@k != ../@id]"}) {
    const auto [formulas, bytes] = most_held(query, 20000);
    EXPECT_LT(formulas, 10000U) << query;
    EXPECT_LT(bytes, 500000U) << query;
  }
}

// Runs long enough for waiting nodes to be merged, which the small documents of the agreement tests never
// are.
TEST(Network, MergesWaitingNodesWithoutChangingTheValue) {
  std::string input = "<r>";
  for (int i = 1; i <= 9000; ++i)
    input += (i % 3 == 0 ? "<a><x/>" : "<b><x/>") + std::to_string(i) + (i % 3 == 0 ? "</a>" : "</b>");
  input += "<y/></r>";
  const std::string either = "/r/*[x][self::a and ../y or self::b and ../z]";
  for (const auto& [query, value] :
       std::vector<std::pair<std::string, std::string>>{{"count(" + either + ")", "3000;"},
                                                        {"sum(" + either + ")", "13504500;"},
                                                        {"min(" + either + ")", "3;"},
                                                        {"max(/r/b[following::y])", "8999;"},
                                                        {"string(" + either + ")", "3;"},
                                                        {"string(" + either + "[7])", "21;"},
                                                        {"count(/r[count(*[../y]) = 9001])", "1;"}}) {
    Session session(query);
    session.feed(input);
    EXPECT_EQ(session.finish(), value) << query;
  }
}

TEST(Network, KeepsFormulasLinearInTheStepsAndTheDepth) {
  Session session(repeated("//*[z]", 20), {.content = runtime::Content::none});
  session.feed(repeated("<a>", 500));
  EXPECT_LT(session.results.formulas().size(), 5U * 20 * 500);
  session.feed(repeated("<z/></a>", 500));
  EXPECT_EQ(session.results.count(0), 481U);
}

TEST(Network, GrowsLinearlyWithTheQuery) {
  for (const char* part :
       {"/a[b]", "//a/..", "/ancestor::a//b", "/(a|..)", "/preceding::a[1]", "/*[last()]"}) {
    for (const bool in_qualifier : {false, true}) {
      const auto size = [&](std::size_t parts) {
        const std::string path = "a" + repeated(part, parts);
        return plan_for(in_qualifier ? "//r[" + path + "]" : path).transducers.size();
      };
      EXPECT_LT(size(160), 3 * size(80)) << part;
      EXPECT_LT(size(160), 160U * 40) << part;
    }
  }
}

TEST(Network, NamesWhatWaitsWhenTheBufferIsFull) {
  for (const auto& [query, cause] :
       std::vector<std::pair<std::string, std::string>>{{"/r[@j or z]/i", "wait for [@j or z]"},
                                                        {"/r/i[. = ../z]", ". = ../z"},
                                                        {"/r[i = z]/@k", "'i' keeps values"},
                                                        {"//*", "inside"}}) {
    Session session(query, {.max_buffer = 4096});
    EXPECT_THAT([&] { session.feed("<r k='1'>" + repeated("<i>text</i>", 1000)); },
                testing::ThrowsMessage<LimitError>(
                    testing::AllOf(testing::HasSubstr(cause), testing::HasSubstr("--max-buffer"))));
  }
}

TEST(Network, RunsADocumentAsDeepAsTheLimit) {
  constexpr std::size_t kDepth = 99999;
  const std::string input = repeated("<a>", kDepth) + "<b/>x" + repeated("</a>", kDepth);
  for (const char* query : {"//a[.//b]", "//b/ancestor::a", "//a[ancestor-or-self::a[1]]", "root.a+[_*.b]",
                            "//a[contains(., 'x')][. = 'x']"}) {
    Session session(query, {.content = runtime::Content::none});
    session.feed(input);
    EXPECT_EQ(session.results.count(0), kDepth) << query;
  }
}

TEST(Network, RunsAQualifierThatTurnsBackThousandsOfTimes) {
  for (const char* part : {"/b/..", "/(.|..)"}) {
    Session session("/a[." + repeated(part, 5000) + "/c]/@k");
    const std::string early = session.feed("<a k='1'><b/><c/></a>");
    EXPECT_EQ(early + session.finish(), "1;") << part;
  }
}

TEST(Network, EvaluatesNestedProjectionsInPolynomialTime) {
  Session session("/a" + repeated("[count(ancestor-or-self::*//*", 60) + repeated(") > 0]", 60) + "/@k");
  EXPECT_EQ(session.feed("<a k='1'><a><b/></a><b/></a>"), "1;");
}

TEST(Network, GivesARowForEachNodeInDocumentOrder) {
  struct Table {
    std::string rows;
    std::vector<std::string> columns;
    std::string cells;
  };
  for (const auto& [rows, columns, cells] :
       std::vector<Table>{{"//a", {"@k", "b", "count(.//b)"}, "0=1 1=x 1=y 2=3 ;0=2 1=z 2=1 ;0=3 2=0 ;"},
                          {"//a[b]", {"../@k", "@k"}, "0=r 1=1 ;0=1 1=2 ;"},
                          {"//a[not(a)]", {"ancestor::r/t", "@k > 2"}, "0=T 1=false ;0=T 1=true ;"},
                          {"//a[../t]/@k", {"'c'"}, "0=c ;0=c ;"}}) {
    Session session(std::vector{rows}, {}, {.columns = columns});
    session.tokenizer.feed(
        "<r k='r'><a k='1'><b>x</b><a k='2'><b>z</b></a><b>y</b></a><a k='3'/><t>T</t></r>");
    std::string found;
    for (runtime::Result row; session.results.next(row); found += ';') {
      for (std::size_t i = 0; i < row.cells.size(); ++i) {
        found.append(std::to_string(row.cells[i].column)).append("=");
        found.append(runtime::cell_text(row.content, row.cells, i)).append(" ");
      }
    }
    EXPECT_EQ(found, cells) << rows;
  }
}

TEST(Network, RunsAQueryOfManyQualifiersInARow) {
  Session session("/a" + repeated("[b]", 3000) + "/c");
  EXPECT_EQ(session.feed("<a><c/><b/></a><a><c/></a>"), "<c/>;");
}

}  // namespace
}  // namespace xsift::transducers
