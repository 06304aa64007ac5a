// Broadcast and tune() in one process. XSIFT_BROADCAST_CASES sets the number of random cases; a case's seed
// is its number.

#include <algorithm>
#include <cstdlib>

#include "messaging/broadcast/format/line_transport.hpp"
#include "tests/agreement/generate.hpp"
#include "tests/messaging/broadcast_fixture.hpp"

namespace xsift::broadcast_test {
namespace {

std::string filler(std::uint64_t id, std::string_view body) {
  std::string line;
  fragments::append_message(line, {.document = "d", .cycle = 1, .id = id, .body = body});
  return line;
}

// As a network might deliver two cycles.
Messages disturbed(Messages messages, agreement::Generator& random) {
  const std::size_t cycle = messages.size() / 2;
  const std::size_t start = random.below(2) * random.below(cycle);
  messages = Messages(
      messages.begin() + static_cast<std::ptrdiff_t>(start),
      messages.begin() + static_cast<std::ptrdiff_t>(start + cycle + random.below(cycle - start + 1)));
  for (std::size_t repeats = random.below(4); repeats > 0; --repeats)
    messages.push_back(messages[random.below(messages.size())]);
  for (std::size_t left = random.below(2) * messages.size(); left > 1; --left)
    std::swap(messages[left - 1], messages[random.below(left)]);
  return messages;
}

TEST_F(Broadcast, GivesWhatADirectQueryGivesForAnyCutsOrderAndStart) {
  const std::vector<Messages> splits = {
      {}, {}, {"//*"}, {"//*"}, {"//a"}, {"//b", "/*/c"}, {"//a/*|//c"}, {"/*/*"}};
  const Messages flwrs = {
      "for $v in //a, $w in $v/b return <r>{$w/@x, count($v/*)}</r>",
      "for $v in //b let $w := $v/.. where $w/c order by $v/@x return $w/a",
      "for $v in //a return if ($v/b) then name($v/*[1]) else $v/text()",
      "for $v in //a, $w in //c where $v = $w/@x return count($w/b)",
      "declare function local:f($n) { $n/*/c }; for $v in //a return local:f($v)",
      "declare function local:up($n) { count($n/../*) }; //b ! local:up(.)",
      "declare function local:d($n) { if ($n/*) then 1 + max($n/* ! local:d(.)) else 0 }; //c ! local:d(.)",
      "declare variable $g := for $v in //c return $v/*; count($g) + count(//a)",
      "declare function local:id($n) { $n }; local:id(//b)/..",
      "for $v in //a return <r>{$v/b}</r>/b/*",
      "count((//b, <r/>)/following-sibling::*)",
      "for $v in //a group by $k := string($v/@x) return count($v/b/*)",
      "for $v in //b group by $k := count($v/*) return $v[1]/c",
      "for $v in //a return deep-equal($v/b, $v/c)",
      "(//c)[1]/root()/*/b",
      "//c ! count(root(.)//b)",
      "(//b, <r/>) ! count(/*/*)",
      "//a ! b ! (name(..), string())",
      "//b/path()",
      "//a/has-children()",
      "count(outermost(//b | //c)), sort(//c)[1] ! name(..)",
      "for $v at $i in //b return reverse($v/*)[1] ! ($i, name())",
      "every $v in //a satisfies $v/b[1] << $v/c[1] or not($v/c)",
      "for $v in //b/* return typeswitch ($v) case $e as element(a) return $e/c default return ()"};
  const char* asked = std::getenv("XSIFT_BROADCAST_CASES");
  const unsigned cases = asked != nullptr ? std::stoul(asked) : 150;
  unsigned with_results = 0;
  unsigned with_drops = 0;
  for (unsigned seed = 0; seed < cases; ++seed) {
    agreement::Generator random(seed, agreement::kAll);
    std::string document = random.document();
    const std::size_t longest =
        std::array{kTiny, kTiny + 200, fragments::kLongestMessage}.at(random.below(3));
    const Messages messages =
        cut(document, {.split = splits[random.below(splits.size())], .cycles = 2}, longest);
    for (int i = 0; i < 10; ++i) {
      const std::string text = i < 3 ? flwrs[random.below(flwrs.size())] : random.query();
      const auto drawn = random.options();
      const Options options{
          .strict = drawn.strict, .namespaces = drawn.namespaces, .variables = drawn.variables};
      std::optional<Query> query;
      try {
        query = Query::compile(text, options);
      } catch (const QueryError&) {
        ASSERT_GE(i, 3) << text;
        continue;
      }
      const std::string expected = printed(*query, [&] { return Input::from_memory(document); });
      ASSERT_EQ(tuned(text, disturbed(messages, random), options), expected)
          << "seed " << seed << ": " << text << "\n"
          << document;
      if (expected.empty()) continue;
      ++with_results;
      const std::string lines = joined(messages);
      const Query all = Query::compile("count(//*)");
      if (printed(all, [&] { return tune(*query, Input::from_memory(lines)); }) !=
          printed(all, [&] { return Input::from_memory(document); }))
        ++with_drops;
    }
  }
  EXPECT_GT(with_results, 2 * cases);
  EXPECT_GT(with_drops, cases / 4);
}

TEST_F(Broadcast, ReadsVersion1OfTheFormat) {
  const Messages messages = {
      "xsift/1 7bdb2f45 shop.xml 8f3a61c2d07b44e9 1 structure complete 0:shop 1:book 1:pen\n",
      "xsift/1 c49348b8 shop.xml 8f3a61c2d07b44e9 1 filler 0 0 0 more <shop>\\n\\{2,1}\n",
      "xsift/1 965fe379 shop.xml 8f3a61c2d07b44e9 1 filler 2 1 0 last <book>1\\\\</book>\n",
      "xsift/1 8c0ea652 shop.xml 8f3a61c2d07b44e9 1 filler 0 0 1 last <pen>2</pen></shop>\n",
  };
  EXPECT_EQ(tuned("/", messages), "<shop>\n<book>1\\</book><pen>2</pen></shop>\n");
  EXPECT_THAT(tuned("/", {messages[1], "xsift/1 244a101a shop.xml 8f3a61c2d07b44e9 1 status replaced\n"}),
              HasSubstr("this edition was replaced"));
}

TEST_F(Broadcast, NeedsOnlyTheFillersThatTheQueryCanSee) {
  const Messages no_pens = without(cut(kShop, kEachChild), "<pen>");
  EXPECT_EQ(tuned("//book[last()]/text()", no_pens), "2\n");
  EXPECT_THAT(tuned("/shop/*[last()]", no_pens),
              AllOf(StartsWith("error: "), HasSubstr("without filler 3 (/shop/pen)")));
}

TEST_F(Broadcast, GivesTheResultsBeforeAMissingFiller) {
  EXPECT_THAT(tuned("//*/text()[. > 0]", without(cut(kShop, kEachChild), "<pen>4")),
              StartsWith("1\n2\n3\nerror: the messages ended without filler 4"));
}

TEST_F(Broadcast, KeepsApartTheTextAroundADroppedFiller) {
  EXPECT_EQ(tuned("count(/a)", cut("<a>]]<b/>></a>", kEachChild)), "1\n");
}

TEST_F(Broadcast, CarriesWhatTheDtdSays) {
  const Messages messages =
      cut("<!DOCTYPE a [<!ATTLIST b k ID #IMPLIED d CDATA 'D'><!ENTITY e '<b k=\" y \"/>'>]><a><b "
          "k='x'/>&e;</a><a><b k='z'/></a>",
          kEachChild);
  EXPECT_EQ(tuned("id('y z')", messages), "<b k=\"y\" d=\"D\"/>\n");
}

TEST_F(Broadcast, JoinsSmallNeighboursAndSendsALongElementInParts) {
  std::string document = "<a>";
  for (int i = 0; i < 50'000; ++i) document += "<b/> ";
  document += "</a>";
  EXPECT_LT(cut(document).size(), 100U);
  const Messages each = cut(document, kEachChild);
  EXPECT_LT(std::ranges::max(each, {}, &std::string::size).size(), 17'000U);
  EXPECT_EQ(tuned("count(//b)", each, {.max_buffer = 400'000}), "50000\n");
}

TEST_F(Broadcast, SendsAnInputOnceAndAsItComes) {
  std::string lines;
  const std::vector<std::string_view> pieces = {"<shop><book>1</book>", "<pen>3</pen></shop>"};
  std::size_t given = 0;
  const auto read = [&](std::span<char> space) -> std::size_t {
    if (given == 1) {
      EXPECT_THAT(tuned("//book", {lines}), StartsWith("<book>1</book>\nerror"));
    }
    return given < pieces.size() ? pieces[given++].copy(space.data(), space.size()) : 0;
  };
  Broadcaster([&](std::string_view more) { lines += more; }, kEachChild).send(Input::from_reader(read));
  EXPECT_EQ(tuned("//pen", {lines}), "<pen>3</pen>\n");
  EXPECT_THROW(Broadcaster([](std::string_view) {}, {.cycles = 2}).send(Input::from_memory("<a/>")),
               InputError);
}

TEST_F(Broadcast, PassesOverADamagedMessageAndTakesItFromTheNextCycle) {
  Messages messages = cut(kShop, {.split = {"//book"}, .cycles = 2});
  messages[2].replace(messages[2].find(">1<"), 3, ">7<");
  messages.insert(messages.begin(), std::string(3'000'000, 'x') + "\n");
  EXPECT_EQ(tuned("//book/text()", messages), "1\n2\n");
  EXPECT_THAT(notices_, ElementsAre(StartsWith("air:1: this is no message"),
                                    StartsWith("air:4: the message is damaged")));
  EXPECT_THAT(tuned("/", {filler(0, "<a>\\{1</a>")}), HasSubstr("without filler 0"));
}

TEST_F(Broadcast, RefusesAnUnknownVersionAndHolesThatFormACycle) {
  EXPECT_THAT(tuned("/", {"xsift/2 anything\n"}), HasSubstr("format version 2"));
  EXPECT_THAT(tuned("/", {filler(0, "<a>\\{0,1}</a>"), filler(1, "<b>\\{0,2}</b>"), filler(2, "\\{0,1}")}),
              HasSubstr("the holes form a cycle: filler 2 has a hole for filler 1"));
  EXPECT_THAT(tuned("/", {filler(0, "<a>\\{0,1}\\{0,1}</a>"), filler(1, "<b/>")}),
              HasSubstr("comes earlier"));
}

TEST_F(Broadcast, IgnoresThePrefixesOfACutAlsoWhenStrict) {
  write("<a xmlns:dc='u'><dc:title>1</dc:title><title>2</title></a>");
  std::string lines;
  Broadcaster([&](std::string_view more) { lines += more; }, {.split = {"//dc:title"}}, {.strict = true})
      .send(file_);
  EXPECT_THAT(lines, HasSubstr(R"(\{2,1}\{3,2}</a>)"));
}

TEST_F(Broadcast, SaysOnceThatACutIsBeyondTheTagStructure) {
  write("<a><b/><c/><item/><d/><item/></a>");
  for (const bool is_file : {true, false}) {
    Messages messages;
    Messages notices;
    fragments::Server server(std::make_unique<Recorder>(messages, kTiny), {.split = {"//item", "/a/b"}},
                             {.notice = [&](std::string_view text) { notices.emplace_back(text); }});
    is_file ? server.send(file_) : server.send(open(file_));
    EXPECT_THAT(notices, testing::Contains(StartsWith("--split //item makes no cuts")).Times(1));
    EXPECT_EQ(tuned("count(//item)", messages), "2\n");
  }
}

TEST_F(Broadcast, CutsALongNameBetweenCharacters) {
  for (std::size_t letters = 1015; letters <= 1024; ++letters) {
    const std::string start(letters, 'x');
    EXPECT_EQ(fragments::decode_name(fragments::encode_name(start + "€€")),
              letters == 1015 ? start + "€" : start);
  }
}

TEST_F(Broadcast, CountsWhatItHoldsAgainstMaxBuffer) {
  std::string document = "<a>";
  for (int i = 0; i < 100; ++i) document += "<b>" + std::string(1000, 'x') + "</b><c/>";
  Messages messages = cut(document + "</a>", kEachChild);
  EXPECT_EQ(tuned("count(//b)", messages, {.max_buffer = 50'000}), "100\n");
  std::reverse(messages.begin() + 1, messages.end());
  EXPECT_THAT(tuned("count(//b)", messages, {.max_buffer = 50'000}), HasSubstr("--max-buffer"));
  EXPECT_EQ(tuned("count(//c)", messages, {.max_buffer = 50'000}), "100\n");
}

TEST_F(Broadcast, RefusesACutThatIsNoPlainPath) {
  for (const char* path : {"//a[b]", "//@k", "/", "count(//a)", "//a/..", "//a/text()"})
    EXPECT_THROW(cut(kShop, {.split = {path}}), QueryError) << path;
}

}  // namespace
}  // namespace xsift::broadcast_test
