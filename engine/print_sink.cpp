#include "engine/print_sink.hpp"

#include <utility>

#include "base/wording.hpp"
#include "engine/compiled/internals.hpp"

namespace xsift::engine {

PrintSink::PrintSink(const Query& query, const PrintOptions& options, Outlet& outlet)
    : query_(query),
      options_(options),
      outlet_(outlet),
      writer_(options, detail::Access::compiled(query).options.max_buffer, outlet.output,
              [this] { tell_of_mixed_content(); }) {}

runtime::RunSettings PrintSink::needs() const {
  if (options_.listing != Listing::none) return {.content = runtime::Content::none, .stop_at_first = true};
  if (options_.count || options_.quiet) return Sink::needs();
  const bool markup = options_.format == Format::xml || options_.format == Format::json;
  return {.content = markup ? runtime::Content::xml : runtime::Content::text,
          .lines = options_.line_numbers,
          .stands_alone = options_.format != Format::json,
          .pass_through = query_.size() == 1 && !output::is_json(options_.format),
          .tokens = options_.format == Format::json};
}

void PrintSink::write_start() {
  if (options_.wrap && !options_.quiet) outlet_.output.put("<" + *options_.wrap + ">" + options_.terminator);
}

void PrintSink::write_end(std::span<const std::uint64_t> totals) {
  if (options_.wrap) outlet_.output.put("</" + *options_.wrap + ">" + options_.terminator);
  if (!options_.with_filename) write_counts(totals);
  outlet_.output.flush();
}

void PrintSink::start_input(const std::string& name) {
  found_ = false;
  writer_.start_input(name);
}

void PrintSink::take(runtime::Results& results) {
  writer_.write(results);
  found_ = found_ || results.found();
}

void PrintSink::end_input(std::span<const std::uint64_t> counts) {
  if (options_.quiet) return;
  if (options_.listing == (found_ ? Listing::with_results : Listing::without_results)) writer_.write_name();
  if (options_.with_filename) write_counts(counts);
}

void PrintSink::write_counts(std::span<const std::uint64_t> counts) {
  for (std::uint32_t query = 0; options_.count && query < counts.size(); ++query)
    writer_.write_count(query, counts[query]);
}

void PrintSink::abandon_input() { writer_.abandon(); }

// Only the fork could go on with a result that it has begun to indent or to colour.
bool PrintSink::may_merge(const Sink& fork) const {
  return (!options_.pretty && !options_.color) || !dynamic_cast<const PrintSink&>(fork).writer_.in_result;
}

std::unique_ptr<Sink> PrintSink::fork(Outlet& outlet) {
  auto fork = std::make_unique<PrintSink>(query_, options_, outlet);
  fork->origin_ = this;
  return fork;
}

void PrintSink::merge(Sink& fork) {
  const auto& other = dynamic_cast<PrintSink&>(fork);
  writer_.in_result = other.writer_.in_result;
  found_ = found_ || other.found_;
}

void PrintSink::tell_of_mixed_content() {
  if (std::exchange(told_of_mixed_, true)) return;
  if (origin_ != nullptr) {
    outlet_.in_turn([this] { origin_->tell_of_mixed_content(); });
  } else {
    outlet_.notices.pass_on("mixed content loses its order in JSON; " + remedy::json_text() +
                            " gives the text in order");
  }
}

}  // namespace xsift::engine
