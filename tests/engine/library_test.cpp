// The library as a program sees it: through the public headers alone.

#include <fcntl.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <unistd.h>

#include <array>
#include <cstdio>
#include <fstream>
#include <iostream>
#include <sstream>
#include <stdexcept>
#include <string>
#include <thread>
#include <vector>

#include "xsift/xsift.hpp"

namespace xsift {
namespace {

using Strings = std::vector<std::string>;
using testing::ElementsAre;
using testing::IsEmpty;

Strings pull_xml(const Query& query, Input input) {
  Strings found;
  for (const Match& match : query.select(std::move(input))) found.emplace_back(match.xml());
  return found;
}

Evaluator collector(const Query& query, Strings& found) {
  return {query, [&found](const Match& match) { found.emplace_back(match.xml()); }};
}

// Gives one piece for each read, and counts the reads.
Input in_pieces(Strings pieces, std::size_t& reads) {
  return Input::from_reader([pieces = std::move(pieces), &reads](std::span<char> space) -> std::size_t {
    const std::size_t index = reads++;
    return index < pieces.size() ? pieces[index].copy(space.data(), space.size()) : 0;
  });
}

std::string repeated(const std::string& piece, std::size_t times) {
  std::string text;
  for (std::size_t i = 0; i < times; ++i) text += piece;
  return text;
}

TEST(Match, DescribesEachKindOfResult) {
  constexpr std::string_view kDocument =
      "<r xmlns:p='u'><p:a k='1&lt;2'>x&amp;<b><![CDATA[<y]]></b><!--c--><?t d?></p:a></r>";
  struct Case {
    const char* query;
    Kind kind;
    const char* name;
    const char* text;
    const char* xml;
    const char* starts_at;
  };
  for (const Case& expected : std::vector<Case>{
           {"//b", Kind::element, "b", "<y", "<b xmlns:p=\"u\"><![CDATA[<y]]></b>", "<b>"},
           {"//@k", Kind::attribute, "k", "1<2", "1&lt;2", "k="},
           {"//p:a/text()", Kind::text, "", "x&", "x&amp;", "x&"},
           {"//comment()", Kind::comment, "", "c", "<!--c-->", "<!--"},
           {"//processing-instruction()", Kind::instruction, "t", "d", "<?t d?>", "<?t"},
           {"/", Kind::root, "", "x&<y", kDocument.data(), "<r"},
           {"count(//*)", Kind::number, "", "3", "3", nullptr},
       }) {
    SCOPED_TRACE(expected.query);
    int matches = 0;
    for (const Match& match : Query::compile(expected.query).select(Input::from_memory(kDocument))) {
      ++matches;
      EXPECT_EQ(match.kind(), expected.kind);
      EXPECT_EQ(match.name(), expected.name);
      EXPECT_EQ(match.text(), expected.text);
      EXPECT_EQ(match.xml(), expected.xml);
      if (expected.starts_at != nullptr) {
        EXPECT_EQ(match.offset(), kDocument.find(expected.starts_at));
      }
    }
    EXPECT_EQ(matches, 1);
  }
}

TEST(Match, GivesEachElementItsOwnText) {
  Strings texts;
  for (const Match& match :
       Query::compile("//a").select(Input::from_memory("<a> 1\r\n<a/><a>&#13;]]</a>]<a>></a></a>"))) {
    texts.emplace_back(match.text());
  }
  EXPECT_THAT(texts, ElementsAre(" 1\n\r]]]>", "", "\r]]", ">"));
}

TEST(Match, SaysWhichQueryOfAListItAnswers) {
  const auto query = Query::compile({"//b", "//a"});
  std::vector<std::size_t> places;
  for (const Match& match : query.select(Input::from_memory("<r><a/><b/></r>")))
    places.push_back(match.query());
  EXPECT_THAT(places, ElementsAre(1, 0));
  EXPECT_EQ(query.count(Input::from_memory("<r><a/><b/><b/></r>")), 3);
}

TEST(Query, SaysWhichQueryOfAListIsAtFault) {
  try {
    static_cast<void>(Query::compile({"//a", "//a]"}));
    FAIL();
  } catch (const QueryError& error) {
    EXPECT_EQ(error.query(), 1);
    EXPECT_EQ(error.position(), 3);
  }
}

TEST(Query, IsSharedByThreads) {
  const auto query = Query::compile("//a[b]");
  const std::string document = "<r>" + repeated("<a><b/></a><a/>", 5000) + "</r>";
  std::uint64_t theirs = 0;
  std::thread other([&] { theirs = query.count(Input::from_memory(document)); });
  EXPECT_EQ(query.count(Input::from_memory(document)), 5000);
  other.join();
  EXPECT_EQ(theirs, 5000);
}

TEST(Query, WritesToAStreamAndThrowsIfItFails) {
  const auto query = Query::compile("//a");
  std::ostringstream out;
  EXPECT_EQ(query.write(Input::from_memory("<a>1<a>2</a></a>"), out, Format::text), 2);
  EXPECT_EQ(out.str(), "12\n2\n");
  std::ofstream closed;
  EXPECT_THROW(query.write(Input::from_memory("<a/>"), closed), Error);
}

TEST(Query, KeepsToItsLimits) {
  EXPECT_THROW(pull_xml(Query::compile("//b", {.max_depth = 2}), Input::from_memory("<a><a><a/></a></a>")),
               LimitError);
  const std::string document = "<r>" + repeated("<a>some text</a>", 20000) + "</r>";
  EXPECT_THROW(pull_xml(Query::compile("/r[z]/a", {.max_buffer = 4096}), Input::from_memory(document)),
               LimitError);
  EXPECT_EQ(pull_xml(Query::compile("/r/a", {.max_buffer = 4096}), Input::from_memory(document)).size(),
            20000);
}

TEST(Input, ReadsTheSameFromEverySource) {
  const auto query = Query::compile("//a");
  const std::string document = "<r>" + repeated("<a>é</a>", 20000) + "</r>";
  const Strings expected(20000, "<a>é</a>");
  const std::string path = testing::TempDir() + "xsift-input-" + std::to_string(getpid());
  std::ofstream(path) << document;

  EXPECT_EQ(pull_xml(query, Input::from_memory(document)), expected);
  EXPECT_EQ(pull_xml(query, open(path)), expected);
  std::ifstream stream(path);
  stream.exceptions(std::ios::failbit | std::ios::badbit);
  EXPECT_EQ(pull_xml(query, Input::from_stream(stream)), expected);
  const int descriptor = ::open(path.c_str(), O_RDONLY);
  EXPECT_EQ(pull_xml(query, Input::from_descriptor(descriptor)), expected);
  EXPECT_EQ(close(descriptor), 0);
  std::filesystem::remove(path);
}

TEST(Input, ThatCannotBeReadIsNotTakenForEmpty) {
  const auto query = Query::compile("//a");
  EXPECT_THROW(static_cast<void>(open("no/such/file")), InputError);
  EXPECT_THROW(pull_xml(query, open(".")), InputError);
  std::ifstream missing("no/such/file");
  EXPECT_THROW(pull_xml(query, Input::from_stream(missing)), InputError);
  std::ifstream folder(".");
  EXPECT_THROW(pull_xml(query, Input::from_stream(folder)), InputError);
  EXPECT_THROW(pull_xml(query, Input::from_descriptor(-1)), InputError);
  EXPECT_THROW(pull_xml(query, Input::from_reader([](std::span<char>) { return SIZE_MAX; })), InputError);
}

TEST(Selection, ReadsOnlyWhenItHasNoMatchLeft) {
  std::size_t reads = 0;
  auto matches = Query::compile("root.a[b].c").select(in_pieces({"<a><c/><c/><b/>", "<c/>", "</a>"}, reads));
  std::vector<std::size_t> reads_at_match;
  for (auto match = matches.begin(); match != Selection::end(); ++match) reads_at_match.push_back(reads);
  EXPECT_THAT(reads_at_match, ElementsAre(1, 1, 2));
}

TEST(Selection, GivesWhatPrecedesAnErrorAndThenThrows) {
  Strings found;
  try {
    for (const Match& match :
         Query::compile("//a").select(Input::from_memory("<r><a>1</a><a>2</a>\n<b></c>"))) {
      found.emplace_back(match.text());
    }
    FAIL();
  } catch (const InputError& error) {
    EXPECT_EQ(error.line(), 2);
  }
  EXPECT_THAT(found, ElementsAre("1", "2"));
}

TEST(Evaluator, DeliversACandidateAsSoonAsItsQualifierArrives) {
  Strings found;
  Evaluator evaluator = collector(Query::compile("root.a[b].c"), found);
  evaluator.feed("<a><c/><b/");
  EXPECT_THAT(found, IsEmpty());
  evaluator.feed(">");
  EXPECT_THAT(found, ElementsAre("<c/>"));
  evaluator.feed("</a>");
  EXPECT_FALSE(evaluator.done());
  evaluator.finish();
  EXPECT_TRUE(evaluator.done());
  EXPECT_THAT(found, ElementsAre("<c/>"));
}

TEST(Evaluator, StopsWhenTheCallbackSaysSoAndIgnoresLaterFaults) {
  int calls = 0;
  Evaluator evaluator(Query::compile("/r[z]/a"),
                      [&](const Match&) { return ++calls == 2 ? Flow::stop : Flow::proceed; });
  evaluator.feed("<r><a/><a/><a/><z/><a/></wrong>");
  EXPECT_TRUE(evaluator.done());
  evaluator.feed("<a/>");
  evaluator.finish();
  EXPECT_EQ(calls, 2);
}

TEST(Evaluator, EndsWithTheExceptionOfItsCallback) {
  int calls = 0;
  Evaluator evaluator(Query::compile("/r[z]/a"), [&](const Match&) {
    ++calls;
    throw std::domain_error("mine");
  });
  EXPECT_THROW(evaluator.feed("<r><a/><a/><z/>"), std::domain_error);
  EXPECT_THROW(evaluator.finish(), std::domain_error);
  EXPECT_EQ(calls, 1);
}

TEST(Evaluator, RefusesToBeFedByItsOwnCallback) {
  Evaluator evaluator(Query::compile("//a"), [&](const Match&) { evaluator.feed("<a/>"); });
  EXPECT_THROW(evaluator.feed("<a/>"), Error);
}

TEST(Evaluator, GivesNoValueForAnInputThatIsCutOff) {
  Strings found;
  Evaluator evaluator = collector(Query::compile({"//a", "count(//a)"}), found);
  evaluator.feed("<r><a/>");
  EXPECT_THROW(evaluator.finish(), InputError);
  EXPECT_THAT(found, ElementsAre("<a/>"));
}

TEST(Printer, FlushesBeforeEachReadThatMayBlock) {
  std::size_t reads = 0;
  Strings writes;
  Printer printer(Query::compile("//a"), [&](std::string_view bytes) {
    writes.push_back(std::to_string(reads) + std::string(bytes));
  });
  printer.print(in_pieces({"<r><a/><a/>", "<b/>", "<a/>", "</r>"}, reads));
  EXPECT_THAT(writes, ElementsAre("1<a/>\n<a/>\n", "3<a/>\n"));
}

TEST(Printer, PassesALargeElementThroughInLittleMemory) {
  const std::string document = "<r>" + repeated("<a>" + std::string(1000, 'x') + "</a>", 6000) + "</r>";
  std::ostringstream out;
  Printer printer(Query::compile("/r", {.max_buffer = 2U << 20U}), out);
  printer.print(Input::from_memory(document));
  EXPECT_TRUE(out.str() == document + "\n");
  EXPECT_EQ(printer.statistics().bytes, document.size());
  EXPECT_EQ(printer.statistics().results, 1);
}

TEST(Printer, EndsAResultThatWasCutOffBeforeTheNextInput) {
  const std::string cut_off = "<r>" + std::string(2U << 20U, 'x');
  std::ostringstream out;
  Printer printer(Query::compile("/r"), out, {.wrap = "all"});
  EXPECT_THROW(printer.print(Input::from_memory(cut_off)), InputError);
  printer.print(Input::from_memory("<r/>"));
  printer.finish();
  EXPECT_TRUE(out.str().starts_with("<all>\n<r>xx"));
  EXPECT_TRUE(out.str().ends_with("xx\n<r/>\n"));
}

TEST(Input, IsRefusedTheSecondTime) {
  const Query query = Query::compile("//a");
  Input input = Input::from_memory("<a/>");
  const auto count = [&] { return query.count(std::move(input)); };
  EXPECT_EQ(count(), 1U);
  EXPECT_THAT(count, testing::ThrowsMessage<Error>(testing::HasSubstr("only once")));
}

TEST(Input, DoesNotTakeANonBlockingStandardInputForEnded) {
  std::array<int, 2> ends{};
  ASSERT_EQ(::pipe2(ends.data(), O_NONBLOCK), 0);
  ASSERT_EQ(::write(ends[1], "<a/>", 4), 4);
  const int saved = ::dup(STDIN_FILENO);
  ::dup2(ends[0], STDIN_FILENO);
  EXPECT_THROW((void)Query::compile("//a").count(Input::from_stream(std::cin)), InputError);
  ::dup2(saved, STDIN_FILENO);
  std::clearerr(stdin);
  for (const int descriptor : {saved, ends[0], ends[1]}) ::close(descriptor);
}

// Returns the object that was moved from.
template <typename Object>
Object moved_from(Object object) {
  [[maybe_unused]] const Object taker = std::move(object);  // NOLINT(performance-move-const-arg)
  return object;                                            // NOLINT(bugprone-use-after-move)
}

TEST(MovedFrom, AQueryStillWorks) {
  EXPECT_EQ(moved_from(Query::compile("//a")).count(Input::from_memory("<a/>")), 1U);
}

TEST(MovedFrom, AnyOtherObjectThrows) {
  const Query query = Query::compile("//a");
  const auto input = [] { return Input::from_memory("<a/>"); };
  const auto ignore = [](const auto& /*anything*/) {};
  const std::vector<std::function<void()>> uses = {
      [&] { (void)moved_from(query.select(input())).begin(); },
      [&] { moved_from(Evaluator(query, ignore)).feed("<a/>"); },
      [&] { moved_from(Printer(query, ignore)).print(input()); },
      [&] { moved_from(Summary()).add(input()); },
      [&] { moved_from(Summary()).write(std::cout); },
      [&] { moved_from(TableReader("//a", {})).start(input()); },
      [&] { moved_from(TablePrinter("//a", {}, {}, ignore)).print(input()); },
      [&] { moved_from(Broker(ignore)).publish(input()); },
      [&] { moved_from(Broadcaster(Broadcaster::Writer(ignore))).send(input()); },
      [&] { moved_from(NatsWorker("127.0.0.1:1")).subscribe({}); },
  };
  for (const auto& use : uses)
    EXPECT_THAT(use, testing::ThrowsMessage<Error>(testing::HasSubstr("moved from")));
  EXPECT_TRUE(moved_from(Printer(query, ignore)).done());
  EXPECT_THAT(moved_from(TableReader("//a", {{"k", "@k"}})).names(), IsEmpty());
}

TEST(Trace, ReportsAWriteThatFailsAtTheEnd) {
  std::ofstream full("/dev/full");
  EXPECT_THROW(Query::compile("/a").trace(Input::from_memory("<a/>"), full), Error);
}

TEST(Printer, WantsANameForEachQuery) {
  std::ostringstream out;
  EXPECT_THROW(Printer(Query::compile({"//a", "//b"}), out, {.names = {"a"}}), Error);
}

}  // namespace
}  // namespace xsift
