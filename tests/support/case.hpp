// A command line, and what it must give.
#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "tests/support/shell.hpp"

namespace xsift::test {

struct Case {
  std::string line;
  int status;
  std::string out;
  std::string err{};  // a regular expression found in standard error; if empty, so is standard error
};

// `before` is put in front of each line.
inline void check_cases(const ScratchFolder& folder, const std::vector<Case>& cases,
                        const std::string& before = "") {
  for (const Case& expected : cases) {
    SCOPED_TRACE(before + expected.line);
    Shell shell(folder, before + expected.line);
    shell.close_input();
    const Outcome outcome = shell.wait();
    EXPECT_EQ(outcome.status, expected.status);
    EXPECT_EQ(outcome.out, expected.out);
    EXPECT_THAT(outcome.err, testing::ContainsRegex(expected.err.empty() ? "^$" : expected.err));
  }
}

}  // namespace xsift::test
