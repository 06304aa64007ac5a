// Printing. Each input is a run of its own; what spans the inputs is kept here: the totals, what is left of
// the most results, and the root element.

#include "xsift/printer.hpp"

#include <algorithm>
#include <numeric>
#include <ostream>
#include <utility>

#include "engine/access.hpp"
#include "engine/backends.hpp"
#include "engine/fragment.hpp"
#include "engine/output.hpp"
#include "engine/parts.hpp"
#include "engine/render.hpp"
#include "engine/run.hpp"
#include "runtime/near_misses.hpp"
#include "xml/simd.hpp"
#include "xsift/error.hpp"

namespace xsift {
namespace {

// A file never blocks, yet a rare result should not wait for the end of a huge one. Output waits for at most
// this much further input.
constexpr std::uint64_t kInputPerFlush = std::uint64_t{1} << 20U;

void check_print_options(const Query& query, const PrintOptions& options) {
  if (!options.names.empty() && options.names.size() != query.size()) {
    throw Error("there are " + std::to_string(options.names.size()) + " names for " +
                std::to_string(query.size()) + " queries; give one for each, or none");
  }
  if (!options.wrap) return;
  if (!engine::is_unprefixed_name(*options.wrap)) {
    throw Error("cannot wrap results in '" + *options.wrap +
                "': give an XML name without a prefix, like 'results'");
  }
  const auto refuse = [](bool given, const std::string& what) {
    if (given) throw Error("--wrap writes one XML document, which has no place for " + what);
  };
  refuse(options.terminator == '\0', "NUL (-0)");
  refuse(options.count, "counts (-c)");
  refuse(options.with_filename, "file names (-H)");
  refuse(!options.names.empty(), "the names of queries (-f, or more than one -e); join them with '|'");
}

Printer::Writer stream_writer(std::ostream& out) {
  return [&out](std::string_view bytes) {
    if (!out.write(bytes.data(), std::ssize(bytes)).flush()) throw Error("cannot write to the output stream");
  };
}

}  // namespace

class Printer::State {
 public:
  State(const Query& query, Writer writer, PrintOptions options)
      : query_(query),
        options_(std::move(options)),
        output_(std::move(writer)),
        notices_(query, [this] { output_.flush(); }),
        totals_(query.size()) {
    check_print_options(query_, options_);
    if (options_.wrap && !options_.quiet) output_.put("<" + *options_.wrap + ">" + options_.terminator);
  }

  void print(Input input) {
    engine::Parts parts(
        query_, std::move(input), notices_,
        [this](const xml::Source& source, std::uint64_t bytes) { before_read(source, bytes); });
    try {
      while (!done() && parts.next()) {
        try {
          print_part(parts.name(), parts.source());
        } catch (const Error&) {
          parts.fail(std::current_exception());
        }
      }
      parts.finish();
    } catch (...) {
      failed_ = true;
      throw;
    }
  }

  void finish() {
    if (std::exchange(finished_, true) || failed_ || options_.quiet) return;
    if (options_.wrap) output_.put("</" + *options_.wrap + ">" + options_.terminator);
    if (options_.count && !options_.with_filename) {
      for (std::uint32_t query = 0; query < totals_.size(); ++query) write_count(query, totals_[query]);
    }
    output_.flush();
    if (found_) return;
    for (const std::string& hint : near_misses_.hints()) notices_.pass_on(hint);
  }

  [[nodiscard]] bool done() const {
    if (finished_ || (options_.quiet && found_)) return true;
    const std::uint64_t most = options_.max_count.value_or(runtime::kUnlimited);
    return std::all_of(totals_.begin(), totals_.end(), [most](std::uint64_t total) { return total >= most; });
  }

  [[nodiscard]] bool found() const { return found_; }

  [[nodiscard]] Statistics statistics() const {
    return {.bytes = bytes_,
            .results = std::accumulate(totals_.begin(), totals_.end(), std::uint64_t{0}),
            .peak_buffered = peak_buffered_,
            .backend = engine::backend_entry(detail::Access::compiled(query_).options.backend).name,
            .simd_target = xml::simd_target()};
  }

 private:
  void print_part(const std::string& name, xml::Source& source) {
    if (options_.with_filename) file_label_ = name + ':';
    engine::Run run(query_, settings(name));
    results_ = &run.results();
    try {
      read(run, source);
    } catch (...) {
      account(run);
      if (!output_.broken()) write_what_was_found();
      throw;
    }
    account(run);
    if (options_.count && options_.with_filename && !options_.quiet) {
      for (std::uint32_t query = 0; query < totals_.size(); ++query)
        write_count(query, results_->count(query));
    }
    output_.flush();
  }

  // Only the source beneath all decompression knows whether it is about to wait.
  void before_read(const xml::Source& source, std::uint64_t bytes) {
    if (!output_.empty() && source.may_block()) output_.flush();
    if (options_.progress) options_.progress({.bytes = bytes, .size = source.size()});
  }

  runtime::RunSettings settings(const std::string& name) {
    runtime::RunSettings settings{.content = runtime::Content::none, .stop_at_first = options_.quiet};
    if (!options_.count && !options_.quiet) {
      settings.content = options_.format == Format::xml ? runtime::Content::xml : runtime::Content::text;
      settings.pass_through = totals_.size() == 1;
      settings.ready = [this] { write_results(); };
    }
    if (const auto most = options_.max_count) {
      for (const std::uint64_t total : totals_) settings.max_counts.push_back(*most - total);
    }
    if (!options_.quiet && !found_) settings.near_misses = &near_misses_;
    settings.notice = notices_.about(name);
    return settings;
  }

  void read(engine::Run& run, xml::Source& source) {
    std::uint64_t waiting_since = 0;
    while (!run.done()) {
      if (!output_.empty() && run.bytes() - waiting_since >= kInputPerFlush) output_.flush();
      if (output_.empty()) waiting_since = run.bytes();
      run.step(source);
      write_results();
    }
  }

  void account(engine::Run& run) {
    for (std::uint32_t query = 0; query < totals_.size(); ++query)
      totals_[query] += run.results().count(query);
    found_ = found_ || run.results().found();
    bytes_ += run.bytes();
    peak_buffered_ = std::max(peak_buffered_, run.results().peak_bytes());
  }

  void write_what_was_found() {
    write_results();
    // A result that was cut off in passing must not run into the next input's first.
    if (std::exchange(in_result_, false)) output_.put(options_.terminator);
    output_.flush();
  }

  void write_results() {
    const auto markup = [this](std::string_view bytes) { output_.put(bytes); };
    const auto value = [this](std::string_view text) {
      if (options_.wrap) {
        output_.put_escaped(text);
      } else {
        output_.put(text);
      }
    };
    while (results_->next(result_)) {
      if (result_.first) write_label(result_.query);
      if (options_.format == Format::xml) {
        engine::render_xml(result_, markup, value);
      } else {
        value(result_.content);
      }
      in_result_ = !result_.last;
      if (result_.last) output_.put(options_.terminator);
    }
  }

  void write_label(std::uint32_t query) {
    output_.put(file_label_);
    if (!options_.names.empty()) {
      output_.put(options_.names[query]);
      output_.put('\t');
    }
  }

  void write_count(std::uint32_t query, std::uint64_t count) {
    write_label(query);
    output_.put(std::to_string(count));
    output_.put(options_.terminator);
  }

  Query query_;
  PrintOptions options_;
  engine::Output output_;
  engine::Notices notices_;
  runtime::NearMisses near_misses_{detail::Access::compiled(query_).plan};

  // Of the input being read.
  runtime::Results* results_ = nullptr;
  runtime::Result result_;
  std::string file_label_;
  bool in_result_ = false;

  std::vector<std::uint64_t> totals_;
  std::uint64_t bytes_ = 0;
  std::uint64_t peak_buffered_ = 0;
  bool found_ = false;
  bool failed_ = false;
  bool finished_ = false;
};

Printer::Printer(const Query& query, Writer writer, PrintOptions options)
    : state_(std::make_unique<State>(query, std::move(writer), std::move(options))) {}
Printer::Printer(const Query& query, std::ostream& out, PrintOptions options)
    : Printer(query, stream_writer(out), std::move(options)) {}
Printer::Printer(Printer&& other) noexcept = default;
Printer& Printer::operator=(Printer&& other) noexcept = default;
Printer::~Printer() = default;

void Printer::print(Input input) { state_->print(std::move(input)); }
void Printer::finish() { state_->finish(); }
bool Printer::done() const noexcept { return state_->done(); }
bool Printer::found() const noexcept { return state_->found(); }
Statistics Printer::statistics() const { return state_->statistics(); }

}  // namespace xsift
