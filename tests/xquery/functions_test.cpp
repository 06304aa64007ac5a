// What the comparison with Saxon cannot show: XPath 1.0's rules, messages, limits and the cost of a call.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <sstream>
#include <string>
#include <utility>

#include "xsift/xsift.hpp"

namespace xsift {
namespace {

using CallCases = std::initializer_list<std::pair<const char*, const char*>>;

constexpr std::string_view kCallInput =
    "<r><a n='9007199254740993' d='2020-02-29'>0.1</a><a n='7' d='2021-01-01'>0.2</a><w>word</w></r>";

// Each result ends with '|'.
std::string answer_to(const std::string& query, std::string_view document = kCallInput,
                      const Options& options = {}) {
  std::ostringstream out;
  PrintOptions print;
  print.terminator = '|';
  Printer printer(Query::compile(query, options), out, print);
  printer.print(Input::from_memory(document));
  printer.finish();
  return out.str();
}

void expect_call_answers(CallCases cases) {
  for (const auto& [query, expected] : cases) EXPECT_EQ(answer_to(query), expected) << query;
}

void expect_call_failures(CallCases cases) {
  for (const auto& one : cases) {
    EXPECT_THAT([&] { answer_to(one.first); },
                testing::ThrowsMessage<InputError>(testing::HasSubstr(one.second)))
        << one.first;
  }
}

TEST(Functions, KeepAllTheDigitsOfANumberInTheQueryThatMeetsAnExactOne) {
  expect_call_answers({{"xs:integer(9007199254740993)", "9007199254740993|"},
                       {"xs:integer(-9007199254740993)", "-9007199254740993|"},
                       {"//a/(xs:integer(@n) = 9007199254740993)", "true|false|"},
                       {"//a/(9007199254740992 lt xs:integer(@n))", "true|false|"},
                       {"//a/xs:integer(@n) = 9007199254740992", "false|"},
                       {"0.1 + 0.2 + xs:decimal(1)", "1.3|"},
                       {"xs:decimal(1) div 3", "0.333333333333333333|"},
                       {"sum(//a/xs:decimal(.))", "0.3|"},
                       {"xs:decimal(0.1) + //a[2]", "0.30000000000000004|"},
                       {"xs:decimal(0.1) + 2e-1", "0.30000000000000004|"}});
}

TEST(Functions, FollowXPathOneWhereItHasARule) {
  expect_call_answers(
      {{"xs:decimal(1) + //none", "NaN|"},
       {"xs:decimal(1) + //a/xs:decimal(.)", "1.1|"},
       {"xs:decimal(1) + '2'", "3|"},
       {"math:sqrt(//none)", "NaN|"},
       {"xs:double('1e21'), xs:double('-INF'), xs:double('-0')", "1000000000000000000000|-Infinity|0|"},
       {"year-from-date(//@d)", "2020|"},
       {"xs:integer(2) = true()", "true|"}});
}

TEST(Functions, ReadANodeAsTheTypeThatItIsComparedWith) {
  expect_call_answers({{"//a/(@n eq 7)", "false|true|"},
                       {"//a/(@n eq '7')", "false|true|"},
                       {"//a/(@d lt xs:date('2020-03-01'))", "true|false|"},
                       {"//w eq 1, //none eq 1", "false|"},
                       {"data(//w) instance of xs:untypedAtomic", "true|"}});
}

TEST(Functions, GiveTheStandardsAnswerWhereSaxonHasAFault) {
  expect_call_answers(
      {{"round-half-to-even(xs:integer('-980094370726449490261599'), -2)", "-980094370726449490261600|"},
       {"round-half-to-even(xs:double('1.05'), 1), round(xs:double('35.425'), 2)", "1.1|35.42|"},
       {"xs:dayTimeDuration('PT91.25S') * 4", "PT6M5S|"},
       {"resolve-uri('?y', 'http://a/b/c')", "http://a/b/c?y|"},
       {"format-number(0, '00.0e00')", "00.0e00|"},
       {"parse-ietf-date('6 Jun 2019 7:29:07.25 ')", "2019-06-06T07:29:07.25Z|"},
       {"'-' castable as xs:dayTimeDuration", "false|"}});
}

TEST(Functions, SortNodesAndNotTheirValues) {
  EXPECT_EQ(answer_to("sort(/r/a)", "<r><a>y</a><a>x</a></r>"), "<a>x</a>|<a>y</a>|");
}

TEST(Functions, WriteEnglish) {
  expect_call_answers(
      {{"(0, 21, 112, 3000005) ! format-integer(., 'w')",
        "zero|twenty-one|one hundred and twelve|three million and five|"},
       {"(12, 20, 101) ! format-integer(., 'Ww;o')", "Twelfth|Twentieth|One Hundred and First|"},
       {"format-dateTime('2020-01-02T13:04:05.678', '[h] [PN] [f01] [f]')", "1 PM 67 678|"},
       {"format-date(//@d, '[MNn]', 'de', (), ())", "[Language: en]February|"}});
}

TEST(Functions, ReadAStringAsADocumentThatNeedsNoDtd) {
  expect_call_answers(
      {{R"(parse-xml('<!DOCTYPE a [<!ENTITY e "<b>x</b>">]><a>&e;</a>')/a)", "<a><b>x</b></a>|"},
       {R"(string(parse-xml('<?xml version="1.0" encoding="iso-8859-1"?><a>é</a>')))", "é|"},
       {"parse-xml-fragment(//w)", "word|"},
       {"count(//a/parse-xml('<b/>')/b)", "2|"}});
  expect_call_failures({{"parse-xml(//w)", "parse-xml() cannot read 'word'"},
                        {"parse-xml-fragment('</fragment><fragment>')", "an end tag for nothing"}});
}

TEST(Functions, FailWithTheValueAndTheCause) {
  expect_call_failures({{"xs:date(//w)", "'word' cannot be cast to xs:date"},
                        {"xs:decimal(//a)", "expected xs:decimal, but found 2 items"},
                        {"//w treat as attribute()", "but found the element <w>"},
                        {"xs:integer(//a[2]/@n) div 0", "the xs:integer '7' cannot be divided by zero"},
                        {"xs:date(//a[1]/@d) + 1", "the xs:date '2020-02-29' + the xs:integer '1'"},
                        {"xs:date(//a[1]/@d) = 1", "cannot be compared with"},
                        {"string(//w) eq 1", "the xs:string 'word' cannot be compared with"},
                        {"//a eq 1", "takes one item, but was given 2"},
                        {"1 to //a[1]", "'to' takes integers, not the xs:string '0.1'"},
                        {"exactly-one(//a)", "exactly-one() was given 2 items"},
                        {"format-date(//@d, '[H]')", "format-date() cannot write [H]"},
                        {"//w/error((), concat('no ', .))", "no word"}});
}

TEST(Functions, RefuseAResultThatIsOutOfRange) {
  expect_call_failures(
      {{"declare function local:f($n) { local:f($n * $n) }; local:f(xs:integer(2))", "more than 1000 digits"},
       {"xs:date('32767-12-31') + xs:dayTimeDuration('P1D')", "out of range"},
       {"xs:dateTime('2020-01-01T00:00:00') + xs:dayTimeDuration('P106751991D')", "out of range"},
       {"xs:dayTimeDuration('P106751991D') * 2", "out of range"},
       {"xs:dayTimeDuration('P106751991DT5H')", "cannot be cast"},
       {"count(1 to 1e300)", "'to' takes integers up to"}});
}

TEST(Functions, HoldNoItemsForARangeOrAPartOfOne) {
  Options small;
  small.max_buffer = 1U << 16U;
  EXPECT_EQ(answer_to("count(tail(reverse(1 to 1000000000000)))", kCallInput, small), "999999999999|");
  EXPECT_EQ(answer_to("subsequence(reverse(1 to 1000000000000), 3, 2)", kCallInput, small),
            "999999999998|999999999997|");
  EXPECT_EQ(answer_to("sum(1 to 100000)", kCallInput, small), "5000050000|");
  EXPECT_THROW(answer_to("string-join(1 to 1000000000000)", kCallInput, small), LimitError);
}

TEST(Functions, NumberTheSiblingsOfAWideElementInOnePass) {
  std::string wide = "<r>";
  for (int i = 0; i < 5000; ++i) wide += "<a/><b/>";
  EXPECT_EQ(answer_to("(/r/*/path())[position() > last() - 2]", wide + "</r>"),
            "/Q{}r[1]/Q{}a[5000]|/Q{}r[1]/Q{}b[5000]|");
}

TEST(Functions, GiveOneTimeThroughoutARun) {
  std::ostringstream out;
  Printer printer(Query::compile("//a/current-dateTime()"), out);
  for (int input = 0; input < 3; ++input) printer.print(Input::from_memory(kCallInput));
  printer.finish();
  const std::string first = out.str().substr(0, out.str().find('\n') + 1);
  EXPECT_EQ(out.str(), first + first + first + first + first + first);
  EXPECT_EQ(answer_to("current-date() = xs:date(current-dateTime()), year-from-date(current-date()) > 2023"),
            "true|true|");
}

}  // namespace
}  // namespace xsift
