// The Broker as a program sees it, and what its windows hold.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "messaging/pubsub/broker_core.hpp"
#include "xsift/xsift.hpp"

namespace xsift {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using Lines = std::vector<std::string>;

constexpr std::string_view kJoin =
    R"(for $x in docType("a")//v, $y in docType("b")//v where $x = $y return $x)";

// A broker whose notifications read "NAME DOCUMENT RESULT...".
struct Listener {
  explicit Listener(Windows windows = {}, const Options& options = {})
      : broker([this](const Notification& found) { hear(found); }, std::move(windows), options) {}

  void hear(const Notification& found) {
    if (react) react(found);
    lines.push_back(std::string(found.subscription) + " " + std::to_string(found.document));
    for (const Notification::Result& result : found.results) lines.back().append(" ").append(result.content);
  }

  Lines publish(std::string_view xml, std::string_view type = {}) {
    broker.publish(Input::from_memory(xml), type);
    return std::exchange(lines, {});
  }

  Lines lines;
  std::function<void(const Notification&)> react;
  Broker broker;
};

TEST(Broker, AnswersTheQueriesOfChoiAndWong) {
  const auto dataset = [](const std::string& tag, const std::string& revised, const std::string& published) {
    const auto year = [&](const std::string& text) { return "<" + tag + ">" + text + "</" + tag + ">"; };
    return "<dataset><history><revisions>" + year(revised) +
           "</revisions></history><ref><other><name>N</name>" +
           "<title>J</title></other><src><journal><date>" + year(published) +
           "</date><name>J</name></journal></src></ref></dataset>";
  };
  for (const bool trained : {false, true}) {
    Listener listener;
    if (trained) listener.broker.train(Input::from_memory(dataset("year", "", "")));
    listener.broker.subscribe("q1", R"(for $z in docType("nasa3")//ref for $y in docType("nasa2")//ref//name
        for $x in docType("nasa1")//journal/name for $w in docType("nasa4")//astroObject/name
        where $z//other/title=$y AND $y=$x return $y)");
    const std::string years =
        R"(for $x in docType("nasa1")//src//*/year for $y in docType("nasa2")//history//year )";
    listener.broker.subscribe("q2", years + R"(for $z in docType("nasa3")//revisions//yr
        where $x=$y AND $y=$z AND $x/text()="1990" return $x)");
    listener.broker.subscribe("q3", years + R"(for $z in docType("nasa3")//journal//*/yr
        where $x=$y AND $y=$z AND $x/text()="2000" return $y)");
    listener.broker.subscribe("q4", years + "where $x=$y return $y");

    EXPECT_THAT(listener.publish(dataset("year", "1", "1990"), "nasa1"), IsEmpty());
    EXPECT_THAT(listener.publish(dataset("year", "1990", "2"), "nasa2"),
                ElementsAre("q4 2 <year>1990</year>"));
    EXPECT_THAT(listener.publish(dataset("yr", "1990", "2000"), "nasa3"),
                ElementsAre("q2 3 <year>1990</year>"));
    // The paper drops the unused $w, but Q1 has no binding until its path matches.
    EXPECT_THAT(listener.publish("<astroObject><name/></astroObject>", "nasa4"),
                ElementsAre("q1 4 <name>J</name>"));
    EXPECT_THAT(listener.publish(dataset("year", "2000", "2"), "nasa2"), ElementsAre("q1 5 <name>J</name>"));
    EXPECT_THAT(listener.publish(dataset("year", "1", "2000"), "nasa1"),
                ElementsAre("q1 6 <name>J</name>", "q3 6 <year>2000</year>", "q4 6 <year>2000</year>"));
  }
}

TEST(Broker, ReportsEachNodeOnceOldestDocumentFirst) {
  Listener listener({.by_type = {{"a", std::uint64_t{2}}}});
  listener.broker.subscribe("s", kJoin);
  EXPECT_THAT(listener.publish("<a><v>1</v></a><a><v>3</v></a><a><v>2</v></a>"
                               "<b><v>1</v><v>2</v><v>2</v><v>3</v></b>"),
              ElementsAre("s 4 <v>3</v> <v>2</v>"));
}

TEST(Broker, GivesResultsThatStandAlone) {
  Listener listener;
  listener.broker.subscribe("s", R"(for $x in docType("a")//v return ($x, $x/@k, $x/text()))");
  EXPECT_THAT(listener.publish("<!DOCTYPE a [<!ENTITY e 'E'>]><a xmlns:p='u'><v k='&lt;'>&e;&amp;</v></a>"),
              ElementsAre(R"(s 1 <v xmlns:p="u" k='&lt;'>E&amp;</v> < E&)"));
}

TEST(Broker, DeclaresThePrefixOfAnAttributeThatAJoinCopies) {
  Listener listener;
  listener.broker.subscribe("s", R"(for $x in docType("a")//v, $y in docType("b")//v where $x = $y
                                    return <r>{$x/@*, $y/@*}</r>)");
  EXPECT_THAT(listener.publish("<a xmlns:p='u'><v p:k='1'/></a><b xmlns:p='w'><v p:k='2'/></b>"),
              ElementsAre(R"(s 2 <r xmlns:p="u" p:k="1" xmlns:p_="w" p_:k="2"/>)"));
}

TEST(Broker, WritesANotificationAsJson) {
  const std::vector<Notification::Result> results = {{Kind::element, "<v k=\"\\\">\n</v>"},
                                                     {Kind::text, "t"}};
  EXPECT_EQ((Notification{"s", 3, results}.json()),
            R"({"subscription": "s", "document": 3, "results": ["<v k=\"\\\">\n</v>", "t"]})");
}

TEST(Broker, KeepsTheWindowsOfTheSameQueryButNotOfItsReplacement) {
  Listener listener;
  listener.broker.subscribe("same", kJoin);
  listener.broker.subscribe("replaced", "//none");
  listener.publish("<a><v>1</v></a>");
  listener.broker.subscribe("same", kJoin);
  listener.broker.subscribe("replaced", kJoin);
  EXPECT_THAT(listener.publish("<b><v>1</v></b>"), ElementsAre("same 2 <v>1</v>"));
  EXPECT_TRUE(listener.broker.unsubscribe("same"));
  EXPECT_FALSE(listener.broker.unsubscribe("same"));
  EXPECT_THAT(listener.publish("<a><v>1</v></a>"), ElementsAre("replaced 3 <v>1</v>"));
}

TEST(Broker, LetsTheCallbackSubscribeAndUnsubscribe) {
  Listener listener;
  listener.broker.subscribe("once", "//v");
  listener.broker.subscribe("always", "//v");
  listener.react = [&](const Notification& found) {
    if (found.subscription != "once") return;
    listener.broker.unsubscribe("once");
    listener.broker.subscribe("later", "//v/text()");
  };
  EXPECT_THAT(listener.publish("<v>1</v><v>2</v>"),
              ElementsAre("once 1 <v>1</v>", "always 1 <v>1</v>", "always 2 <v>2</v>", "later 2 2"));
}

TEST(Broker, KeepsTheDocumentWhenTheCallbackThrows) {
  Listener listener;
  listener.broker.subscribe("any", "/a");
  listener.broker.subscribe("join", kJoin);
  listener.react = [](const Notification&) { throw std::domain_error("stop"); };
  EXPECT_THROW(listener.publish("<a><v>1</v></a>"), std::domain_error);
  listener.react = nullptr;
  EXPECT_THAT(listener.publish("<b><v>1</v></b>"), ElementsAre("join 2 <v>1</v>"));
}

TEST(Broker, LeavesTheWindowsUntouchedByAMalformedDocument) {
  Listener listener;
  listener.broker.subscribe("s", kJoin);
  try {
    listener.publish("<a><v>1</v></a>\n<a><v>2</v></b>");
    ADD_FAILURE() << "no error";
  } catch (const InputError& error) {
    EXPECT_EQ(error.line(), 2U);
  }
  EXPECT_THAT(listener.publish("<b><v>1</v><v>2</v></b>"), ElementsAre("s 2 <v>1</v>"));
}

TEST(Broker, RefusesADocumentThatWouldTakeTheWindowsPastMaxBuffer) {
  Listener listener({std::uint64_t{1000}}, {.max_buffer = 100'000});
  listener.broker.subscribe("s", kJoin);
  listener.publish("<a><v>1</v></a>");
  const auto fill = [&] {
    for (int i = 0; i < 20; ++i) listener.publish("<a><v>" + std::string(10'000, 'a' + i) + "</v></a>");
  };
  EXPECT_THROW(fill(), LimitError);
  EXPECT_THAT(listener.publish("<b><v>1</v></b>"), ElementsAre(testing::EndsWith(" <v>1</v>")));
}

TEST(Broker, TakesUpATypeAgainThatLostItsLastSubscription) {
  Listener listener;
  for (const char* name : {"b1", "b2", "b3", "b4"}) listener.broker.subscribe(name, "docType('b')/*");
  listener.broker.subscribe("a", "docType('a')/*");
  listener.broker.unsubscribe("a");
  for (int i = 0; i < 64; ++i) listener.publish("<a/>");  // until the joins are reordered
  listener.broker.subscribe("a", "docType('a')/*");
  EXPECT_THAT(listener.publish("<a/>"), ElementsAre("a 65 <a/>"));
}

TEST(Broker, GivesDocTypeTheWholeWindowWhereverItStands) {
  const std::vector<std::pair<std::string, Lines>> cases = {
      {"for $x in docType('a')//v[@k > avg(docType('a')//v/@k)] return $x/@k", {"s 2 2"}},
      {"docType('a')//u[@k = docType('a')//v/@k]", {"s 2 <u k='2'/>"}},
      {"docType('a')//v[@k < docType('b')//v/@k]", {"s 3 <v k='1'/> <v k='2'/>"}},
      {"for $x in (docType('a')//*)[@k = 2] return name($x)", {"s 1 u", "s 2 v"}},
      {"for $k in (for $x in docType('a')//v return $x/@k + 1) return $k", {"s 1 2", "s 2 3"}},
      {"docType('a')//v/@k | docType('b')//v/@k", {"s 1 1", "s 2 2", "s 3 9"}},
      {"for $x in docType('b')/*/*, $y in docType('a')/*/*[name() = name($x)] return $y/@k", {"s 3 1 2"}},
      {"for $x in docType('b')/*, $y in docType('a')//u[string() = $x] return $y/@k", {"s 3 2"}},
      {"for $x in docType('a')/* where ($x/w, $x/u) return $x/v/@k", {"s 1 1"}},
      {"for $x in docType('b')/*, $m in max(for $v in $x/* return name($v)) return $m", {"s 3 v"}},
      {"for $x in docType('a')/*, $k in $x/*/@k return count(($x/*)[@k = $k])", {"s 1 1 1", "s 2 1"}},
      {"docType('a')//*[@k]/name()", {"s 1 v u", "s 2 v"}},
      {"sum(docType('a')//v/xs:decimal(@k div 10))", {"s 1 0.1", "s 2 0.3"}},
      {"<r>{for $y in docType('a')//v return string($y/@k)}</r>", {"s 1 <r>1</r>", "s 2 <r>1 2</r>"}},
      {"for $x in docType('a')/*, $v at $i in $x/* return $i || name($v)", {"s 1 1v 2u", "s 2 1v"}},
      {"for $x in docType('a')/*, $u allowing empty in $x/u return count($u)", {"s 1 1", "s 2 0"}},
      {"for $x in docType('a')/* return for $v in $x/* order by name($v) return name($v)",
       {"s 1 u v", "s 2 v"}},
      {"for $x in docType('a')/*, $y in docType('b')//@k return $x/*/concat(@k, $y)", {"s 3 19 29 29"}},
      {"for $x in docType('b')/*, $d in $x/v/xs:date('2020-01-0' || @k) return $d + "
       "xs:dayTimeDuration('P1D')",
       {"s 3 2020-01-10"}},
      {"for $x in docType('b')/* let $e := <e>{$x/v}</e> return ($e/v/@k, $e/v[1])", {"s 3 9 <v k='9'/>"}},
      {"for $x in docType('b')//@k return (comment {$x}, element {name($x)} {$x})",
       {"s 3 <!--9--> <k k=\"9\"/>"}},
      {"declare variable $w := docType('b')//@k; for $x in $w return $x + 1", {"s 3 10"}},
      {"for $x in docType('a')/* let $n := (for $v in $x/* return $v/@k + 0) return (for $i in $n return "
       "sum($n) + $i, 0)",
       {"s 1 4 5 0", "s 2 4 0"}},
      {"declare variable $l := (1, 2) ! (. * 2); for $k in docType('a')//@k where $k = $l return $k",
       {"s 1 2", "s 2 2"}},
      {"for $v in docType('b')//v return $v/@k castable as xs:date and $v/@k/xs:date(.) > "
       "xs:date('2020-01-01')",
       {"s 3 false"}},
      {"for $k in (1, 9) return count((//v)[@k = $k])", {"s 1 1 0", "s 2 0 0", "s 3 0 1"}},
  };
  for (const auto& [query, expected] : cases) {
    SCOPED_TRACE(query);
    Listener listener({std::uint64_t{5}});
    listener.broker.subscribe("s", query);
    EXPECT_EQ(listener.publish("<a><v k='1'/><u k='2'/></a><a><v k='2'/></a><b><v k='9'/></b>"), expected);
  }
}

TEST(Broker, AnswersTheOthersWhenADocumentMakesOneSubscriptionFail) {
  std::string many = "<a><v p='(' k='1'>x</v>";
  for (int i = 0; i < 2000; ++i) many += "<w/>";
  many += "</a>";
  for (const char* query : {"//w", "//v[matches(., @p)]", "docType('a')//v[matches(., @p)]",
                            "for $v in docType('a')//v where matches($v, $v/@p) return $v/@k",
                            "for $v in docType('a')//v return $v/@k[replace(., ../@p, '')]",
                            "for $v in docType('a')//v return $v/xs:date(@p)",
                            "for $v in docType('a')//v return xs:date($v/@p)"}) {
    SCOPED_TRACE(query);
    Listener listener({}, {.max_buffer = 100'000});
    listener.broker.subscribe("before", "count(//w)");
    listener.broker.subscribe("bad", query);
    listener.broker.subscribe("after", "for $v in docType('a')//v return $v/@k");
    listener.broker.subscribe("other", "docType('b')//v[matches(., @p)]");
    listener.broker.subscribe("idle", "//none");
    EXPECT_THAT([&] { listener.publish(many); },
                testing::ThrowsMessage<Error>(testing::StartsWith("document 1: subscription 'bad': ")));
    EXPECT_THAT(std::exchange(listener.lines, {}), ElementsAre("before 1 2000", "after 1 1"));
    listener.broker.unsubscribe("bad");
    EXPECT_THAT(listener.publish(many), ElementsAre("before 2 2000", "after 2 1"));
  }
}

TEST(Broker, KeepsNoRoomForARemovedSubscription) {
  Listener listener({}, {.max_buffer = 100'000});
  for (const char* name : {"1", "2", "3", "4"}) listener.broker.subscribe(name, "//none");
  listener.broker.subscribe("small", "docType('a')/a/@k");
  listener.broker.subscribe("large", "for $a in docType('a')/a return <r>{$a}</r>");
  listener.broker.unsubscribe("large");
  EXPECT_THAT(listener.publish("<a k='1'>" + std::string(60'000, 'x') + "</a>"), ElementsAre("small 1 1"));
}

TEST(Broker, LetsSubscriptionsChangeBetweenTheDocumentsOfOneInput) {
  Listener listener;
  listener.broker.publish(Input::from_memory("<v>1</v><v>2</v>"), {},
                          [&] { listener.broker.subscribe("s", "//v"); });
  EXPECT_THAT(listener.lines, ElementsAre("s 2 <v>2</v>"));
}

TEST(Broker, SaysWhereASubscriptionIsWrongAndKeepsTheOldOne) {
  // The fault is at the ^.
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"//a[^]", ""},
      {R"(for $x in docType("a")//v where $x = ^$y return $x)", "$y"},
      {R"(for $x in docType("a")//v where ^nothing($x) return $x)", "nothing"},
      {R"(for $x in docType("a")//v order by ^$x return $x)", "order by"},
      {"for $x in docType('b')/* return string(^(docType('a')//v)[last()]/@k)", "whole window"},
      {"count(^docType('a')//v[@k = max(docType('a')//v/@k)])", "whole window"},
      {"let $w := docType('a')//v return count(^$w[1])", "whole window"},
      {"for $k in ^distinct-values(docType('a')//@k) return $k", "whole window"},
      {"for $x in ^(docType('a')//v)[position() < 3] return $x", "whole window"},
      {"^docType('a')//u[@k = docType('a')//v/@k]/w", "whole window"},
      {"for $x in docType('b')/* where every $y in docType('a')//v satisfies ^$y/@k = $x return $x",
       "nested 'for'"},
      {"for $x at $i in ^docType('a')//v return $i", "whole window"},
      {"for $x in docType('a')//v ^count $i return $i", "each binding by itself"},
      {"for $x in docType('a')//v group by ^$k := $x/@k return count($x)", "each binding by itself"},
      {"for $x in docType('a')/* return for $v in $x/v order by ^$v return $v", "order by"},
      {"for $x in docType('a')/*, $y in docType('b')/* where ^$x << $y return $x", "only one docType()"},
      {"for $x in docType('a')/*, $y in docType('b')/* return ^deep-equal($x, $y)", "only one docType()"},
      {"declare function local:f($a, $b) { $a/v = $b }; for $x in docType('a')/*, $y in docType('b')/* "
       "return ^local:f($x, $y)",
       "only one docType()"},
      {"declare function local:f() { ^docType('a')//v }; docType('b')/*[local:f()]", "prolog"},
      {"for $x in docType('a')/* let $e := <e>{$x}</e> return ^$e is $e", "anew"},
      {"for $x in docType('a')/* where xs:date($x) < ^current-date() return $x", "one document only"},
      {"^document { //v }", "construct a document"},
      {"^let $w := docType('a')//v return 1", "nothing uses"},
  };
  Listener listener;
  listener.broker.subscribe("s", "//v");
  for (auto [query, cause] : cases) {
    const std::size_t position = query.find('^');
    SCOPED_TRACE(query);
    try {
      listener.broker.subscribe("s", query.erase(position, 1));
      ADD_FAILURE() << "no error";
    } catch (const QueryError& error) {
      EXPECT_EQ(error.position(), position);
      EXPECT_THAT(error.what(), HasSubstr(cause));
    }
  }
  EXPECT_THAT(listener.publish("<v/>"), ElementsAre("s 1 <v/>"));
}

TEST(Broker, RefusesBadNamesAndEmptyWindows) {
  Listener listener;
  for (const char* name : {"", "a.b", "a b", "*"})
    EXPECT_THROW(listener.broker.subscribe(name, "//v"), Error);
  EXPECT_THROW(Listener({std::uint64_t{0}}), Error);
  EXPECT_THROW(Listener({.by_type = {{"a", std::chrono::milliseconds(0)}}}), Error);
}

TEST(Exchange, HoldsOnlyWhatMatchedInTheWindows) {
  for (const WindowSize& size : {WindowSize(std::uint64_t{3}), WindowSize(std::chrono::milliseconds(5))}) {
    pubsub::BrokerCore exchange([](const Notification&) {}, {size}, {});
    exchange.subscribe("s", kJoin);
    const std::string unmatched(2'000, 'x');
    std::uint64_t early = 0;
    for (std::uint64_t number = 1; number <= 500; ++number) {
      const std::string xml =
          "<d><v>" + std::to_string(1000 + number / 2) + "</v><w>" + unmatched + "</w></d>";
      exchange.publish({number % 2 == 0 ? "a" : "b", xml, number, std::chrono::milliseconds(number)});
      if (number == 20) early = exchange.held();
    }
    EXPECT_GT(early, 0U);
    EXPECT_LT(early, 6 * unmatched.size());
    EXPECT_EQ(exchange.held(), early);
    EXPECT_EQ(exchange.oldest_document(), 495U);
  }
}

TEST(Exchange, LetsNeitherAMalformedDocumentNorItsTimeMoveAWindow) {
  std::size_t results = 0;
  pubsub::BrokerCore exchange([&](const Notification& found) { results += found.results.size(); },
                              {std::chrono::milliseconds(5)}, {});
  exchange.subscribe("s", kJoin);
  exchange.publish({"a", "<v>1</v>", 1, std::chrono::milliseconds(0)});
  EXPECT_THROW(exchange.publish({"a", "<d><v>1</v>", 2, std::chrono::milliseconds(9)}), InputError);
  exchange.publish({"b", "<v>1</v>", 3, std::chrono::milliseconds(5)});
  EXPECT_EQ(results, 1U);
}

}  // namespace
}  // namespace xsift
