// Queries made of what can be fused, alone and in sets, with some of what cannot among it.
#include <gtest/gtest.h>

#include <random>
#include <string>
#include <vector>
#include <xsift/xsift.hpp>

#include "engine/compiled/internals.hpp"
#include "tests/agreement/product.hpp"
#include "transducers/network/network.hpp"
#include "xml/tokenizer.hpp"

namespace xsift::agreement {
namespace {

class FusableCases {
 public:
  explicit FusableCases(unsigned seed) : random_(seed) {}

  std::size_t below(std::size_t limit) { return random_() % limit; }

  std::string query() {
    std::string text;
    for (std::size_t steps = 1 + below(3); steps > 0; --steps) {
      text += text.empty() ? pick({"//", "//", "//", "/*/"}) : pick({"/", "/", "//"});
      text += step(2);
      if (below(12) == 0)
        text += pick({"[2]", "[last()]", "[.//b]", "[../a]", "/..", "[count(a) = 1]", "/ancestor::b",
                      "/ancestor::*[a]"});
    }
    return text + pick({"", "", "/@k", "/@*", "/text()"});
  }

  std::string column() {
    std::string path;
    for (std::size_t steps = below(3); steps > 0; --steps) {
      path += pick({"a", "b", "c", "*", "*"});
      path +=
          pick({"", "", "", "[@k]", "[@k = 'x']", "[@j = 1 and @*][@k != '']", "[1]", "[@k or @j]", "[b]"}) +
          '/';
    }
    path += pick({"@k", "@j", "@*", "a", "*", "*[@k = 1]", "*[starts-with(@k, 'x')]"});
    if (below(10) == 0) return pick({".", "'c'", "../@k", ".//b", "name()", "text()"});
    if (below(2) == 0) return path;
    return pick({"count(", "string(", "string(", "string-length(", "boolean(", "reverse("}) + path + ')';
  }

  std::string element(int depth) {
    const std::string name = pick({"a", "b", "c"});
    std::string text = "<" + name;
    text += pick({"", " k='1'", " k='x' j='&#49;'", " j='x' k='x\ty'"});
    if (below(8) == 0) return text + "/>";
    text += '>';
    for (std::size_t count = below(depth > 0 ? 5 : 2); count > 0; --count)
      text += depth > 0 && below(4) != 0 ? element(depth - 1 - static_cast<int>(below(2)))
                                         : pick({"x", "1", "2", "xy", "&amp;", "&#120;", "<![CDATA[x]]>"});
    return text + "</" + name + pick({">", ">", ">", " >"});
  }

 private:
  std::string pick(const std::vector<std::string>& choices) { return choices[below(choices.size())]; }

  std::string step(int depth) {
    std::string text = pick({"a", "b", "c", "*", "*"});
    while (depth > 0 && below(5) < 2) text += '[' + condition(depth) + ']';
    return text;
  }

  std::string condition(int depth) {
    const std::size_t choice = below(10);
    if (choice == 0) return "not(" + condition(depth) + ')';
    if (choice <= 2) {
      std::string text = '(' + condition(depth - 1);
      text += choice == 1 ? " and " : " or ";
      return text + condition(depth - 1) + ')';
    }
    if (choice == 3)
      return pick({"contains(., 'x')", "starts-with(., '1')", "contains(., '&')", ". = 'x'", ". = ''",
                   "contains(., 'am')", "ends-with(., ';')", ". = '&amp;'"});
    std::string text = choice <= 5 ? pick({"@k", "@j", "@*"}) : pick({"", "", ".//"}) + step(depth - 1);
    if (choice > 7) text += '/' + (below(2) == 0 ? pick({"", "", "/"}) + step(depth - 1) : "@k");
    return text + pick({"", "", " = 'x'", " = 1", " != 'x'", " > 1", " = 'x y'", " < 'y'"});
  }

  std::mt19937 random_;
};

TEST(Fusion, ChangesNeitherResultsNorTheirMoments) {
  constexpr unsigned kCases = 500;
  unsigned with_results = 0;
  for (unsigned seed = 0; seed < kCases; ++seed) {
    FusableCases random(seed);
    std::vector<std::string> texts{random.query()};
    while (random.below(3) == 0) texts.push_back(random.below(2) == 0 ? random.query() : texts[0] + "[b]");
    const std::string input = "<r>" + random.element(4) + random.element(3) + "</r>";
    const Query query = Query::compile(texts);
    const Verdict verdict = compare_with_unfused(query, input);
    ASSERT_FALSE(verdict) << testing::PrintToString(texts) << '\n'
                          << describe({texts[0], input, {}}, verdict.value_or(Disagreement{}));
    with_results += is_fused(query) && query.count(Input::from_memory(input)) > 0 ? 1 : 0;
  }
  EXPECT_GT(with_results, kCases / 3);
}

TEST(Fusion, ChangesNeitherTheCellsOfRowsNorTheirMoments) {
  constexpr unsigned kCases = 500;
  unsigned with_rows = 0;
  for (unsigned seed = 0; seed < kCases; ++seed) {
    FusableCases random(seed);
    const std::string rows = seed % 50 == 0 ? "/" : seed % 2 == 0 ? "//*" : random.query();
    std::vector<std::string> columns{random.column()};
    while (random.below(3) != 0) columns.push_back(random.column());
    const std::string input = "<r>" + random.element(4) + random.element(3) + "</r>";
    const Query query = engine::compile({rows}, columns, {});
    const Verdict verdict = compare_with_unfused(query, input);
    ASSERT_FALSE(verdict) << testing::PrintToString(columns) << '\n'
                          << describe({rows, input, {}}, verdict.value_or(Disagreement{}));
    const bool has_slots = !detail::Access::compiled(query).plan.fusion.columns.empty();
    with_rows += has_slots && query.count(Input::from_memory(input)) > 0 ? 1 : 0;
  }
  EXPECT_GT(with_rows, kCases / 3);
}

// The count of each query after each piece of the input.
std::vector<std::uint64_t> running_counts(const compiler::Plan& plan, std::string_view input,
                                          std::size_t piece) {
  runtime::RunSettings settings;
  settings.content = runtime::Content::none;
  runtime::Results results(plan, std::move(settings));
  const std::unique_ptr<xml::Handler> network = transducers::make_network(plan, results);
  xml::Tokenizer tokenizer(*network, {});
  std::vector<std::uint64_t> counts;
  for (std::size_t fed = 0; fed < input.size(); fed += piece) {
    tokenizer.feed(input.substr(fed, piece));
    for (std::uint32_t query = 0; query < plan.queries.size(); ++query)
      counts.push_back(results.count(query));
  }
  return counts;
}

TEST(Fusion, CountsEachResultAtTheSameMoment) {
  for (unsigned seed = 0; seed < 1000; ++seed) {
    FusableCases random(seed);
    std::vector<std::string> texts{random.query()};
    while (random.below(3) == 0) texts.push_back(random.below(2) == 0 ? random.query() : texts[0] + "/b");
    const std::string input = "<r>" + random.element(4) + random.element(4) + "</r>";
    const Query query = Query::compile(texts);
    const compiler::Plan& fused = detail::Access::compiled(query).plan;
    compiler::Plan plain = fused;
    plain.fusion = {};
    for (const std::size_t piece : {1, 37}) {
      ASSERT_EQ(running_counts(fused, input, piece), running_counts(plain, input, piece))
          << testing::PrintToString(texts) << '\n'
          << input;
    }
  }
}

TEST(Fusion, NeedsNoStepForTheSideOfAnAncestorAfterAPlainName) {
  const Query query = Query::compile("//a/ancestor::b/c");
  // The root, b, the a below it, and c.
  EXPECT_EQ(detail::Access::compiled(query).plan.fusion.steps.size(), 4U);
  EXPECT_EQ(query.count(Input::from_memory("<b><c/><b><c/></b><b><x><a/></x><c/></b></b>")), 2U);
}

TEST(Fusion, TakesAllButTheEndsOfAQueryThatLooksOnlyDown) {
  for (const char* text : {"//a[b[contains(., 'x')]]/c", "//*[@k = 'v']/@id", "/r/a[b = 0 and not(c)]/d",
                           "//a[b/@k = 1]//c/@j", "//a[.//b[c//d = 1]]/e"}) {
    const Query query = Query::compile(text);
    const compiler::Plan& plan = detail::Access::compiled(query).plan;
    EXPECT_EQ(std::ranges::count(plan.fusion.members, true), std::ssize(plan.transducers) - 2) << text;
  }
}

TEST(Fusion, NeedsNoRecursionForDeeplyNestedContexts) {
  std::string input;
  for (int i = 0; i < 50000; ++i) input += "<a>";
  input += "<c/>";
  for (int i = 0; i < 50000; ++i) input += i == 49999 ? "<b/></a>" : "</a>";
  EXPECT_EQ(Query::compile("//a[b]//c").count(Input::from_memory(input)), 1U);
}

}  // namespace
}  // namespace xsift::agreement
