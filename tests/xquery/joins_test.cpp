#include <gtest/gtest.h>

#include <algorithm>
#include <random>
#include <sstream>
#include <string>
#include <vector>

#include "base/cancellation.hpp"
#include "xsift/xsift.hpp"

namespace xsift {
namespace {

struct JoinRun {
  std::string output;
  std::size_t work = 0;  // the evaluator polls after each so many steps
  std::uint64_t peak = 0;
};

JoinRun run_counted(const std::string& query, const std::string& document) {
  JoinRun run;
  std::ostringstream out;
  const Cancellation counter([&] { ++run.work; });
  Printer printer(Query::compile(query), out, {});
  printer.print(Input::from_memory(document));
  printer.finish();
  run.output = out.str();
  run.peak = printer.statistics().peak_buffered;
  return run;
}

// Each # in the record is its number.
std::string numbered_records(int count, std::string_view record) {
  std::string all = "<r><header v='7'/>";
  for (int number = 0; number < count; ++number) {
    for (const char c : record) all += c == '#' ? std::to_string(number) : std::string(1, c);
  }
  return all + "</r>";
}

TEST(Joins, FourTimesTheInputIsAboutFourTimesTheWork) {
  constexpr std::string_view kRecord = "<c id='c#' n='#' kind='k'/><f ref='c#' n='#' kind='k'/>";
  for (const char* body : {
           "let $c := $f/@ref return /r/c[@id = $c]/@n",
           "/r/c[@id eq $f/@ref]/@n",
           "/r/c[@id = $f/@ref][1]/@n",
           "//c[@kind != 'x' and @id = $f/@ref]/@n",
           "$f/../c[@id = $f/@ref]/@n",
           "$f/ancestor::r/c[@n = number($f/@n)]/@id",
           "let $all := reverse(/r/c) return $all[@id = $f/@ref]/@n",
           "for $c in /r/c let $id := $c/@id where $id = $f/@ref return $c/@n",
           "for $c in /r/c where xs:integer($c/@n) eq xs:integer($f/@n) return $c/@id",
           "some $c in /r/c satisfies $c/@n > $f/@n",
           "count(/r/c[@kind = $f/@kind])",
           "count(/r/c[@n < $f/@n])",
           "let $l := for $c in /r/c where $f/@n > 2 * exactly-one($c/@n) return $c return count($l)",
           "count($f/preceding-sibling::c)",
           "count($f/following::c[@kind = 'k'])",
           "string($f/preceding-sibling::c/@n)",
           "$f/preceding-sibling::header/@v",
           "$f/preceding::header[1]/@v",
           "$f/@n div sum($f/../f/@n)",
           "/r/header[@v != $f/@ref]/@v",
           "for $r in /r return $f/@n + 1",
       }) {
    const std::string query = std::string("for $f in /r/f return ") + body;
    const JoinRun small = run_counted(query, numbered_records(150, kRecord));
    const JoinRun large = run_counted(query, numbered_records(600, kRecord));
    EXPECT_EQ(std::ranges::count(large.output, '\n'), 600) << query;
    EXPECT_LE(large.work, 5 * (small.work + 1)) << query;
  }
}

TEST(Joins, ComputesOnceWhatDoesNotDependOnTheInnerLoop) {
  for (const char* query : {"for $r in /r, $f in $r/f return $f/@n div count($r/f[@n > 1])",
                            "for $r in /r, $f in $r/f let $all := $r/f/@n return $f/@n + max($all) + 1",
                            "let $all := reverse(/r/f) for $f in $all order by $f/@n return count($all/@n)",
                            "/r/f[some $g in /r/f satisfies $g/@n = @n]/@n"}) {
    const JoinRun small = run_counted(query, numbered_records(150, "<f n='#'/>"));
    EXPECT_LE(run_counted(query, numbered_records(600, "<f n='#'/>")).work, 5 * (small.work + 1)) << query;
  }
}

// The double negation hides the comparison, so it is tried on every pair.
TEST(Joins, AnIndexFindsWhatTryingEveryPairFinds) {
  std::mt19937 random(1);
  const auto pick = [&](const std::vector<std::string>& choices) {
    return choices[random() % choices.size()];
  };
  const auto side = [&](const std::string& item, bool single) {
    std::vector<std::string> forms{"@v",
                                   "@d",
                                   "@v/number()",
                                   "@v/string()",
                                   "@n/xs:decimal(.)",
                                   "@n/(xs:decimal(.) + xs:decimal('0.00000000000000000001'))",
                                   "(if (@n > 1) then number(@n) else string(@n))"};
    if (!single) forms.insert(forms.end(), {"k", "k/number()", "(k, number(@n))", "(@n > 1)"});
    return item + "/" + pick(forms);
  };
  const std::vector<std::string> values{"1", "1.0", " 2", "2", "-0", "0", "x", "y", "", "10", "1e1"};
  std::size_t compared = 0;
  for (int round = 0; round < 300; ++round) {
    std::string document = "<r>";
    for (int i = 0; i < 9; ++i) {
      document += "<a i='" + std::to_string(i) + "' n='" + pick({"0", "1", "2", "10"}) + "' d='2020-01-0" +
                  pick({"1", "2", "3"}) + (random() % 5 == 0 ? "'>" : "' v='" + pick(values) + "'>");
      for (auto keys = random() % 3; keys > 0; --keys) document += "<k>" + pick(values) + "</k>";
      document += "</a>";
    }
    document += "</r>";
    const std::string symbol = pick({"=", "=", "<", "<=", ">", ">=", "eq", "lt", "ge"});
    const bool single = symbol[0] >= 'a';
    const bool dates = round % 8 == 0;
    const auto date = [&](const std::string& item) {
      return pick({"xs:date", "data"}) + "(" + item + "/@d)";
    };
    std::string test = dates ? date("$y") : side("$y", single);
    test += " " + symbol + " " + (dates ? date("$x") : side("$x", single));
    const std::string source = pick({"//a", "reverse(//a)"});
    const std::string start = "for $x in //a let $m := for $y in " + source + " where ";
    const auto answer = [&](const std::string& where) {
      return run_counted(start + where + " return $y return string-join((count($m), $m ! @i), ' ')", document)
          .output;
    };
    std::string expected;
    try {
      expected = answer("not(not(" + test + "))");
    } catch (const InputError&) {
      continue;  // `eq` refuses a word against a number
    }
    ++compared;
    ASSERT_EQ(answer(test), expected) << test << " on " << document;
  }
  EXPECT_GT(compared, 220);
}

TEST(Joins, AConditionStillGuardsTheKeyAfterIt) {
  const std::string document = "<r><a v='1'/><a v='x'/><a v='2'/><a v='2'/><a v='3'/></r>";
  const std::string loop = "for $n in 1 to 3 return count(for $a in //a where ";
  EXPECT_EQ(run_counted(loop + "$a/@v != 'x' and xs:integer($a/@v) = $n return $a)", document).output,
            "1\n2\n1\n");
  EXPECT_THROW(run_counted(loop + "xs:integer($a/@v) = $n return $a)", document), InputError);
}

TEST(Projection, CountsUnderSixtyBytesForANode) {
  const auto peak = [](int count) {
    return run_counted("for $r in /r return count(reverse($r/a-long-element-name/@n))",
                       numbered_records(count, "<a-long-element-name n='value #'/>"))
        .peak;
  };
  const std::uint64_t for_each_node = (peak(2000) - peak(1000)) / 2000;
  EXPECT_LT(for_each_node, 60);
  EXPECT_GT(for_each_node, 50);
}

TEST(Projection, HoldsNoMoreAfterEverNewNames) {
  const auto run = [](int count) {
    return run_counted("for $a in /r/a return name($a/*[last() - 1])",
                       numbered_records(count, "<a><n# xmlns='u#'/><b/></a>"));
  };
  const JoinRun longer = run(9000);
  EXPECT_LE(longer.peak, run(1500).peak + 64);
  EXPECT_TRUE(longer.output.ends_with("n8998\nn8999\n"));
}

}  // namespace
}  // namespace xsift
