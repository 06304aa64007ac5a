// Results and counts as the lines of a Printer's output.
#pragma once

#include <cstdint>
#include <string>

#include "engine/output.hpp"
#include "runtime/results.hpp"
#include "xsift/printer.hpp"

namespace xsift::engine {

class ResultWriter {
 public:
  ResultWriter(const PrintOptions& options, Output& output) : options_(options), output_(output) {}

  void start_input(const std::string& name) {
    if (options_.with_filename) file_label_ = name + ':';
  }
  // All that are ready.
  void write(runtime::Results& results);
  void write_count(std::uint32_t query, std::uint64_t count);

  // Whether the last result was only begun.
  bool in_result = false;

 private:
  void write_label(std::uint32_t query);

  const PrintOptions& options_;
  Output& output_;
  runtime::Result result_;
  std::string file_label_;
};

// What a run must keep for such output. It has no limits, and tells nobody of anything.
runtime::RunSettings content_settings(const Query& query, const PrintOptions& options);

}  // namespace xsift::engine
