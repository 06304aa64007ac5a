// What the agreement harness does not reach: refusals, sets, large patterns and the picture.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>
#include <vector>
#include <xsift/xsift.hpp>

namespace xsift {
namespace {

using testing::HasSubstr;

Query twig(const std::vector<std::string>& queries) {
  return Query::compile(queries, {.backend = Backend::twig});
}

std::uint64_t twig_count(const std::string& query, const std::string& input) {
  return twig({query}).count(Input::from_memory(input));
}

TEST(Twig, ChildEdgeNeedsTheWholeSubpatternAtTheChild) {
  const std::string input = "<a><b><b><c/></b></b></a>";
  EXPECT_EQ(twig_count("//a[b/c]", input), 0);
  EXPECT_EQ(twig_count("//a[.//b/c]", input), 1);
  EXPECT_EQ(twig_count("//a[b//c]", input), 1);
}

TEST(Twig, RefusalNamesTheConstructAndTheQuery) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"//a/b", "a step after the pattern's root"},
      {"//a[@x]", "an attribute"},
      {"//@x", "an attribute"},
      {"//a[b or c]", "'or'"},
      {"//a[not(b)]", "the function not()"},
      {"//a[contains(b, 'x')]", "the function contains()"},
      {"sum(//a)", "the function sum()"},
      {"//a[2]", "a position"},
      {"(//a)[1]", "a position"},
      {"//a[b < 3]", "the comparison '<'"},
      {"//a[b = c]", "a comparison other than"},
      {"//a[text()]", "the node test text()"},
      {"//a[../b]", "the parent axis"},
      {"//a[/b]", "a path from the root"},
      {"//a | //b", "a union"},
      {"root.a+", "a closure"},
      {"/", "the root node"}};
  for (const auto& [query, construct] : cases) {
    try {
      twig({"//a", query});
      ADD_FAILURE() << query << " was accepted";
    } catch (const QueryError& error) {
      EXPECT_THAT(error.what(), HasSubstr(construct)) << query;
      EXPECT_EQ(error.query(), 1) << query;
    }
  }
}

TEST(Twig, EveryNodeOfAPatternWiderThanAWordIsNeeded) {
  constexpr int kBranches = 70;
  std::string query = "//r";
  for (int i = 0; i < kBranches; ++i) query += "[.//n" + std::to_string(i) + "/v]";
  for (int missing = 0; missing <= kBranches; ++missing) {
    std::string input = "<r><r>";
    for (int i = 0; i < kBranches; ++i) {
      const std::string name = "n" + std::to_string(i);
      input.append("<").append(name).append(i == missing ? "></" : "><v/></").append(name).append(">");
    }
    EXPECT_EQ(twig_count(query, input + "</r></r>"), missing == kBranches ? 2 : 0) << missing;
  }
}

TEST(Twig, EachQueryOfASetGetsTheNetworksResults) {
  const std::vector<std::string> queries = {"//a[b='1']", "count(//a[.//c])", "/r[a/a]", "//b", "//*[.='1']"};
  const auto results = [](const Query& query) {
    std::vector<std::vector<std::string>> all(query.size());
    for (const Match& match : query.select(Input::from_memory("<r><a><a><b>1</b></a><b>2<c/></b></a></r>")))
      all[match.query()].emplace_back(match.xml());
    return all;
  };
  EXPECT_THAT(results(twig(queries)), testing::Each(testing::Not(testing::IsEmpty())));
  EXPECT_EQ(results(twig(queries)), results(Query::compile(queries)));
}

TEST(Twig, ExplainShowsThePatternAndKeepsItsTextAsText) {
  const Query query = twig({"//a[b='\"&'][.//d]"});
  EXPECT_THAT(query.explain(), HasSubstr("  /\n    descendant a  (output)\n      child b\n"
                                         "        value = '\"&'\n      descendant d\n"));
  EXPECT_THAT(query.dot(), HasSubstr(R"(q4 [label="= '\"&amp;'"];)"));
  EXPECT_THAT(query.dot(), HasSubstr(R"(q2 -> q5 [color="black:invis:black"];)"));
}

}  // namespace
}  // namespace xsift
