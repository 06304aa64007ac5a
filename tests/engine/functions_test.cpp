// Patterns, replacements, and the notices about values that are not numbers.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <random>
#include <sstream>
#include <string>
#include <vector>

#include "xsift/xsift.hpp"

namespace xsift {
namespace {

struct Told {
  std::string output;
  std::vector<std::string> notices;
};

Told told_by(const std::string& text, std::string_view document = "<r/>", Options options = {}) {
  Told told;
  options.notice = [&told](std::string_view notice) { told.notices.emplace_back(notice); };
  std::ostringstream out;
  Printer printer(Query::compile(text, options), out);
  printer.print(Input::from_memory(document));
  printer.finish();
  told.output = out.str();
  if (told.output.ends_with('\n')) told.output.pop_back();
  return told;
}

std::string replaced(const std::string& text, const std::string& pattern, const std::string& with,
                     const std::string& flags = "") {
  return told_by("replace('" + text + "', '" + pattern + "', '" + with + "', '" + flags + "')").output;
}

TEST(Replace, TakesAsManyDigitsAsNameAGroup) {
  const std::string eleven = "(a)(b)(c)(d)(e)(f)(g)(h)(i)(j)(k)";
  EXPECT_EQ(replaced("abcdefghijk", eleven, "$10-$11"), "j-k");
  EXPECT_EQ(replaced("abcdefghijk", eleven, R"($12 $110 $011 \10)"), "a2 k0 k a0");
  EXPECT_EQ(replaced("ab", "(a)", "[$10 $01 $00 $5 $23 $05]"), "[a0 a a  3 ]b");
  EXPECT_EQ(replaced("ab", "(a)", "$199999999999999999999"), "a99999999999999999999b");
  EXPECT_EQ(replaced("ab", "(x)|a", R"([$1\$1\\$0$])"), R"([$1\a$]b)");
}

TEST(Replace, SkipsAnEmptyMatchAtTheEndOfAnother) {
  EXPECT_EQ(replaced("éaaé", "a*", "-"), "-é-é-");
  EXPECT_EQ(replaced("aa", "a*", "-"), "-");
  EXPECT_EQ(replaced("", "a*", "-"), "-");
  EXPECT_EQ(replaced("aa", "^a", "-"), "-a");
}

TEST(Pattern, SubtractsClasses) {
  EXPECT_EQ(replaced("abe]", "[a-z-[aeiou]]", "-"), "a-e]");
  EXPECT_EQ(replaced("aBé𐐀1", R"([\p{L}-[\p{Ll}-[é]]]+)", "-"), "a-1");
  EXPECT_EQ(replaced("a1B", "[^a-z-[0-9]]", "-"), "a1-");
  EXPECT_EQ(replaced("abAB", "[a-z-[A]]", "-", "i"), "a-A-");
  EXPECT_EQ(replaced("ab", "[a-[a]]", "-"), "ab");
}

TEST(Pattern, SubtractsRandomClassesAsSetsOfLetters) {
  std::mt19937 random(7);
  const std::string letters = "abcdefgh";
  for (int round = 0; round < 3; ++round) {
    std::string pattern;
    std::string expected = letters;
    for (int level = 0; level < 3; ++level) {
      const auto first = static_cast<char>('a' + random() % 4);
      const auto last = static_cast<char>('e' + random() % 4);
      const bool negated = random() % 3 == 0;
      pattern.insert(0, (negated ? "[^" : "[") + std::string{first, '-', last} + (level > 0 ? "-" : "")) +=
          ']';
      for (std::size_t i = 0; i < letters.size(); ++i) {
        const bool is_member = (letters[i] >= first && letters[i] <= last) != negated;
        expected[i] = is_member && expected[i] != '-' ? '-' : letters[i];
      }
    }
    EXPECT_EQ(replaced(letters, pattern, "-"), expected) << pattern;
  }
}

TEST(Pattern, LeavesWhatOnlyRe2ReadsAsItIs) {
  EXPECT_EQ(replaced("A[a", "[+-[]", "-"), "--a");
  EXPECT_EQ(replaced("a1-B", "[a-z-[:digit:]]", "."), "...B");
  EXPECT_EQ(replaced("a.]", R"(\Q.\E[].])", "-"), "a-");
  EXPECT_EQ(replaced("AB", R"(\101)", "-"), "-B");
  EXPECT_EQ(replaced("a\nb", "(?s)a.b", "-"), "-");
}

TEST(Pattern, ReadsTheDotAndCategoriesAsXPathDoes) {
  EXPECT_EQ(told_by("matches(/r, 'a.b')", "<r>a&#13;b</r>").output, "false");
  EXPECT_EQ(told_by("matches(/r, 'a.b', 's')", "<r>a&#13;b</r>").output, "true");
  EXPECT_EQ(replaced("aB", R"(\p{Lu})", "-", "i"), "a-");
  EXPECT_EQ(replaced("abC", R"([A\p{Lu}])", "-", "i"), "-b-");
}

TEST(Pattern, RefusesWhatItWouldMisread) {
  for (const char* pattern : {R"((a)\1)", R"((a)\10)", "[a-z-[aeiou]0-9]", "(?i)[a-z-[a]]", "[z-a-[b]]",
                              "[a-z-[b", R"(\i)", R"(\c)", R"(\p{IsGreek})"}) {
    EXPECT_THROW(replaced("a", pattern, ""), QueryError) << pattern;
  }
}

MATCHER_P2(gives_and_tells, output, notice, "") {
  *result_listener << arg.output << " with " << testing::PrintToString(arg.notices);
  return arg.output == output && arg.notices.size() == 1 && arg.notices[0].find(notice) != std::string::npos;
}

TEST(Notice, ShowsOnceTheValueThatMakesAnAggregateNaN) {
  const std::string document = "<r><g><v>1</v><v>n/<b/>a</v><v>2</v></g><g><v>3</v><v>n/a</v></g></r>";
  for (const std::string function : {"sum", "min", "max", "avg"}) {
    const std::string notice = function + "() is NaN, since 'n/a' is not a number";
    EXPECT_THAT(told_by(function + "(//v)", document), gives_and_tells("NaN", notice));
    EXPECT_THAT(told_by(function + "(//v)", document, {.backend = Backend::hlqt}),
                gives_and_tells("NaN", notice));
    EXPECT_THAT(told_by("count(//g[" + function + "(v) > 0])", document), gives_and_tells("0", notice));
    EXPECT_THAT(told_by("for $g in //g return " + function + "($g/v)", document),
                gives_and_tells("NaN\nNaN", notice));
    EXPECT_THAT(told_by(function + "(//v[. > 0])", document).notices, testing::IsEmpty());
  }
}

TEST(Notice, ShowsOnceTwoNodesThatCannotBeOrdered) {
  const std::string document = "<r><e from='May' to='June'/><e from='May' to='June'/></r>";
  for (const char* query :
       {"count(//e[@from < @to])", "count(//e[string(@from) >= string(@to)])", "count(//e[@from < ../e/@to])",
        "count(for $e in //e where $e/@to > $e/@from return 1)"}) {
    EXPECT_THAT(told_by(query, document), gives_and_tells("0", "neither is a number")) << query;
  }
  EXPECT_THAT(told_by("count(//e[@from < @none or @from < 'N'])", document).notices, testing::IsEmpty());
}

TEST(Extremes, CompareTextsThatWaitForAQualifier) {
  std::string document = "<r>";
  for (int i = 0; i < 6000; ++i) document += "<v>t" + std::to_string(1000 + i * 7 % 6000) + "</v>";
  for (const Backend backend : {Backend::network, Backend::hlqt}) {
    EXPECT_EQ(told_by("max(/r[z]/v)", document + "<z/></r>", {.backend = backend}).output, "t6999");
    EXPECT_EQ(told_by("min(/r[z]/v)", document + "<z/></r>", {.backend = backend}).output, "t1000");
    EXPECT_EQ(
        told_by("min(/r[z]/v)", "<r><v>1</v>" + document.substr(3) + "<z/></r>", {.backend = backend}).output,
        "NaN");
  }
}

TEST(Extremes, CompareOnlyNumbersUnderTheStrictRules) {
  EXPECT_THAT(told_by("max(//v)", "<v>x</v>", {.strict = true}), gives_and_tells("NaN", "'x'"));
}

}  // namespace
}  // namespace xsift
