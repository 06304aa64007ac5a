// The picture of a network, as Graphviz itself understands it.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <xsift/xsift.hpp>

#include "tests/support/shared.hpp"
#include "tests/support/shell.hpp"

namespace xsift::test {
namespace {

using testing::HasSubstr;
using testing::IsEmpty;
using testing::IsSupersetOf;
using testing::UnorderedElementsAre;
using Lines = std::vector<std::string>;

// What a command prints for the graph. A warning is a failure.
Lines through_graphviz(const Query& query, const std::string& command) {
  const ScratchFolder folder;
  folder.write("graph", query.dot());
  Shell shell(folder, "set -o pipefail; <graph " + command);
  const Outcome outcome = shell.wait();
  EXPECT_EQ(outcome.status, 0);
  EXPECT_EQ(outcome.err, "");
  Lines lines;
  std::istringstream out(outcome.out);
  for (std::string line; std::getline(out, line);) lines.push_back(line);
  return lines;
}

Lines graph_facts(const Query& query, const std::string& program) {
  return through_graphviz(query, "gvpr -q '" + program + "'");
}

// Each text of the picture, as the drawing operations have it once all escapes are read.
Lines drawn_texts(const Query& query) {
  return through_graphviz(query,
                          R"sh(dot -Tjson | sed -n 's/^ *"text": "\(.*\)"$/\1/p' | sed 's/\\\(.\)/\1/g')sh");
}

Lines edges_where(const Query& query, const std::string& condition) {
  return graph_facts(query, "E[" + condition + R"(]{print(tail.label, " ", head.label)})");
}

Lines marked_as_shared(const Query& query) {
  return graph_facts(query, "N[peripheries==\"2\"]{print(label)}");
}

TEST(Dot, HasTheLabelsOfThePaper) {
  EXPECT_THAT(drawn_texts(Query::compile("root.a[b].c")),
              UnorderedElementsAre("IN", "CH(a)", "VC([b])", "SP", "[b]", "CH(b)", "VF([b])", "VD", "JO",
                                   "CH(c)", "OU", "fused"));
}

TEST(Dot, DrawsTheMainPathOnOneLine) {
  const std::string level_with_input =
      R"(dot -Tplain | awk '$1 == "node" { if ($7 == "IN") y = $4; if ($4 == y) print $7 }' | tr -d '"')";
  EXPECT_EQ(through_graphviz(Query::compile("root.a[b].c"), level_with_input),
            (Lines{"IN", "CH(a)", "VC([b])", "SP", "JO", "CH(c)", "OU"}));
}

TEST(Dot, DrawsABranchBetweenItsSplitAndItsJoin) {
  const std::string left_to_right = R"(dot -Tplain | grep ^node | sort -nk3 | cut -d' ' -f7 | tr -d '"')";
  EXPECT_EQ(through_graphviz(Query::compile("root.a[b].c"), left_to_right),
            (Lines{"IN", "CH(a)", "VC([b])", "SP", "CH(b)", "VF([b])", "VD", "JO", "CH(c)", "OU"}));
}

TEST(Dot, TellsKindsApartByShape) {
  EXPECT_THAT(graph_facts(Query::compile("/a[count(b) > 1]"), R"(N{print(label, " ", shape)})"),
              IsSupersetOf({"CH(a) box", "CO(count(b) > 1) hexagon", "AC(count(b)) trapezium"}));
}

TEST(Dot, KeepsLiteralsAsText) {
  for (const std::string literal : {R"("]; x -> y [label=")", R"(\N\G\n\l\)", "&lt;&#65;&", "<b>{水|}</b>"}) {
    const std::string query = "/a[b = '" + literal + "']";
    EXPECT_THAT(drawn_texts(Query::compile({query, "/z"})),
                IsSupersetOf({"VC([b = '" + literal + "'])", "[b = '" + literal + "']", "1: " + query}));
  }
}

TEST(Dot, CutsAHugeLiteralBetweenCharacters) {
  std::string literal = "\n\x01";
  for (int i = 0; i < 20000; ++i) literal += "水";
  EXPECT_THAT(drawn_texts(Query::compile("/a[b = '" + literal + "']")), testing::Contains(HasSubstr("水…")));
}

TEST(Dot, NestsTheClustersOfNestedQualifiers) {
  const std::string members = R"(BEG_G {
    graph_t outer, inner; node_t n;
    for (outer = fstsubg($G); outer; outer = nxtsubg(outer)) {
      print(outer.label, " has ", nNodes(outer));
      for (inner = fstsubg(outer); inner; inner = nxtsubg(inner))
        for (n = fstnode(inner); n; n = nxtnode_sg(inner, n)) print(outer.label, " ", inner.label, " ", n.label);
    }
  })";
  EXPECT_THAT(graph_facts(Query::compile("root.a[b]"), members),
              UnorderedElementsAre("fused has 7", "fused [b] CH(b)", "fused [b] VF([b])", "fused [b] VD"));
  // Nothing after a closure is fused.
  EXPECT_THAT(graph_facts(Query::compile("root.a+[b[c].d].e[f]"), members),
              UnorderedElementsAre("[b[c].d] has 10", "[b[c].d] [c] CH(c)", "[b[c].d] [c] VF([c])",
                                   "[b[c].d] [c] VD", "[f] has 3"));
}

TEST(Dot, DashesWhatIsNotAForwardActivation) {
  const std::string dashed = R"(style=="dashed")";
  EXPECT_EQ(edges_where(Query::compile("root.a[b].c"), dashed), Lines{"VD JO"});
  EXPECT_EQ(edges_where(Query::compile("root.(a.b)+"), dashed), Lines{"SP JO"});
  EXPECT_EQ(edges_where(Query::compile("count(/a)"), dashed), Lines{"AC(count(/a)) CO(count(/a))"});
}

TEST(Dot, LabelsSideTapesAndLookUps) {
  EXPECT_EQ(edges_where(Query::compile("//b/parent::a"), R"(label=="side")"), Lines{"DE(b) IS"});
  EXPECT_THAT(drawn_texts(Query::compile({R"(//a[@k = 'x"']/b)", "//a[@k = 'y']/c"})),
              IsSupersetOf({"IX(@k)", R"('x"')", "'y'"}));
}

TEST(Dot, MarksWhatServesSeveralQueries) {
  const Query set = Query::compile({"/a[b]/c", "/a[b]/d", "count(/e)"});
  EXPECT_THAT(marked_as_shared(set), UnorderedElementsAre("IN", "SP", "CH(a)", "VC([b])", "SP", "CH(b)",
                                                          "VF([b])", "VD", "JO", "SP"));
  EXPECT_THAT(drawn_texts(set), IsSupersetOf({"1: /a[b]/c", "2: /a[b]/d", "3: count(/e)"}));
  EXPECT_THAT(marked_as_shared(Query::compile("/a/b | /a/c")), IsEmpty());
}

TEST(Dot, MarksAnOutputThatAFamilyOfQueriesShares) {
  Lines queries;
  for (int i = 1; i <= 9; ++i) queries.push_back("//p[q = " + std::to_string(i) + "]/r");
  const Query family = Query::compile(queries);
  EXPECT_THAT(marked_as_shared(family), IsSupersetOf({"CH(q)", "AC(look-up)", "OU"}));
  EXPECT_THAT(drawn_texts(family), testing::Contains("1: //p[q = 1]/r, and 8 like it"));
}

TEST(Dot, IsAcceptedForEveryXPathMarkQuery) {
  const std::filesystem::path shared = shared_folder();
  if (!exists(shared)) GTEST_SKIP() << "XPathMark is not in " << shared;
  std::istringstream lines(read_file(shared / "suites/xpathmark.tsv"));
  Lines queries;
  for (std::string name, query; std::getline(lines, name, '\t') && std::getline(lines, query);) {
    SCOPED_TRACE(name);
    EXPECT_THAT(drawn_texts(Query::compile(query)), testing::Contains("IN"));
    queries.push_back(query);
  }
  EXPECT_EQ(queries.size(), 34U);
  EXPECT_THAT(drawn_texts(Query::compile(queries)), testing::Contains("IN"));
}

}  // namespace
}  // namespace xsift::test
