// What the agreement tests cannot see: the shape of the network, when results come, and what is held
// meanwhile.
#include "transducers/network.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>

#include "compiler/compile.hpp"
#include "xml/tokenizer.hpp"

namespace xsift::transducers {
namespace {

compiler::Plan plan_for(const std::string& query) { return compiler::compile(std::span(&query, 1), {}); }

std::string repeated(std::string_view text, std::size_t times) {
  std::string all;
  for (std::size_t i = 0; i < times; ++i) all += text;
  return all;
}

struct Session {
  explicit Session(const std::string& query, runtime::RunSettings settings = {})
      : plan(plan_for(query)),
        results(plan, std::move(settings)),
        network(make_network(plan, results)),
        tokenizer(*network, {}) {}

  // The results that these bytes release, each followed by a semicolon.
  std::string feed(std::string_view bytes) {
    tokenizer.feed(bytes);
    return released();
  }
  std::string finish() {
    tokenizer.finish();
    return released();
  }
  std::string released() {
    std::string text;
    for (runtime::Result result; results.next(result);) text.append(result.content).append(";");
    return text;
  }

  compiler::Plan plan;
  runtime::Results results;
  std::unique_ptr<xml::Handler> network;
  xml::Tokenizer tokenizer;
};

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

TEST(Network, RunsADocumentAsDeepAsTheLimit) {
  constexpr std::size_t kDepth = 99999;
  const std::string input = repeated("<a>", kDepth) + "<b/>x" + repeated("</a>", kDepth);
  for (const char* query : {"//a[.//b]", "root.a+[_*.b]", "//a[contains(., 'x')][. = 'x']"}) {
    Session session(query, {.content = runtime::Content::none});
    session.feed(input);
    EXPECT_EQ(session.results.count(0), kDepth) << query;
  }
}

TEST(Network, RunsAQueryOfManyQualifiersInARow) {
  Session session("/a" + repeated("[b]", 3000) + "/c");
  EXPECT_EQ(session.feed("<a><c/><b/></a><a><c/></a>"), "<c/>;");
}

}  // namespace
}  // namespace xsift::transducers
