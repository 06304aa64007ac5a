// One query over one input: the tokenizer, the backend and the results, wired together.
//
// Pulling, pushing, counting and printing differ only in who supplies the bytes and who takes the results.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "engine/run/notices.hpp"
#include "input/source/source.hpp"
#include "runtime/context/result.hpp"
#include "runtime/results/results.hpp"
#include "xml/events/handler.hpp"
#include "xml/tokenizer.hpp"
#include "xsift/query.hpp"

namespace xsift::engine {

// What one run, or several in a row, came to.
struct RunTotals {
  std::vector<std::uint64_t> counts;  // of results, for each query
  std::uint64_t bytes = 0;
  std::uint64_t peak_buffered = 0;
  bool found = false;

  void add(const RunTotals& later);
};

class Run {
 public:
  using Start = std::function<std::unique_ptr<xml::Handler>(runtime::Results&)>;

  // The limits come from the query's options. The settings' notice is also the tokenizer's.
  // The handler that `start` gives, if any, stands in for the query's backend.
  Run(Query query, const runtime::RunSettings& settings, const Start& start = {});

  // Reads and evaluates one block, or ends the input.
  void step(input::Source& source);
  void feed(std::string_view bytes);
  void finish();

  // For a file that is read in chunks: see xml::Tokenizer.

  // Like step(), from bytes() and not past `end`.
  void step_to(const input::Source& file, std::uint64_t end);
  // Reads the prolog and the open start tags, forgets their results, and returns resting_state().
  std::string begin_chunk(std::string_view opening, std::uint64_t offset);
  [[nodiscard]] std::string resting_state() const { return tokenizer_.resting_state(); }
  [[nodiscard]] std::vector<std::string> open_tags() const { return tokenizer_.open_tags(); }
  [[nodiscard]] bool has_repaired() const { return tokenizer_.has_repaired(); }
  [[nodiscard]] bool may_follow(const Run& earlier) const;
  // From now on it is as if this run had read all that `earlier` did, with its settings.
  void take_over(Run& earlier);
  // The same for the settings alone, from a run of the same input that has read nothing.
  void adopt_settings(const Run& unstarted);

  // No more input is wanted. Results may still be waiting.
  [[nodiscard]] bool done() const { return finished_ || tokenizer_.stopped(); }
  [[nodiscard]] std::uint64_t bytes() const { return bytes_; }
  [[nodiscard]] runtime::Results& results() { return results_; }
  [[nodiscard]] RunTotals totals() const;

 private:
  void commit(std::span<const char> block);
  [[nodiscard]] Notice forward_notices();

  // Each refers to those before it.
  Query query_;
  Notice notice_;
  runtime::Results results_;
  std::unique_ptr<xml::Handler> handler_;
  xml::Tokenizer tokenizer_;

  std::uint64_t bytes_ = 0;
  bool finished_ = false;
};

// Whether it is a table with row-number(), so that each row depends on all before it.
bool numbers_rows(const Query& query);

// The state in which a chunk with this opening begins. Empty if it cannot begin so.
std::string state_after_opening(const Query& query, std::string_view opening);

xml::TokenizerOptions tokenizer_options(const Query& query, Notice notice);

}  // namespace xsift::engine
