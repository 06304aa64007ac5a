#include "engine/result_writer.hpp"

#include "engine/render.hpp"

namespace xsift::engine {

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
    if (result_.first) write_label(result_.query);
    if (options_.format == Format::xml) {
      render_xml(result_, markup, value);
    } else {
      value(result_.content);
    }
    in_result = !result_.last;
    if (result_.last) output_.put(options_.terminator);
  }
}

void ResultWriter::write_count(std::uint32_t query, std::uint64_t count) {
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

runtime::RunSettings content_settings(const Query& query, const PrintOptions& options) {
  if (options.count || options.quiet) return {.content = runtime::Content::none};
  return {.content = options.format == Format::xml ? runtime::Content::xml : runtime::Content::text,
          .pass_through = query.size() == 1};
}

}  // namespace xsift::engine
