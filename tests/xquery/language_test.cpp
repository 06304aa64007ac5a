// What XPath 3.1 and XQuery 3.1 add. The comparison with Saxon covers their combinations; these are the
// corners that it leaves out.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>

#include "tests/xquery/query_cases.hpp"

namespace xsift::query_cases {
namespace {

using testing::HasSubstr;

constexpr std::string_view kOrders =
    "<!--top--><r xml:lang='en'><p id='a'><n>Zoe</n><v>10</v></p><p id='b' xml:id='z'><n>Al</n><v>9</v><?pi "
    "x?></p><p id='c'><n>Bo</n></p><s by='b'>1</s><s by='a'>2</s><s by='b'>3</s></r>";

std::string failure(const std::string& text, const Options& options = {}) {
  const Query query = Query::compile(text, options);
  try {
    return "gave " + printed(query, kOrders);
  } catch (const Error& error) {
    return error.what();
  }
}

TEST(Language, TakesAnyExpressionAsAStep) {
  expect_cases(kOrders, {{"/r/s/name()", "s|s|s|"},
                         {"//p[v]/(v, n)/text()", "Zoe|10|Al|9|"},
                         {"//p[v] ! (v, n)/text()", "Zoe|10|Al|9|"},
                         {"(//p[v] ! (v, n)) ! string()", "10|Zoe|9|Al|"},
                         {"//p/(if (v) then v else n)/text()", "10|9|Bo|"},
                         {"//p[(v, n)[2] = 'Zoe']/@id", "a|"},
                         {"//p/(position() || '/' || last())", "1/3|2/3|3/3|"},
                         {"//s[position() = 2 to 3]/text()", "2|3|"},
                         {"//s[xs:integer('2')]/text()", "2|"},
                         {"//p/max(v)", "10|9|"}});
}

TEST(Language, NumbersOnlyTheBindingsThatTheEndOfTheInputConfirms) {
  const std::string numbered = "for $s at $i in //n/((//s)[position() > count(@by)]) return $i || ':' || $s";
  EXPECT_EQ(printed(Query::compile(numbered), kOrders), "1:2|2:3|");
  // The step to <s> is shared with the first query, so it comes before the projection that decides them.
  EXPECT_EQ(printed(Query::compile({"//s/none", numbered}), kOrders), "1:2|2:3|");
}

TEST(Language, KeepsWhatIsReachedFromAFunctionOrACopy) {
  expect_cases(
      kOrders,
      {{"//v/root()/*/@xml:lang", "en|"},
       {"//p[root()/r/s = 3]/@id", "a|b|c|"},
       {"//p/<x>{@id}</x>/@id", "a|b|c|"},
       {"<a>{/}</a>/node()[1]", "<!--top-->|"},
       {"document {//p[1]}/p/n/..", "<p id='a'><n>Zoe</n><v>10</v></p>|"},
       {"declare function local:f($x) { $x/lang('en') }; //v/local:f(.)", "true|true|"},
       {"declare function local:f($x) { $x/id('z') }; //s[1]/local:f(.)/n", "<n>Al</n>|"},
       {"declare function local:f($x) { $x/following-sibling::*[1] }; //p[local:f(.)/@by]/@id", "c|"},
       {"declare function local:g($x) { local:f($x) }; declare function local:f($x) { $x/.. }; "
        "//v/local:g(.)/@id",
        "a|b|"}});
}

TEST(Language, LetsAVariableOfThePrologUseAnyOther) {
  expect_cases(kOrders, {{"declare variable $a := $b + 1; declare variable $b := count(//p); $a", "4|"},
                         {"declare variable $a := $b/v; declare variable $b := //p[1]; $a", "<v>10</v>|"},
                         {"declare variable $d := .; $d//v/text()", "10|9|"},
                         {"declare variable $e := <e/>; for $p in //p return $e is $e", "true|true|true|"},
                         {"declare variable $unused external; 1", "1|"}});
  EXPECT_THAT(refusal("declare variable $x external; $x"), HasSubstr("; ^ $x has no value"));
  EXPECT_THAT(refusal("declare variable $a := $x; declare variable $x external; 1"),
              HasSubstr(":= ^ $x has no value"));
  EXPECT_EQ(failure("declare variable $a := $x + 1; declare variable $x as xs:integer external := 0; $a",
                    {.variables = {{"x", "9007199254740992"}}}),
            "gave 9007199254740993|");
}

TEST(Language, NamesVariablesAndTypesByTheirNamespaces) {
  expect_cases(
      "<r/>",
      {{"declare namespace a = 'u'; declare namespace b = 'u'; let $a:x := 1 return $b:x + $Q{u}x", "2|"},
       {"declare namespace a = 'u'; declare variable $Q{u}x := 3; $a:x", "3|"},
       {"for $Q{}x in 4 return $x", "4|"},
       {"Q{ http://www.w3.org/2005/xpath-functions }abs(-1)", "1|"},
       {"declare default element namespace 'http://www.w3.org/2001/XMLSchema'; 1 instance of integer",
        "true|"}});
}

TEST(Language, GivesALiteralTheTypeThatItIsWrittenAs) {
  expect_cases(
      kOrders,
      {{"(1e3, -2E0) instance of xs:double+", "true|"},
       {"(1, 2.0) instance of xs:integer+", "false|"},
       {"typeswitch (5.1E2) case xs:integer return 'i' case xs:double return 'd' default return ()", "d|"},
       {"data(//comment()) instance of xs:string, data(//v) instance of xs:untypedAtomic+", "true|true|"},
       {"for $s in //s group by $k as xs:untypedAtomic := $s/@by return $k || sum($s)", "b4|a2|"}});
}

TEST(Language, GivesNoResultForArithmeticOnAnAbsentTypedValue) {
  expect_cases(
      kOrders,
      {{"declare function local:f($v as xs:decimal?) as xs:decimal? { 1.1 * $v }; //p/local:f(v)", "11|9.9|"},
       {"let $v := xs:integer(//none) return (-$v, +$v, abs($v), round($v), floor($v), $v idiv 2)", ""},
       {"//p/(v + 1)", "11|10|NaN|"}});
}

TEST(Language, FailsOnlyOnNodesThatThePathSelects) {
  expect_cases(kOrders, {{"//p[none]/n[xs:integer(.) = 1]", ""},
                         {"//p[none]/n[some $x in . satisfies xs:integer($x) = 1]", ""},
                         {"//p[none]/n/xs:integer(.)", ""},
                         {"//p[v]/*[last()][xs:integer(.) > 9]", "<v>10</v>|"},
                         {"//p[v]/*[last()]/(if (xs:integer(.) > 9) then . else ())", "<v>10</v>|"},
                         {"//p/*[. castable as xs:integer and xs:integer(.) > 9]", "<v>10</v>|"}});
  for (const char* text :
       {"//p[v]/n[xs:integer(.) = 1]", "//p[v]/n/xs:integer(.)", "//p[../s]/n[xs:integer(.) = 1]",
        "//p[../s]/n[some $x in . satisfies xs:integer($x) = 1]",
        "//p[v]/n/(if (xs:integer(.)) then . else ())", "count(//p[v]/n[not(xs:integer(.) = 1)])"})
    EXPECT_THAT(failure(text), HasSubstr("'Zoe' cannot be cast")) << text;
}

TEST(Language, ComputesTheNamesOfConstructedNodes) {
  expect_cases("<r/>", {{"element Q{u}a {attribute Q{v}b {1}, attribute {' Q{}c '} {2}}",
                         R"(<a xmlns="u" xmlns:ns="v" ns:b="1" c="2"/>|)"},
                        {"<a>{attribute Q{u}b {1}, attribute Q{v}b {2}}</a>/@*/namespace-uri()", "u|v|"},
                        {"element a {attribute {' xml:lang '} {'en'}}", R"(<a xml:lang="en"/>|)"},
                        {"<a xsi:nil='true'/>",
                         R"(<a xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:nil="true"/>|)"},
                        {"count(text {''}), count(text {()})", "1|0|"},
                        {"<a>{1, text {''}, 2}</a>", "<a>12</a>|"}});
  for (const char* text : {"element {'Q{u'} {}", "element {'Q{u}a:b'} {}", "element {'Q{a{b'} {}",
                           "attribute Q{}xmlns {}", "element {'1'} {}", "element {''} {}"})
    EXPECT_THAT(failure(text), HasSubstr("cannot give a node the name")) << text;
  EXPECT_THAT(failure("document {//@id}"), HasSubstr("a document cannot have attributes"));
}

TEST(Language, NamesWhatItRefuses) {
  for (const auto& [text, expected] : std::initializer_list<FlwrCase>{
           {"<a xmlns:p='u' xmlns:q='u' p:k='1' q:k='2'/>", "^ the attribute 'q:k' is given twice"},
           {"<a xmlns='u' xmlns='v'/>", "^ the attribute 'xmlns' is given twice"},
           {"declare namespace p = 'u'; declare namespace p = 'v'; 1",
            "; ^ the prefix 'p' is declared twice"},
           {"declare namespace xml = 'u'; 1", "^ XML does not allow"},
           {"declare default element namespace 'http://www.w3.org/2000/xmlns/'; <a/>",
            "^ XML does not allow"},
           {"document { <a xml:id='z'/> }/id('z')", "/^ id() looks only in the input"},
           {"contains('a', 'b', 'urn:c')", "'b', ^ collations are not supported"},
           {"declare function local:f($a, $a) { 1 }; 1", "^ two parameters are called $a"}}) {
    EXPECT_THAT(refusal(text), HasSubstr(expected));
  }
}

TEST(Language, RecursesAsDeeplyAsTheLimitAllows) {
  const std::string countdown =
      "declare function local:f($n) { if ($n = 0) then 0 else 1 + local:f($n - 1) }; ";
  EXPECT_EQ(failure(countdown + "local:f(4999)", {.max_depth = 5000}), "gave 4999|");
  EXPECT_THAT(failure(countdown + "local:f(5000)", {.max_depth = 5000}), HasSubstr("local:f() nest deeper"));
  EXPECT_THAT(failure("declare variable $a := $b; declare variable $b := $a; $a", {.max_depth = 50}),
              HasSubstr("nest deeper"));
}

TEST(Language, IsRefusedByTheOtherBackends) {
  for (const char* text :
       {"//a/name()", "//a/(b, c)", "//a[b eq 'x']", "//a[. = ('x', 'y')]", "//a[. = xs:integer('1')]",
        "//a ! b", "//a[some $x in b satisfies $x]", "count(//a/string())", "//a[b instance of element()]",
        "//a[1 to 2]", "//a[b || c]", "declare function local:f($x) { $x }; //a[local:f(b)]"}) {
    EXPECT_THAT(refusal(text, {.backend = Backend::hlqt}), HasSubstr("the hlqt backend ")) << text;
    EXPECT_THAT(refusal(text, {.backend = Backend::twig}), HasSubstr("twig backend cannot run")) << text;
  }
}

}  // namespace
}  // namespace xsift::query_cases
