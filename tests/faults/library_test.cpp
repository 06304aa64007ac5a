// Each way to run the library meets a callback that throws, a reader that throws and memory that runs out.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <random>
#include <xsift/xsift.hpp>

#include "tests/faults/failing_new.hpp"

namespace xsift::test {
namespace {

using Out = std::function<void(std::string_view)>;

struct Foreign {};  // not even a std::exception

constexpr int kRecords = 30;

std::string record(int number) {
  const std::string n = std::to_string(number);
  return "<e id='" + n + "' xmlns:p" + n + "='urn:p'><t>caf&eacute; number " + n + "</t><s><s><x>" + n +
         "</x></s></s><f" + n + "/><w>" + std::to_string(number % 3) + "</w></e>";
}

const std::string& document() {
  static const std::string kDocument = [] {
    std::string text;
    for (int number = 0; number < kRecords; ++number) text += record(number);
    return text;
  }();
  return kDocument;
}

// A record at a time, with a fault after so many.
Input records(int before_fault = kRecords + 1) {
  return Input::from_reader([before_fault, next = 0](std::span<char> space) mutable -> std::size_t {
    if (next == before_fault) throw Foreign();
    return next == kRecords ? 0 : record(next++).copy(space.data(), space.size());
  });
}

void write_line(const Out& out, std::string_view text) { out(std::string(text) + '\n'); }

auto printing(const char* query, Format format = Format::xml, Backend backend = Backend::network) {
  return [=](Input input, const Out& out) {
    Printer printer(Query::compile(query, {.backend = backend}), out, {.format = format});
    printer.print(std::move(input));
    printer.finish();
  };
}

void pull(Input input, const Out& out) {
  for (const Match& match : Query::compile({"//e[w]/t", "//x/ancestor::e"}).select(std::move(input)))
    write_line(out, match.text());
}

void tabulate(Input input, const Out& out) {
  TablePrinter table("//e", {{"id", "@id"}, {"depth", "count(.//s)"}, {"t", "t"}}, {}, out);
  table.print(std::move(input));
  table.finish();
}

void notify(Input input, const Out& out) {
  Broker broker([&](const Notification& found) { write_line(out, found.json()); }, {.size = 3U});
  broker.subscribe("j", "for $a in docType('e')/e, $b in docType('e')/e where $a/w = $b/w return $b/t");
  broker.publish(std::move(input));
}

void edit(Input input, const Out& out) {
  Rewriter::edit({{Edit::Action::remove, "//e[w = 1]/s"},
                  {Edit::Action::compute, "//t", "concat(., ../w)"},
                  {Edit::Action::rename, "//@id", "key"},
                  {Edit::Action::append, "//e", "'\n'"}})
      .write(std::move(input), out);
}

struct Way {
  const char* name;
  std::function<void(Input, const Out&)> run;
  bool writes_lines = true;
};

// None has a pattern: RE2 leaks when an allocation of its own fails.
const std::vector<Way>& ways() {
  static const std::vector<Way> kWays{
      {"xml", printing("//e[w >= 0 and lower-case(t) != '']")},
      {"json", printing("//e[count(.//s) = 2]", Format::json)},
      {"flwr", printing("for $e in //e return <r id='{$e/@id}'>{$e/*[last() - 1]}</r>")},
      {"hlqt", printing("//e[w]//x", Format::text, Backend::hlqt)},
      {"twig", printing("//e[s/s]", Format::text, Backend::twig)},
      {"select", pull},
      {"table", tabulate},
      {"text", printing("//t/text() | //@id", Format::text)},
      {"broker", notify},
      {"edit", edit, false},
  };
  return kWays;
}

std::string whole_output(const Way& way) {
  std::string all;
  way.run(records(), [&](std::string_view text) { all += text; });
  return all;
}

void expect_whole_lines_of(const Way& way, const std::string& all, const std::string& written) {
  EXPECT_THAT(all, testing::StartsWith(written));
  EXPECT_TRUE(!way.writes_lines || written.empty() || written.ends_with('\n')) << written;
}

TEST(Faults, AReadersExceptionComesAfterAllThatWasDecided) {
  for (const Way& way : ways()) {
    SCOPED_TRACE(way.name);
    std::string written;
    std::string of_ten;
    EXPECT_THROW(way.run(records(10), [&](std::string_view text) { written += text; }), Foreign);
    const std::string_view ten = std::string_view(document()).substr(0, document().find("<e id='10'"));
    way.run(Input::from_memory(ten), [&](std::string_view text) { of_ten += text; });
    EXPECT_EQ(written, of_ten);
    EXPECT_GE(std::ranges::count(written, '\n'), 10);
  }
}

TEST(Faults, ACallbacksExceptionEndsTheRunAndNothingIsGivenTwice) {
  for (const Way& way : ways()) {
    SCOPED_TRACE(way.name);
    std::string written;
    int calls = 0;
    const Out out = [&](std::string_view text) {
      written += text;
      if (++calls == 4) throw Foreign();
    };
    EXPECT_THROW(way.run(records(), out), Foreign);
    EXPECT_EQ(calls, 4);
    expect_whole_lines_of(way, whole_output(way), written);
  }
}

TEST(Faults, AnEvaluatorWhoseCallbackThrewStaysFailed) {
  std::string ids;
  Evaluator evaluator(Query::compile("//@id"), [&](const Match& match) {
    if (match.text() == "3") throw Foreign();
    ids += match.text();
  });
  EXPECT_THROW(evaluator.feed(document()), Foreign);
  EXPECT_TRUE(evaluator.done());
  EXPECT_THROW(evaluator.finish(), Foreign);
  EXPECT_EQ(ids, "012");
}

// Allocations fail from a seeded place on: one of them, or all. ASan watches for leaks and stale pointers.
void starve(const Way& way, int times) {
  SCOPED_TRACE(way.name);
  const std::string all = whole_output(way);
  std::string written;
  written.reserve(2 * all.size());
  const Out out = [&](std::string_view text) { written += text; };
  const auto fails = [&](std::uint64_t first, std::uint64_t last) {
    written.clear();
    try {
      const Shortage shortage(first, last);
      way.run(records(), out);
    } catch (const std::bad_alloc&) {
      return true;
    }
    return false;
  };
  ASSERT_FALSE(fails(UINT64_MAX, UINT64_MAX));
  const std::uint64_t needed = Shortage::allocations();
  std::mt19937_64 random(needed);
  int partial = 0;
  for (int time = 0; time < times; ++time) {
    const std::uint64_t first = random() % needed;
    SCOPED_TRACE("from allocation " + std::to_string(first) + (time % 2 == 0 ? " alone" : " on"));
    if (!fails(first, time % 2 == 0 ? first : UINT64_MAX)) {
      EXPECT_EQ(written, all);
    }
    expect_whole_lines_of(way, all, written);
    partial += written.empty() || written == all ? 0 : 1;
  }
  EXPECT_GT(partial, 0);
}

TEST(Faults, LackOfMemoryIsBadAllocAfterWholeResults) {
  const char* times = std::getenv("XSIFT_SHORTAGES");
  for (const Way& way : ways()) starve(way, times == nullptr ? 100 : std::stoi(times));
}

}  // namespace
}  // namespace xsift::test
