// A case, and the judges that look for a disagreement about it.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>
#include <xsift/query.hpp>

#include "tests/agreement/generate.hpp"
#include "tests/oracle/evaluate.hpp"
#include "tests/oracle/libxml.hpp"

namespace xsift::agreement {

struct Case {
  std::string query;
  std::string input;
  Options options;
};

struct Disagreement {
  std::string check;  // which comparison failed; shrinking keeps to it
  std::string expected;
  std::string found;
};

using Verdict = std::optional<Disagreement>;

// A judge throws oracle::Refusal or QueryError only if the case itself is wrong.
using Judge = std::function<Verdict(const Case&)>;

enum class Identity : std::uint8_t { place, offset };

// One line for each item. An element's namespace nodes are sorted, since their order is left open.
std::string describe(oracle::Answer answer, Identity identity);
std::string describe(const Case& test, const Disagreement& disagreement);

// Whether libxml2 is known to depart from the specification in one of these corners.
bool libxml_departs(const oracle::Corners& corners);
// The tree evaluator against libxml2, under the strict rules. The query must be standard XPath 1.0.
Verdict judge_oracles(const Case& test);

// A case from a file, with a line for each: QUERY, INPUT, EXPECTED and then options, separated by tabs.
struct WrittenCase {
  Case test;
  std::string expected;  // each result's string value in square brackets, or "-" for none
};

std::vector<WrittenCase> read_cases(const std::filesystem::path& file);
std::string as_written(const oracle::Answer& answer);

// Cuts pieces from the query and the input for as long as the same check fails.
Case shrink(Case test, const Judge& judge);

struct Campaign {
  std::uint64_t seed = 1;
  std::size_t queries = 1000;
  Features features = kCore;
  std::size_t most_disagreements = 5;
  // If it is set, only the queries that it accepts are tried. The case has no input yet.
  std::function<bool(const Case&)> accepts;
};

struct Tally {
  std::size_t cases = 0;
  std::size_t selecting = 0;  // cases whose answer is not empty, 0, NaN or false
  std::size_t departing = 0;  // cases for which libxml_departs()
  std::size_t disagreements = 0;
};

// Tries each random query on a few random documents, and reports each disagreement, shrunk.
Tally run_campaign(const Campaign& campaign, const Judge& judge,
                   const std::function<void(const std::string&)>& report);

}  // namespace xsift::agreement
