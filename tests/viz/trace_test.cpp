#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <sstream>
#include <xsift/xsift.hpp>

namespace xsift {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

std::string trace_of(const std::string& query, std::string_view input) {
  std::ostringstream out;
  Query::compile(query).trace(Input::from_memory(input), out);
  return out.str();
}

// The lines of the step with this number.
std::string step_of(const std::string& trace, int number) {
  const std::size_t begin = trace.find("\n" + std::to_string(number) + ". ");
  return trace.substr(begin, trace.find("\n" + std::to_string(number + 1) + ". ") - begin);
}

TEST(Trace, TellsThePapersStory) {
  const std::string trace = trace_of("root.a[b].c", "<a><c/><b/></a>");
  EXPECT_THAT(step_of(trace, 2), AllOf(HasSubstr("<a>"), HasSubstr("VC([b]) makes co1"),
                                       HasSubstr("CH(c)  depths [1]  conditions [co1]")));
  EXPECT_THAT(step_of(trace, 3), HasSubstr("candidate #1 <c> is held under co1"));
  EXPECT_THAT(step_of(trace, 4), AllOf(HasSubstr("held: #1 <c> under co1"), Not(HasSubstr("released"))));
  EXPECT_THAT(step_of(trace, 5),
              AllOf(HasSubstr("<b>"), HasSubstr("co1 is determined: true"), HasSubstr("#1 <c> is released")));
}

TEST(Trace, WritesFormulasAndSaysWhatIsDropped) {
  const std::string trace = trace_of("/a[x or not(y)]/b[z]/@k", "<a><b k='1'></b></a>");
  EXPECT_THAT(step_of(trace, 3), HasSubstr("candidate #1 @k is held under (co1 ∨ ¬co2) ∧ co3"));
  EXPECT_THAT(step_of(trace, 4), AllOf(HasSubstr("co3 is determined: false"), HasSubstr("#1 @k is dropped")));
}

TEST(Trace, SaysWhenAVariableStopsMattering) {
  const std::string trace = trace_of("/a[b or c]/e", "<a><b/><c/></a>");
  EXPECT_THAT(step_of(trace, 3), HasSubstr("co2 is no longer needed"));
  EXPECT_THAT(trace, Not(HasSubstr("co2 is determined")));
}

TEST(Trace, ReleasesAsManyResultsAsTheQueryHas) {
  const std::string input = "<r><a k='1'>x<a><b>2</b></a><!--c--></a><b>1</b><?p?></r>";
  for (const char* query : {"//node()", "//b/ancestor::*", "//a[.//b > @k]", "//*[following::b][last()]",
                            "//b/preceding::node()[1]", "count(//a[b])", "root.(r|a)+.b", "(//a)[2]"}) {
    const std::string trace = trace_of(query, input);
    std::uint64_t released = 0;
    for (std::size_t at = 0; (at = trace.find("is released", at + 1)) != std::string::npos;) ++released;
    EXPECT_EQ(released, Query::compile(query).count(Input::from_memory(input))) << query;
    EXPECT_GT(released, 0U) << query;
  }
}

TEST(Trace, KeepsTheStepsBeforeAFault) {
  const Query query = Query::compile("//a");
  std::ostringstream text;
  EXPECT_THROW(query.trace(Input::from_memory("<r><a/>\n1. x</q>"), text), InputError);
  EXPECT_THAT(text.str(), HasSubstr("is released"));
  std::ostringstream page;
  EXPECT_THROW(query.trace_html(Input::from_memory("<r><a/></q>"), page), InputError);
  EXPECT_THAT(page.str(), HasSubstr("ends here in an error"));
}

TEST(Trace, CutsThePageOfAnEndlessInputWithANotice) {
  std::string notice;
  std::ostringstream page;
  Query::compile("//a", {.notice = [&](std::string_view text) { notice = text; }})
      .trace_html(Input::from_reader(
                      [](std::span<char> space) { return std::string_view("<a/>").copy(space.data(), 4); }),
                  page);
  EXPECT_THAT(notice, HasSubstr("first 2000 steps"));
  EXPECT_THAT(page.str(), HasSubstr("first 2000 steps"));
}

}  // namespace
}  // namespace xsift
