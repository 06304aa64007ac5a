#include "output/result_writer.hpp"

#include <utility>

#include "output/json/json_scalar.hpp"
#include "output/json/pretty_json.hpp"
#include "output/xml/result_xml.hpp"

namespace xsift::output {
namespace {

bool is_markup(Kind kind) { return has_children(kind) || kind == Kind::comment || kind == Kind::instruction; }

}  // namespace

ResultWriter::ResultWriter(const PrintOptions& options, std::uint64_t max_buffer, OutputBuffer& output,
                           std::function<void()> before_mixed)
    : options_(options),
      output_(output),
      highlighter_(options.color || options.escape
                       ? std::make_unique<Highlighter>(output, options.color, options.escape)
                       : nullptr),
      content_(highlighter_ ? highlighter_->input() : output),
      has_lines_(options.line_numbers && !options.count),
      max_buffer_(max_buffer),
      before_mixed_(std::move(before_mixed)) {}

void ResultWriter::start_input(const std::string& name) {
  if (is_json(options_.format)) {
    file_label_.clear();
    append_json_string(file_label_, as_utf8(name));
  } else {
    file_label_ = name;
  }
}

void ResultWriter::write(runtime::Results& results) {
  const auto markup = [this](std::string_view bytes) { content_.put(bytes); };
  const auto value = [this](std::string_view text) {
    if (options_.wrap) {
      content_.put_escaped(text);
    } else {
      content_.put(text);
    }
  };
  while (results.next(result_)) {
    if (is_json(options_.format)) {
      write_json_result();
      continue;
    }
    if (result_.first) {
      write_label(result_.query);
      if (highlighter_ && options_.format == Format::xml && is_markup(result_.kind)) set_style(Style::xml);
    }
    if (options_.format == Format::xml && options_.pretty && has_children(result_.kind)) {
      // Held aside, so that one which throws is dropped.
      std::unique_ptr<PrettyXml> pretty =
          pretty_ ? std::move(pretty_) : std::make_unique<PrettyXml>(content_);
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
    if (result_.last) end_line();
  }
  if (highlighter_) highlighter_->flush();
}

void ResultWriter::abandon() {
  if (!std::exchange(in_result, false)) return;
  if (pretty_) std::exchange(pretty_, nullptr)->abandon();
  end_line();
}

void ResultWriter::write_count(std::uint32_t query, std::uint64_t count) {
  if (is_json(options_.format)) {
    write_json_line(query, options_.with_filename ? std::string_view(file_label_) : "null",
                    std::to_string(count));
    return;
  }
  write_label(query);
  content_.put(std::to_string(count));
  end_line();
}

void ResultWriter::write_name() {
  set_style(Style::file);
  content_.put(file_label_);
  end_line();
}

void ResultWriter::write_field(Style style, std::string_view text) {
  set_style(style);
  content_.put(text);
  set_style(Style::plain);
  output_.put(':');
}

void ResultWriter::write_label(std::uint32_t query) {
  if (options_.with_filename) write_field(Style::file, file_label_);
  if (has_lines_) write_field(Style::line, std::to_string(result_.line));
  if (!options_.names.empty()) {
    output_.put(options_.names[query]);
    output_.put('\t');
  }
}

void ResultWriter::end_line() {
  set_style(Style::plain);
  output_.put(options_.terminator);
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
  const bool labelled = options_.with_filename || has_lines_ || !options_.names.empty();
  std::string line;
  if (labelled) {
    line = "{\"query\": ";
    append_json_string(line, options_.names.empty() ? std::to_string(query + 1) : options_.names[query]);
    line.append(", \"file\": ").append(file);
    if (has_lines_)
      line.append(", \"line\": ").append(result_.line == 0 ? "null" : std::to_string(result_.line));
    value = line.append(", \"result\": ").append(value) += '}';
  }
  set_style(Style::json);
  options_.pretty ? put_pretty_json(content_, value) : content_.put(value);
  end_line();
}

}  // namespace xsift::output
