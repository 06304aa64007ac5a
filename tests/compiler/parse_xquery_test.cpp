// The syntax that XPath 3.1 and XQuery 3.1 add to XPath 1.0.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <string>

#include "compiler/syntax/parse.hpp"
#include "tests/compiler/shown_tree.hpp"

namespace xsift::compiler::shown {
namespace {

void expect_errors(const Cases& cases) {
  for (const auto& [query, start] : cases) {
    EXPECT_THAT(outcome(query), testing::StartsWith(std::string(start))) << query;
  }
}

TEST(ParseXQuery, TakesAnyExpressionAsAStep) {
  expect_trees({
      {"//a/name()", "(path root dos::node() a (name()))"},
      {"a/$b[1]/'c'/2/<d/>", "(path a (filter $b #1) 'c' #2 (element 'd'))"},
      {".[a]/..[b][c]", "(path self::node()[a] parent::node()[b][c])"},
      {"(a, b)[1, 2], c", "(seq (filter (seq a b) (seq #1 #2)) c)"},
      {"element()/element(*)/element(p:a)", "(path element()* element()* element(){p}a)"},
      {"attribute(a)/child::attribute()/@attribute()", "(path @attribute()a attribute()* @attribute()*)"},
      {"self::document-node()/namespace-node()", "(path self::document() ns::namespace())"},
      {"processing-instruction( a )", "pi()=a"},
      {"Q{ u }a/@Q{}*/element(Q{u}b)", "(path Q{u}a @Q{}* element()Q{u}b)"},
      {"Q{u}f($Q{u}v)", "(Q{u}f() $Q{u}v)"},
  });
}

TEST(ParseXQuery, BindsTheNewOperators) {
  expect_trees({
      {"a || b || 1 to 2 + 3 eq c", "(#eq() (#concat() a b (#to() #1 (calc+ #2 #3))) c)"},
      {"1 * 2 idiv 3 * 4 * 5", "(calc** (#idiv() (calc* #1 #2) #3) #4 #5)"},
      {"a union b | c", "(| a b c)"},
      {"-a ! b/c ! d != e", "(!= (neg (! a (path b c) d)) e)"},
      {"+-1 + +2", "(calc+ (#plus() (neg #1)) (#plus() #2))"},
      {"a << b and a>>b", "(and (#precedes() a b) (#follows() a b))"},
      {"1 + -a!b => f(2) => g()", "(calc+ #1 (g() (f() (neg (! a b)) #2)))"},
      {"a | b treat as node()+", "(| a (treat:node()+ b))"},
      {"-1 cast as xs:date? castable as t instance of (item())*",
       "(instance:item* (castable:t (cast:{xs}date? (neg #1))))"},
      {"a instance of empty-sequence() or b", "(or (instance:nothing a) b)"},
      {"a cast as t * 2", "(calc* (cast:t a) #2)"},
  });
}

TEST(ParseXQuery, ReservesNoName) {
  expect_trees({
      {"//to[eq]", "(path root dos::node() to[eq])"},
      {"to to to", "(#to() to to)"},
      {"union union union", "(| union union)"},
      {"element/text/declare/map/some/switch/try", "(path element text declare map some switch try)"},
      {"declare or xquery and import * validate", "(or declare (and xquery (calc* import validate)))"},
      {"element div attribute", "(calc/ element attribute)"},
      {"for $x in count return group", "(flwr (for $x count) group)"},
      {"for $x in at order by empty return instance", "(flwr (for $x at) (asc empty) instance)"},
      {"a AND b OR c", "(or (and a b) c)"},
      {"a<<b/>", "(< a (element 'b'))"},
      {"a<<b k='1'>2</b>", "(< a (element 'b' (attribute 'k' '1') '2'))"},
      {"/<a>b", "(> (< root a) b)"},
  });
}

TEST(ParseXQuery, ReadsCommentsExponentsAndDoubledQuotes) {
  expect_trees({
      {"(:a(:b:)':)f(::)((::)$(::)x(::))(::)[(::)1](::)", "(filter (f() $x) #1)"},
      {"child(::)::(::)text(::)((::))", "text()"},
      {"'(:', <a b='(:'>(::)</a>", "(seq '(:' (element 'a' (attribute 'b' '(:') '(::)'))"},
      {"1e3, .5E-1, 2.e+1, 1eq 1", "(seq #1000 #0.05 #20 (#eq() #1 #1))"},
      {R"('it''s""', """")", R"((seq 'it's""' '"'))"},
      {"<a b='''x'''/>", "(element 'a' (attribute 'b' ''x''))"},
  });
  EXPECT_EQ(parse("01.50 ").text, "01.50");
  EXPECT_TRUE(std::isinf(parse("1e999").number));
  const std::string query = "a (:x:) (:y:) ! f(1) (:z:) => g() (::)";
  EXPECT_EQ(spans(parse(query), query),
            "<a (:x:) (:y:) ! f(1) (:z:) => g()><a (:x:) (:y:) ! f(1)><a><f(1)><1>");
}

TEST(ParseXQuery, ReadsClausesInAnyOrder) {
  expect_trees({
      {"for $a as t? allowing empty at $i in b, $c in d return 1", "(flwr (for^ $a:t? b $i) (for $c d) #1)"},
      {"let $a as t:=1 count $n where 2 group by $a, $b := 3 return 4",
       "(flwr (let $a:t #1) (count $n) (where #2) (group $a) (group, $b #3) #4)"},
      {"for $a in b stable order by c descending empty greatest, d empty least order by e let $f := 1 return "
       "2",
       "(flwr (for $a b) (desc^ c) (asc, d) (asc e) (let $f #1) #2)"},
      {"some $a in b, $c as t in d satisfies every $e in f satisfies g",
       "(some (for $a b) (for $c:t d) (every (for $e f) g))"},
      {"switch (a) case 1 case 2 return b case 3 return c default return d",
       "(switch a (case #1 #2 b) (case #3 c) d)"},
      {"typeswitch (a) case $v as t | text() return b case u return c default $w return d",
       "(typeswitch a (case=v:t:text() b) (case:u c) (case=w d))"},
  });
}

TEST(ParseXQuery, ReadsConstructors) {
  expect_trees({
      {"element p:a {1, 2}", "(new element() 'p:a' (seq #1 #2))"},
      {"element Q{1}", "(new element() 'Q' #1)"},
      {"attribute {a} {}", "(new attribute() a (seq))"},
      {"text {1}, comment {2}, document {3}",
       "(seq (new text() '' #1) (new comment() '' #2) (new document() '' #3))"},
      {"processing-instruction a {1}[2]", "(filter (new pi() 'a' #1) #2)"},
      {"<!--a\r\n-->, <?b  c ?>, <?d?>",
       "(seq (new comment() '' 'a\n') (new pi() 'b' 'c ') (new pi() 'd' ''))"},
      {"<a xmlns='u'> <!--c--> <![CDATA[<&{]]> </a>",
       "(element 'a' (attribute 'xmlns' 'u') (new comment() '' 'c') ' <&{ ')"},
      {"unordered {a}[1], ordered {}", "(seq (filter a #1) (seq))"},
  });
}

TEST(ParseXQuery, ReadsTheProlog) {
  expect_trees({
      {"xquery version '3.1' encoding 'UTF-8'; declare ordering ordered; declare option a:b 'c'; 1", "#1"},
      {"declare namespace p = 'u'; declare default element namespace 'v'; 1, 2",
       "(module (namespace=p 'u') (namespace 'v') (seq #1 #2))"},
      {"declare variable $a as t external; declare %private %a:b(1) variable $b := 1; 2",
       "(module (variable^ $a:t) (variable $b #1) #2)"},
      {"declare function local:f($a as t*, $b) as u {1}; declare function g() {}; 2",
       "(module (function=local:f:u $a:t* $b #1) (function=g (seq)) #2)"},
      {"declare boundary-space preserve; <a> {1} </a>", "(element 'a' ' ' #1 ' ')"},
      {"declare default order empty greatest; for $a in b order by c, d empty least return 1",
       "(flwr (for $a b) (asc^ c) (asc, d) #1)"},
      {"xquery version '1.0'; '&lt;&#65;'", "'<A'"},
      {"'&lt;&'", "'&lt;&'"},
  });
}

TEST(ParseXQuery, RefusesWhatItLeavesOutByName) {
  expect_errors({
      {"map { 'a': 1 }", "0: maps are not supported"},
      {"a/array {1}", "2: arrays"},
      {"[1]", "0: expected an expression, found '['; arrays"},
      {"$a?b", "2: lookups"},
      {"f#1", "1: function items"},
      {"f(?, 1)", "2: function items"},
      {"$f(1)", "2: calls of function items"},
      {"1 => $f()", "5: function items"},
      {"function($a) {1}", "0: inline functions"},
      {"1 instance of map(*)", "14: maps"},
      {"for tumbling window $w in a", "0: window clauses"},
      {"try {1} catch * {2}", "0: try/catch"},
      {"``[a]``", "0: string constructors"},
      {"import module 'a'; 1", "0: modules"},
      {"import schema 'a'; 1", "0: schemas"},
      {"schema-element(a)", "0: schemas"},
      {"element(a, t)", "9: schema types"},
      {"validate {a}", "0: validate"},
      {"(# a #) {1}", "0: pragmas"},
      {"for $a in b order by c collation 'd' return 1", "33: collations"},
      {"declare context item := 1; .", "8: context item declarations"},
  });
}

TEST(ParseXQuery, SaysWhatIsWrongAndWhere) {
  expect_errors({
      {"1 (: (: :)", "2: expected a closing :)"},
      {"'a''", "0: expected a closing '"},
      {"1 to 2 to 3", "7: 'to' cannot continue a chain"},
      {"1 eq 2 = 3", "7: '=' cannot continue a chain"},
      {"1,", "2: expected an expression"},
      {"1 cast as", "9: expected a type"},
      {"some $a in b return 1", "13: expected an operator, ',' or 'satisfies'"},
      {"switch (1) case 1 return 2", "26: expected an operator, 'case' or 'default'"},
      {"element {a}", "11: expected '{'"},
      {"<!--a--b-->", "5: an XML comment cannot contain '--'"},
      {"<?XML?>", "2: expected the name of a processing instruction"},
      {"<a><![CDATA[</a>", "3: expected a closing ]]>"},
      {"<a (::)/>", "3: expected an attribute"},
      {"<a xmlns='{1}'/>", "10: a namespace's URI cannot be computed"},
      {"declare variable $a := 1 $a", "25: expected ';'"},
      {"declare ordering ordered; declare ordering ordered; 1", "26: 'ordering' is declared twice"},
      {"xquery version '3.1'; 'a&b'", "24: expected a reference"},
  });
}

TEST(ParseXQuery, LimitsEveryKindOfNesting) {
  for (const auto& [open, close] : Cases{
           {"+", ""},
           {"", "=>f()"},
           {"1=>f(", ")"},
           {"", " idiv 1 * 1"},
           {"a/f(", ")"},
           {"text{", "}"},
           {"element{", "}{}"},
           {"ordered{", "}"},
           {"<a b='{", "}'/>"},
           {"some $a in a satisfies ", ""},
           {"for $a in a group by $b := ", " return 1"},
           {"switch (1) case 1 return 1 default return ", ""},
           {"typeswitch (", ") case t return 1 default return 1"},
       }) {
    const auto nest = [&](std::size_t levels) {
      return outcome(repeat(open, levels) + "1" + repeat(close, levels));
    };
    EXPECT_THAT(nest(50), testing::AnyOf(testing::StartsWith("("), "#1")) << open << close;
    EXPECT_THAT(nest(5000), testing::EndsWith("nested more than 200 levels deep")) << open << close;
  }
  EXPECT_THAT(outcome("some $a in a" + repeat(", $a in a", 5000) + " satisfies 1"),
              testing::HasSubstr("nested"));
  EXPECT_EQ(outcome(repeat("(:", 100000) + repeat(":)", 100000) + "1"), "#1");
  EXPECT_EQ(outcome("1 treat as " + repeat("(", 100000) + "t" + repeat(")", 100000)), "(treat:t #1)");
  for (const std::string_view link : {"!a", "||a", ",a", " union a"}) {
    EXPECT_EQ(parse("a" + repeat(link, 1000)).args.size(), 1001U) << link;
  }
}

}  // namespace
}  // namespace xsift::compiler::shown
