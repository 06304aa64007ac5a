// Results and counts as the lines of a Printer's output.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "output/buffer/output_buffer.hpp"
#include "output/highlighter.hpp"
#include "output/json/json_element.hpp"
#include "output/xml/pretty_xml.hpp"
#include "runtime/results/results.hpp"
#include "xsift/printer.hpp"

namespace xsift::output {

class ResultWriter {
 public:
  // `before_mixed` is called ahead of each result whose mixed content loses its order in JSON.
  ResultWriter(const PrintOptions& options, std::uint64_t max_buffer, OutputBuffer& output,
               std::function<void()> before_mixed);

  void start_input(const std::string& name);
  // All that are ready.
  void write(runtime::Results& results);
  void write_count(std::uint32_t query, std::uint64_t count);
  // The name of the input, as a line of its own.
  void write_name();
  // Ends a result that was cut off in passing, so that it does not run into the next input's first.
  void abandon();

  // Whether the last result was only begun.
  bool in_result = false;

 private:
  using Style = Highlighter::Style;

  void set_style(Style style) {
    if (highlighter_) [[unlikely]]
      highlighter_->set_style(style);
  }
  void write_field(Style style, std::string_view text);
  void write_label(std::uint32_t query);
  void end_line();
  void write_json_result();
  void write_json_line(std::uint32_t query, std::string_view file, std::string_view value);

  const PrintOptions& options_;
  OutputBuffer& output_;
  std::unique_ptr<Highlighter> highlighter_;  // null for plain output
  OutputBuffer& content_;                     // the highlighter's input, or else `output_`
  bool has_lines_;
  runtime::Result result_;
  std::string file_label_;

  std::uint64_t max_buffer_;
  std::function<void()> before_mixed_;
  std::unique_ptr<JsonElement> converter_;
  std::string json_;
  std::unique_ptr<PrettyXml> pretty_;
};

inline bool is_json(Format format) { return format == Format::json || format == Format::json_text; }

}  // namespace xsift::output
