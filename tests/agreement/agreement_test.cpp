#include <gtest/gtest.h>

#include "compiler/syntax/parse.hpp"
#include "tests/agreement/product.hpp"

namespace xsift::agreement {
namespace {

// The part of the language that the product runs, and the files of cases that keep to it.
constexpr Features kSupported = kAll;
const std::vector<std::string> kCaseFiles = {"core.tsv", "language.tsv", "dtd.tsv", "twigs.tsv"};

// A backend that refused everything would agree on everything. So each has a floor, at or a little under the
// number of cases that it runs, and a new backend fails here until it has one.
void expect_coverage(Coverage coverage, const Coverage& floors, std::size_t times = 1) {
  for (const NamedBackend& backend : backends())
    EXPECT_GE(coverage[backend.name], floors.at(backend.name) * times) << backend.name;
}

Coverage expect_agreement(Campaign campaign, std::span<const NamedBackend> judged = backends()) {
  campaign.most_disagreements = 3;
  Coverage coverage;
  const Tally tally = run_campaign(
      campaign, [&](const Case& test) { return judge_product(test, coverage, judged); },
      [](const std::string& report) { ADD_FAILURE() << report; });
  EXPECT_GT(tally.selecting * 2, tally.cases);
  return coverage;
}

// Few queries of the whole grammar suit the other backends, so these are drawn until enough of them do.
std::size_t agreeing_cases(const NamedBackend& named, Campaign campaign) {
  campaign.accepts = [&](const Case& test) {
    return compile_for(named.backend, test.query, test.options).has_value();
  };
  return expect_agreement(campaign, {&named, 1})[named.name];
}

TEST(Agreement, WrittenCasesGiveTheirAnswers) {
  Coverage coverage;
  for (const std::string& file : kCaseFiles) {
    for (const auto& [test, expected] : read_cases(XSIFT_SOURCE_DIR "/tests/agreement/cases/" + file)) {
      const auto evaluation =
          oracle::evaluate(compiler::parse(test.query), oracle::Document(test.input), test.options);
      EXPECT_EQ(as_written(evaluation.answer), expected) << test.query;
      if (const Verdict verdict = judge_product(test, coverage)) ADD_FAILURE() << describe(test, *verdict);
    }
  }
  expect_coverage(coverage, {{"network", 115}, {"hlqt", 66}, {"twig", 23}});
}

TEST(Agreement, AllSmallQueriesAgreeOnAllSmallTrees) {
  const std::vector<std::string> inputs = small_trees(4);
  const std::vector<oracle::Document> documents(inputs.begin(), inputs.end());
  Coverage coverage;
  for (const std::string& text : small_queries(kSupported)) {
    SCOPED_TRACE(text);
    const compiler::Ast ast = compiler::parse(text);
    std::vector<std::pair<const char*, Query>> queries;
    for (const auto& [name, backend] : backends()) {
      if (const std::optional<Query> query = compile_for(backend, text)) queries.emplace_back(name, *query);
    }
    for (std::size_t i = 0; i < inputs.size(); ++i) {
      const oracle::Evaluation expected = oracle::evaluate(ast, documents[i]);
      for (const auto& [name, query] : queries) {
        ++coverage[name];
        if (const Verdict verdict = compare_nodes(query, inputs[i], expected))
          FAIL() << name << ", " << describe({text, inputs[i], {}}, *verdict);
      }
    }
  }
  expect_coverage(coverage, {{"network", 930}, {"hlqt", 500}, {"twig", 34}}, inputs.size());
}

TEST(Agreement, RandomQueriesAgreeOnRandomDocuments) {
  expect_coverage(expect_agreement({.seed = 1, .queries = 2000, .features = kSupported}),
                  {{"network", 4000}, {"hlqt", 1700}, {"twig", 250}});
}

TEST(Agreement, RandomTreePatternsAgreeOnEveryBackend) {
  expect_coverage(expect_agreement({.seed = 2, .queries = 500, .features = kSupported | kTwigs}),
                  {{"network", 950}, {"hlqt", 950}, {"twig", 950}});
}

TEST(Agreement, RandomQueriesThatHlqtAcceptsAgree) {
  EXPECT_GE(agreeing_cases({"hlqt", Backend::hlqt}, {.seed = 3, .queries = 500, .features = kSupported}),
            1100U);
}

TEST(Agreement, RandomQueriesThatTwigMatchingAcceptsAgree) {
  const Campaign campaign{.seed = 4, .queries = 250, .features = kRpeq | kVariables | kNamespaces | kStrict};
  EXPECT_GE(agreeing_cases({"twig", Backend::twig}, campaign), 600U);
}

}  // namespace
}  // namespace xsift::agreement
