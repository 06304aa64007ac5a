#include "output/result_writer.hpp"

#include <utility>

#include "output/json/json_scalar.hpp"
#include "output/json/pretty_json.hpp"
#include "output/xml/result_xml.hpp"

namespace xsift::output {

ResultWriter::ResultWriter(const PrintOptions& options, std::uint64_t max_buffer, OutputBuffer& output,
                           std::function<void()> before_mixed)
    : options_(options), output_(output), max_buffer_(max_buffer), before_mixed_(std::move(before_mixed)) {}

void ResultWriter::start_input(const std::string& name) {
  if (is_json(options_.format)) {
    file_label_.clear();
    append_json_string(file_label_, as_utf8(name));
  } else if (options_.with_filename) {
    file_label_ = name + ':';
  }
}

void ResultWriter::write(runtime::Results& results) {
  const auto markup = [this](std::string_view bytes) { output_.put(bytes); };
  const auto value = [this](std::string_view text) {
    if (options_.wrap) {
      output_.put_escaped(text);
    } else {
      output_.put(text);
    }
  };
  while (results.next(result_)) {
    if (is_json(options_.format)) {
      write_json_result();
      continue;
    }
    if (result_.first) write_label(result_.query);
    if (options_.format == Format::xml && options_.pretty && has_children(result_.kind)) {
      // Held aside, so that one which throws is dropped.
      std::unique_ptr<PrettyXml> pretty = pretty_ ? std::move(pretty_) : std::make_unique<PrettyXml>(output_);
      render_xml(
          result_, [&](std::string_view bytes) { pretty->write(bytes); }, value);
      if (result_.last) pretty->end_result();
      pretty_ = std::move(pretty);
    } else if (options_.format == Format::xml) {
      render_xml(result_, markup, value);
    } else {
      value(result_.content);
    }
    in_result = !result_.last;
    if (result_.last) output_.put(options_.terminator);
  }
}

void ResultWriter::abandon() {
  if (!std::exchange(in_result, false)) return;
  if (pretty_) std::exchange(pretty_, nullptr)->abandon();
  output_.put(options_.terminator);
}

void ResultWriter::write_count(std::uint32_t query, std::uint64_t count) {
  if (is_json(options_.format)) {
    write_json_line(query, options_.with_filename ? std::string_view(file_label_) : "null",
                    std::to_string(count));
    return;
  }
  write_label(query);
  output_.put(std::to_string(count));
  output_.put(options_.terminator);
}

void ResultWriter::write_label(std::uint32_t query) {
  output_.put(file_label_);
  if (!options_.names.empty()) {
    output_.put(options_.names[query]);
    output_.put('\t');
  }
}

void ResultWriter::write_json_result() {
  if (options_.format == Format::json && has_children(result_.kind)) {
    // Held aside, so that one which throws is dropped.
    std::unique_ptr<JsonElement> converter = std::move(converter_);
    if (!converter) converter = std::make_unique<JsonElement>(options_.arrays, max_buffer_);
    const std::string_view json = converter->convert(result_);
    converter_ = std::move(converter);
    if (converter_->was_mixed()) before_mixed_();
    write_json_line(result_.query, file_label_, json);
    return;
  }
  json_.clear();
  if (result_.kind == runtime::ResultKind::number) {
    append_json_number(json_, result_.content);
  } else if (result_.kind == runtime::ResultKind::boolean) {
    json_ = result_.content;
  } else {
    append_json_string(json_, result_.content);
  }
  write_json_line(result_.query, file_label_, json_);
}

void ResultWriter::write_json_line(std::uint32_t query, std::string_view file, std::string_view value) {
  const bool labelled = options_.with_filename || !options_.names.empty();
  std::string line;
  if (labelled) {
    line = "{\"query\": ";
    append_json_string(line, options_.names.empty() ? std::to_string(query + 1) : options_.names[query]);
    value = line.append(", \"file\": ").append(file).append(", \"result\": ").append(value) += '}';
  }
  options_.pretty ? put_pretty_json(output_, value) : output_.put(value);
  output_.put(options_.terminator);
}

}  // namespace xsift::output
