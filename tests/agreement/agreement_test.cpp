#include <gtest/gtest.h>

#include "compiler/parse.hpp"
#include "tests/agreement/product.hpp"

namespace xsift::agreement {
namespace {

// The part of the language that the product runs, and the files of cases that keep to it.
constexpr Features kSupported = kAll;
const std::vector<std::string> kCaseFiles = {"core.tsv", "language.tsv", "dtd.tsv"};

TEST(Agreement, WrittenCasesGiveTheirAnswers) {
  for (const std::string& file : kCaseFiles) {
    for (const auto& [test, expected] : read_cases(XSIFT_SOURCE_DIR "/tests/agreement/cases/" + file)) {
      const auto evaluation =
          oracle::evaluate(compiler::parse(test.query), oracle::Document(test.input), test.options);
      EXPECT_EQ(as_written(evaluation.answer), expected) << test.query;
      if (const Verdict verdict = judge_product(test)) ADD_FAILURE() << describe(test, *verdict);
    }
  }
}

TEST(Agreement, AllSmallQueriesAgreeOnAllSmallTrees) {
  const std::vector<std::string> inputs = small_trees(4);
  const std::vector<oracle::Document> documents(inputs.begin(), inputs.end());
  for (const std::string& text : small_queries(kSupported)) {
    SCOPED_TRACE(text);
    const compiler::Ast ast = compiler::parse(text);
    const Query query = Query::compile(text);
    for (std::size_t i = 0; i < inputs.size(); ++i) {
      if (const Verdict verdict = compare_nodes(query, inputs[i], oracle::evaluate(ast, documents[i]))) {
        FAIL() << describe({text, inputs[i], {}}, *verdict);
      }
    }
  }
}

TEST(Agreement, RandomQueriesAgreeOnRandomDocuments) {
  const Tally tally =
      run_campaign({.seed = 1, .queries = 2000, .features = kSupported, .most_disagreements = 3},
                   judge_product, [](const std::string& report) { ADD_FAILURE() << report; });
  EXPECT_GT(tally.selecting * 2, tally.cases);
}

}  // namespace
}  // namespace xsift::agreement
