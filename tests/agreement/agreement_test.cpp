#include <gtest/gtest.h>

#include "compiler/syntax/parse.hpp"
#include "tests/agreement/product.hpp"

namespace xsift::agreement {
namespace {

// The part of the language that the product runs, and the files of cases that keep to it.
constexpr Features kSupported = kAll;
const std::vector<std::string> kCaseFiles = {"core.tsv", "language.tsv", "dtd.tsv", "twigs.tsv"};

// A backend that refused everything would agree on everything.
void expect_each_backend_ran(Coverage& coverage, std::size_t least) {
  for (const NamedBackend& backend : backends()) EXPECT_GE(coverage[backend.name], least) << backend.name;
}

void expect_agreement(const Campaign& campaign, std::size_t least_for_each_backend) {
  Coverage coverage;
  const Tally tally = run_campaign(
      campaign, [&](const Case& test) { return judge_product(test, coverage); },
      [](const std::string& report) { ADD_FAILURE() << report; });
  EXPECT_GT(tally.selecting * 2, tally.cases);
  expect_each_backend_ran(coverage, least_for_each_backend);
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
  expect_each_backend_ran(coverage, 10);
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
  expect_each_backend_ran(coverage, 10 * inputs.size());
}

TEST(Agreement, RandomQueriesAgreeOnRandomDocuments) {
  expect_agreement({.seed = 1, .queries = 2000, .features = kSupported, .most_disagreements = 3}, 20);
}

TEST(Agreement, RandomTreePatternsAgreeOnEveryBackend) {
  expect_agreement({.seed = 2, .queries = 500, .features = kSupported | kTwigs, .most_disagreements = 3},
                   500);
}

}  // namespace
}  // namespace xsift::agreement
