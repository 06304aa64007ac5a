// One query over one input: the tokenizer, the backend and the results, wired together.
//
// Pulling, pushing, counting and printing differ only in who supplies the bytes and who takes the results.
#pragma once

#include <cstdint>
#include <memory>
#include <string_view>

#include "engine/notices.hpp"
#include "runtime/result.hpp"
#include "runtime/results.hpp"
#include "xml/handler.hpp"
#include "xml/source.hpp"
#include "xml/tokenizer.hpp"
#include "xsift/query.hpp"

namespace xsift::engine {

class Run {
 public:
  // The limits come from the query's options. The settings' notice is also the tokenizer's.
  Run(Query query, const runtime::RunSettings& settings);

  // Reads and evaluates one block, or ends the input.
  void step(xml::Source& source);
  void feed(std::string_view bytes);
  void finish();

  // No more input is wanted. Results may still be waiting.
  [[nodiscard]] bool done() const { return finished_ || tokenizer_.stopped(); }
  [[nodiscard]] std::uint64_t bytes() const { return bytes_; }
  [[nodiscard]] runtime::Results& results() { return results_; }

 private:
  // Each refers to those before it.
  Query query_;
  runtime::Results results_;
  std::unique_ptr<xml::Handler> handler_;
  xml::Tokenizer tokenizer_;

  std::uint64_t bytes_ = 0;
  bool finished_ = false;
};

}  // namespace xsift::engine
