#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "tests/xquery/query_cases.hpp"

namespace xsift::query_cases {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

constexpr std::string_view kPeople =
    "<r><p id='a'><n>Zoe</n><v>10</v></p><p id='b'><n>Al &amp; Bo</n><v>9</v></p><p id='c'><n>Ée</n></p>"
    "<s by='b'>1</s><s by='a'>2</s><s by='b'>3</s></r>";

TEST(Flwr, ComparesEachItemOfASequenceAsItWouldAlone) {
  expect_cases("<r><b id='x' p='9.50'/><b id='y' p='12.00'/><c/></r>",
               {{"let $m := max(//b/@p) for $b in //b where $b/@p = $m return $b/@id", "y|"},
                {"let $m := max(//b/@p) for $b in //b where $b/@p != $m return $b/@id", "x|"},
                {"for $r in /r let $m := min($r/b/@p) for $b in //b where $b/@p = $m return $b/@id", "x|"},
                {"for $r in /r let $m := min($r/b/@p) return //b[@p = $m]/@id", "x|"},
                {"let $m := max(//none) for $b in //b where $b/@p != $m return $b/@id", ""},
                {"for $b in //b where $b/@p = (if ($b/@id) then 12 else ()) return $b/@id", "y|"},
                {"//b[@p = (9.5, 12)]/@id", "x|y|"},
                {"//b[@p = (1, 2, 3, 4, 5, 6, 7, 8, 9, 12)]/@id", "y|"},
                {"//b[@p = ('9.5', 12)]/@id", "y|"},
                {"//b[@p < (1 div 0, 1)]/@id", "x|y|"},
                {"count(//c[preceding::b/@p = (12, 13)])", "1|"},
                {"for $n in (1, 'x') return $n = '1.0'", "true|false|"},
                {"for $n in (true(), '2') return $n + 1", "2|3|"}});
}

TEST(Flwr, EvaluatesAFilterAnewForEachBindingOfItsVariables) {
  expect_cases("<r><e d='1'/><e d='2'/><n d='2'/><e d='2'/></r>",
               {{"let $s := //e for $d in (1, 2) return count($s[@d = $d])", "1|2|"},
                {"for $d in (1, 2) return count((//e)[@d = $d])", "1|2|"},
                {"for $d in (1, 2) return count(/r/(e|n)[@d = $d])", "1|3|"},
                {"for $d in (1, 2) return count((//e | //n)[@d = $d])", "1|3|"},
                {"for $d in (1, 2) return count(/r/*/self::node()[@d = $d])", "1|3|"}});
}

TEST(Flwr, TakesAConstantThatLetBindsAsASequenceOfOne) {
  expect_cases("<r/>", {{"let $a := 'x' return count($a)", "1|"}, {"sum(let $a := 2 return $a + 1)", "3|"}});
}

TEST(Flwr, BindsAndSortsTheTextThatMinAndMaxGive) {
  expect_cases(
      "<r><g i='a'><v>y</v><v>z</v></g><g i='b'><v>10</v></g><g i='c'><v>x</v></g><g i='d'><v>9</v></g>"
      "<g i='e'/></r>",
      {{"for $g in //g, $m in max($g/v) return $m", "z|10|x|9|"},
       {"for $g in //g, $m in max($g/v) return $m + 1", "NaN|11|NaN|10|"},
       {"for $g in //g let $m := min($g/v) return $g/v[. = $m]/text()", "y|10|x|9|"},
       {"for $g in //g order by max($g/v) return $g/@i", "e|d|b|c|a|"},
       {"for $g in //g let $m := max($g/v) order by $m descending return $g/@i", "a|c|b|d|e|"},
       {"max((1, 1 div 0)) + 1", "Infinity|"}});
}

TEST(Flwr, RefusesAttributesWithoutASpaceBetweenThem) {
  EXPECT_THAT([] { (void)Query::compile(R"(<a x="1"y="2"/>)"); },
              testing::ThrowsMessage<QueryError>(HasSubstr("need a space")));
  expect_cases("<r/>", {{"<a x='1'\ny='2'/>", R"(<a x="1" y="2"/>|)"}});
}

TEST(Flwr, OrdersTextAgainstAVariableOverLiterals) {
  expect_cases(
      "<r><e d='2020-05-01'/><e d='2021-05-01'/></r>",
      {{"for $d in ('2020-01-01', '2021-01-01') return count(//e[@d > $d])", "2|1|"},
       {"let $all := ('2021-01-01', '2022-01-01') for $d in $all, $e in //e where $d < $e/@d return $d",
        "2021-01-01|"},
       {"for $d in //e/@d return count(//e[@d > $d])", "0|0|"}});
}

TEST(Flwr, GivesJsonOnlyTheNamespaceDeclarationsOnOrBelowAnElement) {
  constexpr std::string_view kDocument = "<r xmlns:x='u'><p><x:t>b</x:t><t xmlns:y='v'>c</t></p></r>";
  EXPECT_EQ(printed(Query::compile("for $p in //p return ($p/*, <o>{$p/x:t}</o>)"), kDocument,
                    {.format = Format::json}),
            R"("b"|{"@xmlns:y": "v", "#text": "c"}|{"x:t": "b"}|)");
}

// Seo Young Ahn, "Efficient XQuery Processing of Streamed XML Fragments", queries 1 to 8.
TEST(Flwr, RunsTheQueriesOfTheThesis) {
  expect_cases(
      "<Country><Item><Location>x</Location><Mail><Date>1</Date><Text><Keyword>express</Keyword>"
      "<Emph>overnight delivery</Emph></Text></Mail></Item><Item/></Country>",
      {{"//Location", "<Location>x</Location>|"},
       {R"(//Text[Keyword = "express"]/Emph)", "<Emph>overnight delivery</Emph>|"},
       {R"(//Mail[Text[Keyword = "express"]/Emph = "overnight delivery"]/Text)",
        "<Text><Keyword>express</Keyword><Emph>overnight delivery</Emph></Text>|"},
       {R"(for $a in document("schema.txt")//Text where $a/Keyword="express" return <Q>{$a}</Q>)",
        "<Q><Text><Keyword>express</Keyword><Emph>overnight delivery</Emph></Text></Q>|"},
       {R"(let $a := document("schema.txt")//Country return $a/Item)",
        "<Item><Location>x</Location><Mail><Date>1</Date><Text><Keyword>express</Keyword>"
        "<Emph>overnight delivery</Emph></Text></Mail></Item>|<Item/>|"},
       {R"(for $a in document("schema.txt")//Country return <Q>{$a/Item}</Q>)",
        "<Q><Item><Location>x</Location><Mail><Date>1</Date><Text><Keyword>express</Keyword>"
        "<Emph>overnight delivery</Emph></Text></Mail></Item><Item/></Q>|"},
       {R"(for $a in document("schema.txt")//Mail[Text[Keyword = "express"]/Emph = "overnight delivery"]
           return <Q>{$a/Date}</Q>)",
        "<Q><Date>1</Date></Q>|"},
       {R"(for $a in document("schema.txt")//Item
           return <Q> { $a//Mail[Text[Keyword = "express"]/Emph = "overnight delivery"]/Date} </Q>)",
        "<Q><Date>1</Date></Q>|<Q/>|"}});
}

TEST(Flwr, BindsFiltersAndOrders) {
  expect_cases(
      kPeople,
      {{"for $p in //p return $p/@id", "a|b|c|"},
       {"for $i in //@id return $i", "a|b|c|"},
       {"for $t in //s/text() return $t + 1", "2|3|4|"},
       {"for $p in //p where $p/v > 1 AND ($p/@id = 'b' OR $p/@id = 'c') return $p/v", "<v>9</v>|"},
       {"for $p in //p let $v := $p/v where $v return $v * 2", "20|18|"},
       {"for $p in //p return count(r/s)", "3|3|3|"},
       {"for $n in //n return name($n/..)", "p|p|p|"},
       {"for $p in //p return $p/following-sibling::*[1]/@*", "b|c|b|"},
       {"for $x in (1, 2), $y in ('a', 'b') return concat($x, $y)", "1a|1b|2a|2b|"},
       {"for $x in (1, 2) return (for $x in $x * 2 return $x, $x)", "2|1|4|2|"},
       {"for $i in (3, 1) return /r/s[$i]/text()", "3|1|"},
       {"for $p in //p order by $p/n return $p/@id", "b|a|c|"},
       {"for $p in //p order by $p/v return $p/@id", "c|a|b|"},
       {"for $p in //p order by number($p/v) return $p/@id", "c|b|a|"},
       {"for $s in //s order by $s/@by descending, number($s) descending return string($s)", "3|1|2|"},
       {"for $p in //p return if ($p/v) then $p/v else 'none'", "<v>10</v>|<v>9</v>|none|"},
       {"for $b in distinct-values(//@by) return sum(//s[@by = $b])", "4|2|"},
       {"sum(for $s in //s return $s * 2)", "12|"},
       {"(exists((0, ())), boolean((0, ())), empty(()))", "true|false|true|"},
       {"for $p in //p let $m := max($p/v) return count($m)", "1|1|0|"},
       {"(for $p in //p where $p/v return $p)/@id", "a|b|"},
       {"//p[if (v) then v > 9 else true()]/@id", "a|c|"}});
}

TEST(Flwr, JoinsOnEqualValues) {
  for (const char* text :
       {"for $p in //p return <t>{for $s in //s where $s/@by = $p/@id return string($s)}</t>",
        "for $p in //p return <t>{for $s in /r/s[$p/@id = @by] return string($s)}</t>",
        "let $all := //s for $p in //p return <t>{for $s in $all where $s > 0 and $p/@id = $s/@by return $s "
        "+ 0}</t>"}) {
    SCOPED_TRACE(text);
    const Query query = Query::compile(text);
    EXPECT_EQ(printed(query, kPeople), "<t>2</t>|<t>1 3</t>|<t/>|");
    EXPECT_THAT(query.explain(), HasSubstr("A join holds an index"));
  }
  expect_cases(kPeople,
               {{"for $p in //p, $s in //s where $s + 7 = number($p/v) return $s/text()", "3|2|"},
                {"for $p in //p return /r/s[@by = $p/@id][2]/text()", "3|"},
                {"for $p in //p, $s in //s where $s/@by = ($p/@id, 'a') return $s/text()", "2|1|2|3|2|"}});
}

TEST(Flwr, ConstructsElements) {
  expect_cases(kPeople,
               {{"<a/>", "<a/>|"},
                {"<a> {1, 2} {3} x &lt; {{&#233;}} <b/> </a>", "<a>1 23 x &lt; {é} <b/></a>|"},
                {"<a k='{//@id}''\"'>{'<'}</a>", "<a k=\"a b c'&quot;\">&lt;</a>|"},
                {"for $p in //p[2] return <a>{$p/@id, $p/n/text()}</a>", "<a id=\"b\">Al &amp; Bo</a>|"},
                {"<all k='1'>{for $p in //p return $p/v}</all>", "<all k=\"1\"><v>10</v><v>9</v></all>|"},
                {"<all>{for $s in //s return $s + 1}</all>", "<all>2 3 4</all>|"},
                {"<all>{for $x in //none return $x}</all>", "<all/>|"},
                {"string(<a>{//v}!</a>)", "109!|"}});
  expect_cases("<r xmlns:n='u'><a n:k='1'><a><!--c--><?p q?></a></a></r>",
               {{"for $a in //a return <x>{$a/@*, $a/a}</x>",
                 R"(<x xmlns:n="u" n:k="1"><a xmlns:n="u"><!--c--><?p q?></a></x>|<x/>|)"},
                {"for $a in //a/a return ($a/node(), <x>{$a/node()}</x>)",
                 "<!--c-->|<?p q?>|<x><!--c--><?p q?></x>|"}});
}

TEST(Flwr, FollowsThePrintOptions) {
  const Query query = Query::compile("for $p in //p return <a>{$p/n}.</a>");
  EXPECT_EQ(printed(query, kPeople, {.format = Format::text}), "Zoe.|Al & Bo.|Ée.|");
  EXPECT_EQ(printed(query, kPeople, {.max_count = 1}), "<a><n>Zoe</n>.</a>|");
  EXPECT_EQ(printed(Query::compile({"for $p in //p[v] return <a>{$p/v}</a>", "//v"}), kPeople),
            "<v>10</v>|<a><v>10</v></a>|<v>9</v>|<a><v>9</v></a>|");
}

TEST(Flwr, GivesTheResultOfABindingWhenItsElementEnds) {
  std::vector<std::string> seen;
  Evaluator evaluator(Query::compile("for $a in /r/a return <x>{$a/b}</x>"), [&](const Match& match) {
    seen.push_back(
        std::string(match.name()).append(" ").append(match.xml()).append(" ").append(match.text()));
  });
  evaluator.feed("<r><a><b>1</b>");
  EXPECT_THAT(seen, ElementsAre());
  evaluator.feed("</a>");
  EXPECT_THAT(seen, ElementsAre("x <x><b>1</b></x> 1"));
}

TEST(Flwr, HoldsOnlyWhatItMust) {
  const std::string document = "<r>" + times(2000, "<a k='1'><b>some text</b></a>") + "</r>";
  const auto run = [&](const char* text) {
    return printed(Query::compile(text, {.max_buffer = 20000}), document);
  };
  EXPECT_EQ(run("for $a in //a return <x>{$a/b}</x>"), times(2000, "<x><b>some text</b></x>|"));
  EXPECT_EQ(run("<x>{for $a in //a return $a/@k/text()}</x>"), "<x/>|");
  EXPECT_THROW(run("<x>{for $a in //a return $a}</x>"), LimitError);
  EXPECT_THROW(run("for $a in //a order by $a/@k return 1"), LimitError);
  EXPECT_THROW(run("for $r in /r, $a in //a where $a/@k = $r/@k return 1"), LimitError);
  EXPECT_THAT(Query::compile("for $a in //a order by $a return 1").explain(), HasSubstr("'order by' holds"));
}

TEST(Flwr, PointsAtMistakes) {
  for (const auto& [text, expected] : std::initializer_list<FlwrCase>{
           {"for $a //a return 1", "for $a ^ expected 'in'"},
           {"let $a = 1 return 1", "let $a ^ expected ':='"},
           {"for $a in //a", "//a^ expected an operator, 'for', 'let', 'where', 'order by' or 'return'"},
           {"for $a in //a return $b", "return ^ $b has no value"},
           {"(for $a in //a return 1, $a)", "1, ^ $a has no value"},
           {"if (a) then 1", "then 1^ expected an operator or 'else'"},
           {"<a></b>", "<a></^ expected the end tag of <a>"},
           {"<a>", "<a>^ expected text, an element"},
           {"<a>}</a>", "<a>^ found a '}'"},
           {"<a>&#0;</a>", "<a>^ expected a reference"},
           {"<a k='1' k='2'/>", "k='1' ^ the attribute 'k' is given twice"},
           {"<p:a/>", "<^ the prefix 'p' is not bound"},
           {"(1, 2)/b", "^ '/' needs a path"},
           {"doc('x')/a | doc('y')/a", "| doc(^ this names a second document"},
           {"doc(@href)", "^ doc() takes one string"}}) {
    EXPECT_THAT(refusal(text), HasSubstr(expected));
  }
}

TEST(Flwr, LimitsNesting) {
  for (const std::string& text : {times(5000, "<a>"), times(5000, "for $a in a return "),
                                  times(5000, "if (a) then "), times(5000, "for $a in a ") + "return 1"}) {
    EXPECT_THAT(refusal(text), HasSubstr("nested more than 200"));
  }
}

TEST(Flwr, IsRefusedByTheOtherBackends) {
  const std::string text = "for $a in //a return $a";
  EXPECT_THAT(refusal(text, {.backend = Backend::hlqt}), HasSubstr("hlqt backend cannot run FLWR"));
  EXPECT_THAT(refusal(text, {.backend = Backend::twig}), HasSubstr("twig backend cannot run FLWR"));
}

}  // namespace
}  // namespace xsift::query_cases
