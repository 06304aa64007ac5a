#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <xsift/xsift.hpp>

namespace xsift {
namespace {

using testing::HasSubstr;
using testing::Not;

TEST(Explain, SaysWhatIsHeldAndUntilWhen) {
  for (const auto& [query, sentence] : std::vector<std::pair<std::string, std::string>>{
           {"/r/a[@k = 1]/b", "Nothing is held"},
           {"//a[ancestor::r/@k][preceding-sibling::h]/@k", "Nothing is held"},
           {"count(/r[z]/i)", "Nothing is held"},
           {"/r/a[b]/c", "until [b] is decided: at the latest at the end of the node it is tried on"},
           {"/r/a[last()]", "until [last()] is decided: at the latest at the end of the parent"},
           {"/r/a[following::b]", "at the end of the input"},
           {"/r/a[b = c]", "Each value of 'b' is kept"},
           {"/r/a[matches(b, 'x')]", "The text of 'b' is kept"},
           {"/r/a[b = ../c]", "are kept until the enclosing <r> ends"},
           {"/r/a[@k = //b/@k]", "This projection spans the whole input"},
           {"//b/ancestor::a[1]", "until the enclosing <a> ends"},
           {"//a[1 < b/c]", "VT(. > 1)"},
           {"//a", "A result inside another result is held"},
       }) {
    EXPECT_THAT(Query::compile(query).explain(), HasSubstr(sentence)) << query;
  }
}

TEST(Explain, ShowsNoControlCharacterOfTheQuery) {
  const std::string text = Query::compile("/a[b = 'p\x1b\nq\u009b\u202e\u202c\uffffr']/c").explain();
  EXPECT_THAT(text, HasSubstr("until [b = 'p  q    r']"));
  EXPECT_THAT(text, Not(HasSubstr("\x1b")));
}

TEST(Explain, DoesNotBlameWhatIsNotHeld) {
  EXPECT_THAT(Query::compile("/r/a|/r/b").explain(), Not(HasSubstr("inside another")));
  EXPECT_THAT(Query::compile("//a/descendant::b[2]").explain(), Not(HasSubstr("whole input")));
  EXPECT_THAT(Query::compile("//b/ancestor::*[1]").explain(), Not(HasSubstr("whole input")));
}

}  // namespace
}  // namespace xsift
