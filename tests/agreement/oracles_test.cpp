// The oracles and the harness are checked too: against written answers, each other, and a planted fault.
#include <gtest/gtest.h>

#include <cstdlib>
#include <fstream>
#include <set>
#include <sstream>

#include "compiler/syntax/parse.hpp"
#include "tests/agreement/judge.hpp"
#include "tests/support/shared.hpp"

namespace xsift::agreement {
namespace {

void fail_with(const std::string& report) { ADD_FAILURE() << report; }

oracle::Answer tree_answer(const Case& test) {
  return oracle::evaluate(compiler::parse(test.query), oracle::Document(test.input), test.options).answer;
}

TEST(Oracles, TreeEvaluatorGivesTheWrittenAnswers) {
  for (const auto& file : std::filesystem::directory_iterator(XSIFT_SOURCE_DIR "/tests/agreement/cases")) {
    const std::vector<WrittenCase> cases = read_cases(file.path());
    EXPECT_FALSE(cases.empty()) << file.path();
    for (const auto& [test, expected] : cases)
      EXPECT_EQ(as_written(tree_answer(test)), expected) << test.query;
  }
}

TEST(Oracles, TreeEvaluatorKnowsWhereEachNodeStarts) {
  EXPECT_EQ(
      describe(tree_answer({"/ | //node() | //@*", "<?t?><a x='>'> <b/><![CDATA[1]]>2<!--c--></a>", {}}),
               Identity::offset),
      "root at 0 [ 12]\ninstruction t at 0 []\nelement a at 5 [ 12]\nattribute x at 8 [>]\ntext at 14 [ ]\n"
      "element b at 15 []\ntext at 28 [12]\ncomment at 33 [c]\n");
}

TEST(Oracles, AgreeOnRandomStandardQueries) {
  const Tally tally =
      run_campaign({.seed = 1, .queries = 2000, .features = kStandard}, judge_oracles, fail_with);
  EXPECT_GT(tally.selecting * 2, tally.cases);
  EXPECT_LT(tally.departing * 10, tally.cases);
}

TEST(Oracles, AgreeOnXPathMark) {
  const std::filesystem::path shared = test::shared_folder();
  std::ifstream queries(shared / "suites/xpathmark.tsv");
  std::ifstream sample(shared / "samples/xmark.xml");
  if (!queries || !sample) GTEST_SKIP() << "XPathMark is not in " << shared;
  std::ostringstream xml;
  xml << sample.rdbuf();
  const oracle::Document ours(xml.str());
  const oracle::LibxmlDocument theirs(xml.str());
  std::size_t compared = 0;
  for (std::string name, query; std::getline(queries, name, '\t') && std::getline(queries, query);
       ++compared) {
    EXPECT_TRUE(describe(oracle::evaluate(compiler::parse(query), ours, {.strict = true}).answer,
                         Identity::place) == describe(theirs.evaluate(query), Identity::place))
        << name;
  }
  EXPECT_EQ(compared, 34U);
}

TEST(Harness, FindsAndShrinksAPlantedFault) {
  const Judge blind_to_comments = [](const Case& test) -> Verdict {
    for (const oracle::Item& item : tree_answer(test)) {
      if (item.kind == Kind::comment) return Disagreement{"planted", "", ""};
    }
    return std::nullopt;
  };
  EXPECT_EQ(run_campaign({.features = kAll, .most_disagreements = 1}, blind_to_comments, [](const auto&) {})
                .disagreements,
            1U);
  const Case small =
      shrink({"//b[not(c) or @x]/node()", "<a y='1'>t<b x='2'><c/><!--k-->u</b></a>", {}}, blind_to_comments);
  EXPECT_EQ(small.query, "b/node()");
  EXPECT_EQ(small.input, "<b><!--k--></b>");
}

TEST(Harness, GeneratesOnlyValidCasesFromTheWholeGrammar) {
  const Judge well_formed = [](const Case& test) -> Verdict {
    EXPECT_NO_THROW(oracle::LibxmlDocument{test.input}) << test.input;
    return std::nullopt;
  };
  EXPECT_GE(run_campaign({.queries = 1000, .features = kAll}, well_formed, fail_with).cases, 1000U);
}

TEST(Harness, ListsEverySmallTreeOnce) {
  // There are 1, 1, 2 and 5 shapes of one to four nodes, and each node has one of two names.
  const std::vector<std::string> trees = small_trees(4);
  EXPECT_EQ(trees.size(), 2U + 4U + 2U * 8U + 5U * 16U);
  EXPECT_EQ(std::set(trees.begin(), trees.end()).size(), trees.size());
}

}  // namespace
}  // namespace xsift::agreement
