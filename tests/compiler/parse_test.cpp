#include "compiler/syntax/parse.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <string>
#include <vector>
#include <xsift/error.hpp>

#include "tests/compiler/shown_tree.hpp"

namespace xsift::compiler::shown {
namespace {

TEST(Parse, ReadsLocationPaths) {
  expect_trees({
      {"/", "root"},
      {"a", "a"},
      {" / a / b ", "(path root a b)"},
      {"//a[b][1]//@c", "(path root dos::node() a[b][#1] dos::node() @c)"},
      {"./../*", "(path self::node() parent::node() *)"},
      {"child :: a/descendant::b/descendant-or-self::c/self::d", "(path a desc::b dos::c self::d)"},
      {"attribute::a/namespace::b/following-sibling::c/following::d", "(path @a ns::b fs::c foll::d)"},
      {"parent::a/ancestor::b/ancestor-or-self::c", "(path parent::a anc::b aos::c)"},
      {"preceding-sibling::a/preceding::b", "(path ps::a prec::b)"},
      {"p:a/p:*/*:a/@ *:b/self::p:a", "(path {p}a {p}* {*}a @{*}b self::{p}a)"},
      {"node()/text ( )/comment()/@node()", "(path node() text() comment() @node())"},
      {"processing-instruction()/processing-instruction( 'x' )", "(path pi() pi()=x)"},
      {"processing-instruction('')", "pi()="},
      {"text/node/child/a.b-c/größe/漢字", "(path text node child a.b-c größe 漢字)"},
  });
}

TEST(Parse, TellsFiltersFromSteps) {
  expect_trees({
      {"(a)", "a"},
      {"(a)[1]", "(filter a #1)"},
      {"(a[1])[2][3]", "(filter a[#1] #2 #3)"},
      {"((a)[1])[2]", "(filter (filter a #1) #2)"},
      {"(a/b)[1]/c", "(path (filter (path a b) #1) c)"},
      {"/a/(b|c)[d]/e", "(path root a (filter (| b c) d) e)"},
      {"id('x')[1]//a", "(path (filter (id() 'x') #1) dos::node() a)"},
      {"$p:v[1]/a", "(path (filter $p:v #1) a)"},
  });
}

TEST(Parse, BindsOperatorsByPrecedenceAndFromTheLeft) {
  expect_trees({
      {"a or b and c and d or e", "(or a (and b c d) e)"},
      {"(a or b) or c", "(or (or a b) c)"},
      {"a = b != c < d", "(!= (= a b) (< c d))"},
      {"a<=b>=c>d", "(> (>= (<= a b) c) d)"},
      {"1 + 2 * 3 div 4 mod 5 - 6", "(calc+- #1 (calc*/% #2 #3 #4 #5) #6)"},
      {"1 * 2 + 3", "(calc+ (calc* #1 #2) #3)"},
      {"1 - (2 - 3)", "(calc- #1 (calc- #2 #3))"},
      {"--a|b * -2", "(calc* (neg (neg (| a b))) (neg #2))"},
      {"a | b intersect c except d | e", "(| a (except (& b c) d) e)"},
      {"a is b|c and d", "(and (is a (| b c)) d)"},
      {"1 + a[b or c] * f(d or e, 2)", "(calc+ #1 (calc* a[(or b c)] (f() (or d e) #2)))"},
      {"/ | / = true ( )", "(= (| root root) (true()))"},
  });
}

TEST(Parse, TellsOperatorsFromNamesByWhatComesBefore) {
  expect_trees({
      {"div div div", "(calc/ div div)"},
      {"***", "(calc* * *)"},
      {"or or and and is", "(or or (and and is))"},
      {"a-b - c -1", "(calc-- a-b c #1)"},
      {"1div 2", "(calc/ #1 #2)"},
      {"a and(b)", "(and a b)"},
      {".5+1.+.", "(calc++ #0.5 #1 self::node())"},
      {R"(concat("it's ", ' "x" '))", R"((concat() 'it's ' ' "x" '))"},
  });
}

TEST(Parse, ReadsRegularPathExpressions) {
  expect_trees({
      {"root.a[b].c", "(path root a[b] c)"},
      {"root._._a.p:b.@_", "(path root * _a {p}b @*)"},
      {"root.a*.b+.c?", "(path root (? (+ a)) (+ b) (? c))"},
      {"root.*.⋆.a⋆", "(path root (? (+ *)) (? (+ *)) (? (+ a)))"},
      {"root. (a.b)* . (c | d & e)", "(path root (? (+ (path a b))) (| c (& d e)))"},
      {"root.a[b]+.a+[b][c]._[b]", "(path root (+ a[b]) (filter (+ a) b c) *[b])"},
      {"root.*[a].(a)[b]", "(path root (filter (? (+ *)) a) (filter a b))"},
      {R"(root."a.b"."_"."and"["c"="d"])", "(path root a.b _ and[(= c 'd')])"},
      {"root.a[b.@id!='x'][c>=-1.5]", "(path root a[(!= (path b @id) 'x')][(>= c (neg #1.5))])"},
      {"root.a[(b or c) and not(d) or not]", "(path root a[(or (and (or b c) (not() d)) not)])"},
      {"root.a[(b|c).d[e]=1]", "(path root a[(= (path (| b c) d[e]) #1)])"},
      {"root.a | root.b & root.root", "(| (path root a) (& (path root b) (path root root)))"},
  });
}

TEST(Parse, GuessesTheSyntaxUnlessTold) {
  EXPECT_TRUE(is_rpeq(" root.a"));
  EXPECT_FALSE(is_rpeq("root/a"));
  EXPECT_FALSE(is_rpeq(""));
  EXPECT_EQ(outcome("root.a", Syntax::xpath), "root.a");
  EXPECT_EQ(outcome("root", Syntax::rpeq), "root");
  EXPECT_EQ(outcome("//a", Syntax::rpeq), "0: expected 'root', found '/'");
}

TEST(Parse, ReadsNumbersExactly) {
  EXPECT_EQ(parse("0.1").number, 0.1);
  EXPECT_EQ(parse("9007199254740993").number, 9007199254740992.0);
  EXPECT_EQ(parse("9007199254740993.000000000000000000001").number, 9007199254740994.0);
  EXPECT_TRUE(std::isinf(parse(repeat("9", 400)).number));
  EXPECT_EQ(parse("." + repeat("0", 400) + "1").number, 0.0);
}

TEST(Parse, SpansCoverTheTextOfEachNode) {
  for (const auto& [query, expected] : Cases{
           {" /a[ b ] / @c ", "</a[ b ] / @c></><a[ b ]><b><@c>"},
           {"a[(b) or (c) ]", "<a[(b) or (c) ]><(b) or (c)><b><c>"},
           {"(a)[ (b) ]", "<(a)[ (b) ]><a><(b)>"},
           {"- f( 'x ' ) + 1", "<- f( 'x ' ) + 1><- f( 'x ' )><f( 'x ' )><'x '><1>"},
           {"root.(a)+[b='x'] ", "<root.(a)+[b='x']><root><(a)+[b='x']><(a)+><a><b='x'><b><'x'>"},
       }) {
    EXPECT_EQ(spans(parse(query), query), expected);
  }
}

TEST(Parse, SaysWhatIsWrongAndWhere) {
  for (const auto& [query, start] : Cases{
           {"", "0: expected an expression, found the end of the query"},
           {"//", "2: expected a step"},
           {"/a/", "3: expected a step"},
           {"a[b", "3: expected an operator or ']', found the end of the query"},
           {"a[]", "2: expected an expression, found ']'"},
           {"(a]", "2: expected an operator or ')', found ']'"},
           {"f(a,)", "4: expected an expression, found ')'"},
           {"a order", "2: expected an operator or the end of the query, found 'order'"},
           {"a == 1", "3: expected an expression, found '='"},
           {"a | -b", "4: expected a path, found '-'"},
           {"1e+", "1: expected an operator or the end of the query, found 'e'"},
           {"a['x]", "2: expected a closing '"},
           {"a[b=“x”]", "4: expected an expression, found '“' (U+201C)"},
           {"a\x1b", "1: expected an operator or the end of the query, found U+001B"},
           {"sibling::a", "0: expected an axis"},
           {"@", "1: expected a name"},
           {"p:", "2: expected a name or '*' after the prefix"},
           {"$ 1", "1: expected a variable's name"},
           {"text('x')", "5: expected ')', found a string"},
           {"a/@count(b)", "3: expected a step, found a function call"},
           {"'\xff'", "1: found a byte that is not valid UTF-8"},
           {"a\xc0\xaf", "1: found a byte that is not valid UTF-8"},
           {"a\xed\xa0\x80", "1: found a byte that is not valid UTF-8"},
           {"a\xe2\x8b", "1: found a byte that is not valid UTF-8"},
           {"root.", "5: expected a step"},
           {"root.a/b", "6: expected an operator or the end of the query, found '/'"},
           {"root.a | b", "9: expected 'root', found 'b'"},
           {"root.a[b=c]", "9: expected a quoted string or a number, found 'c'"},
           {"root.(a or b)", "6: expected a path, found a condition"},
           {"root.a[(b=1).c]", "8: expected a path, found a condition"},
           {"root.a[b=1|c]", "9: expected a path, found a constant"},
           {"root.a[@b.c]", "9: an attribute has no children"},
           {"root.\"*\"", "5: expected an XML name"},
       }) {
    EXPECT_THAT(outcome(query), testing::StartsWith(std::string(start))) << query;
  }
}

TEST(Parse, AllowsTwoHundredLevelsOfAnyKindAndNoMore) {
  for (const auto& [head, open, middle, close] : std::vector<std::array<std::string_view, 4>>{
           {"", "(", "a", ")"},
           {"", "a[", "b=1", "]"},
           {"", "not(", "a", ")"},
           {"", "-", "1", ""},
           {"", "", "1=1", "=1"},
           {"", "", "a is a", " is a"},
           {"", "", "a except a", " intersect a"},
           {"", "a or a and a = a < a + a * a | a except a/a[", "a", "]"},
           {"root.", "(", "a", ")"},
           {"root.", "a[", "a", "]"},
           {"root.", "", "a+", "*"},
           {"root.a&root.a", "", "", "&root.a"},
       }) {
    for (const std::size_t levels : {200U, 201U, 20000U}) {
      const std::string query =
          std::string(head) + repeat(open, levels) + std::string(middle) + repeat(close, levels);
      EXPECT_EQ(outcome(query).ends_with("nested more than 200 levels deep"), levels > 200)
          << head << open << middle << close << levels;
    }
  }
  EXPECT_THROW(parse(repeat("(", 150) + "1" + repeat("=1=1)", 150)), QueryError);
}

TEST(Parse, KeepsLongChainsFlatUpToOneMebibyte) {
  for (const std::string_view link : {"/a", "|a", " or a", " and a", "+a", "[a]"}) {
    EXPECT_GE(parse("a" + repeat(link, 1000)).args.size(), 1000U) << link;
  }
  const std::string longest(std::size_t{1} << 20U, 'a');
  EXPECT_EQ(parse(longest).test.local.size(), longest.size());
  EXPECT_THAT(outcome(longest + "a"), testing::HasSubstr("1 MiB"));
}

}  // namespace
}  // namespace xsift::compiler::shown
