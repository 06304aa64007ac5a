// Queries with their expected results or errors, for the tests of this folder.
#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <sstream>
#include <string>
#include <string_view>

#include "xsift/xsift.hpp"

namespace xsift::query_cases {

struct FlwrCase {
  const char* query;
  const char* expected;  // each result ends with '|'
};

inline std::string printed(const Query& query, std::string_view document, PrintOptions options = {}) {
  std::ostringstream out;
  options.terminator = '|';
  Printer printer(query, out, options);
  printer.print(Input::from_memory(document));
  printer.finish();
  return out.str();
}

inline void expect_cases(std::string_view document, std::initializer_list<FlwrCase> cases) {
  for (const auto& [text, expected] : cases) {
    SCOPED_TRACE(text);
    const Query query = Query::compile(text);
    EXPECT_EQ(printed(query, document), expected);
    EXPECT_EQ(query.count(Input::from_memory(document)), std::ranges::count(std::string_view(expected), '|'));
  }
}

inline std::string times(int count, const std::string& text) {
  std::string all;
  while (count-- > 0) all += text;
  return all;
}

inline std::string refusal(const std::string& text, const Options& options = {}) {
  try {
    (void)Query::compile(text, options);
  } catch (const QueryError& error) {
    return text.substr(0, error.position()) + "^ " + error.what();
  }
  return "accepted";
}

}  // namespace xsift::query_cases
