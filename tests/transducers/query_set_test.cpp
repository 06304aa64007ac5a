// A query in a set gives what it gives alone, at the same byte of the input.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <random>

#include "tests/transducers/session.hpp"

namespace xsift::transducers {
namespace {

using Lines = std::vector<std::vector<std::string>>;  // for each query

Lines timed_results(const std::vector<std::string>& queries, const std::string& input) {
  Session session(queries);
  Lines lines(queries.size());
  for (std::size_t at = 0; at <= input.size(); ++at) {
    at < input.size() ? session.tokenizer.feed(input.substr(at, 1)) : session.tokenizer.finish();
    for (runtime::Result result; session.results.next(result);) {
      lines[result.query].push_back(std::to_string(at) + ":" + std::string(result.content));
    }
  }
  EXPECT_EQ(session.results.formulas().size(), 0U);
  return lines;
}

std::string random_element(std::mt19937& random, int depth) {
  const std::string name(1, "aabbc"[random() % 5]);
  std::string xml = "<" + name + (random() % 2 == 0 ? " k='" + std::to_string(random() % 4) + "'>" : ">");
  if (depth == 0 || random() % 4 == 0) xml += std::to_string(random() % 4);
  for (int children = depth == 0 ? 0 : static_cast<int>(random() % 4); children > 0; --children)
    xml += random_element(random, depth - 1);
  return xml + "</" + name + ">";
}

std::string with_constant(std::string query, const std::string& constant) {
  for (std::size_t at = query.find('#'); at != std::string::npos; at = query.find('#'))
    query.replace(at, 1, constant);
  return query;
}

TEST(QuerySet, GivesEachQueryWhatItGetsAloneAtTheSameMoment) {
  const std::vector<std::string> forms = {"//a[@k = #]",          "//*[@k = #][2]/..",
                                          "//a[b and @k = #]//c", "count(//b[@k = #])",
                                          "//a[b = #]",           "//a[b = #]/c",
                                          "//*[.//c = #]//b/@k",  "/*/*[b/@k = #]/*[a]",
                                          "//a[c][b[c = #]]",     "//*[*[../c] = #]/text()",
                                          "//a[b = #][c = 1]/b",  "//a[b = #]/b[last()]",
                                          "//a[b = #]/..",        "/a/a[c]/b[a > #]",
                                          "//b/a[c or b][c]",     "//a[c][1]",
                                          "//c/a[c and b][b]"};
  std::mt19937 random(1);
  std::size_t results = 0;
  for (int round = 0; round < 400; ++round) {
    std::vector<std::string> queries;
    for (int form = 0; form < 3; ++form) {
      const std::string& chosen = forms[random() % forms.size()];
      const std::string quote = random() % 2 == 0 ? "'" : "";
      for (const char* digits : {"0", "1", "2", "1", "12"})
        queries.push_back(with_constant(chosen, std::string(quote).append(digits).append(quote)));
    }
    const std::string input = random_element(random, 4) + random_element(random, 3);
    const Lines together = timed_results(queries, input);
    Session counting(queries, {.content = runtime::Content::none});
    counting.feed(input);
    counting.finish();
    for (std::uint32_t query = 0; query < queries.size(); ++query) {
      ASSERT_EQ(together[query], timed_results({queries[query]}, input)[0])
          << queries[query] << " on " << input;
      ASSERT_EQ(counting.results.count(query), together[query].size()) << queries[query] << " on " << input;
      results += together[query].size();
    }
  }
  EXPECT_GT(results, 1000U);
}

std::size_t count_kind(const std::vector<std::string>& queries, compiler::TransducerKind kind) {
  return std::ranges::count(compiler::compile(queries, {}).transducers, kind, &compiler::Transducer::kind);
}

TEST(QuerySet, SharesPrefixesAndQualifiers) {
  EXPECT_EQ(count_kind({"/r/a[x]/b", "/r/a[x]/c"}, compiler::TransducerKind::child), 5U);
  EXPECT_EQ(
      count_kind({"/r/a[x]", "//a[y][x]", "//b/a[x and y]"}, compiler::TransducerKind::variable_creator), 2U);
}

TEST(QuerySet, LooksConstantsUpInsteadOfTestingEach) {
  for (const char* form : {"//a[@k = '#']/b", "//a[c = '#']/b", "//a[. = #]"}) {
    std::vector<std::string> queries;
    queries.reserve(1000);
    for (int constant = 0; constant < 1000; ++constant)
      queries.push_back(with_constant(form, std::to_string(constant)));
    EXPECT_EQ(count_kind(queries, compiler::TransducerKind::value_test), 0U) << form;
    Session session(queries, {.content = runtime::Content::none});
    session.feed("<r><a k='7'><b/><c>7</c>");
    EXPECT_LT(session.results.formulas().size(), 5U) << form;
    session.feed("</a>");
    EXPECT_EQ(session.results.count(7), 1U) << form;
    EXPECT_EQ(session.results.count(8), 0U) << form;
  }
}

}  // namespace
}  // namespace xsift::transducers
