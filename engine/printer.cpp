// Printing. Each input is a run of its own; what spans the inputs is kept here: the totals, what is left of
// the most results, and the root element.

#include "xsift/printer.hpp"

#include <algorithm>
#include <numeric>
#include <ostream>
#include <utility>

#include "base/moved_from.hpp"
#include "base/wording.hpp"
#include "engine/compiled/backend_registry.hpp"
#include "engine/compiled/internals.hpp"
#include "engine/parallel/chunked_run.hpp"
#include "engine/parallel/file_prefetch.hpp"
#include "engine/run/input_members.hpp"
#include "engine/run/run.hpp"
#include "output/buffer/output_buffer.hpp"
#include "output/result_writer.hpp"
#include "runtime/results/name_hints.hpp"
#include "xml/snippet_text.hpp"
#include "xml/text/simd_target.hpp"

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
  if (!xml::is_unprefixed_name(*options.wrap)) {
    throw Error("cannot wrap results in '" + *options.wrap +
                "': give an XML name without a prefix, like 'results'");
  }
  const auto refuse = [](bool given, const Diagnostic& what) {
    if (given) throw Error(remedy::wrap() + " writes one XML document, which has no place for " + what);
  };
  refuse(options.terminator == '\0', "NUL (" + remedy::terminator() + ")");
  refuse(output::is_json(options.format), "JSON" + remedy::json());
  refuse(options.count, "counts (" + remedy::count() + ")");
  refuse(options.with_filename, "file names (" + remedy::with_filename() + ")");
  refuse(!options.names.empty(), "the names of queries (" + remedy::names() + "); join them with '|'");
}

Printer::Writer stream_writer(std::ostream& out) {
  return [&out](std::string_view bytes) {
    if (!out.write(bytes.data(), std::ssize(bytes)).flush()) throw Error("cannot write to the output stream");
  };
}

}  // namespace

class Printer::State final : engine::Leader {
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
    engine::InputMembers members(
        query_, std::move(input), notices_,
        [this](const input::Source& source, std::uint64_t bytes) { before_read(source, bytes); });
    try {
      while (!done() && members.next()) {
        try {
          print_part(members);
        } catch (const Error&) {
          members.fail(std::current_exception());
        }
      }
      members.finish();
    } catch (...) {
      failed_ = true;
      throw;
    }
  }

  void read_ahead(std::vector<std::filesystem::path> paths) {
    ahead_.reset();
    if (paths.size() > 1 && detail::Access::compiled(query_).options.threads > 1)
      ahead_.emplace(query_, options_, std::move(paths));
  }

  void print_file(const std::filesystem::path& path) {
    const std::optional<engine::FileDraft> draft = ahead_ && !done() ? ahead_->take(path) : std::nullopt;
    try {
      if (draft && is_within_limits(*draft)) {
        accept_file(path.string(), *draft);
      } else {
        print(open(path));
      }
    } catch (...) {
      failed_ = true;
      throw;
    }
  }

  void finish() {
    if (std::exchange(finished_, true) || failed_ || options_.quiet) return;
    if (options_.wrap) output_.put("</" + *options_.wrap + ">" + options_.terminator);
    if (options_.count && !options_.with_filename) {
      for (std::uint32_t query = 0; query < totals_.size(); ++query)
        writer_.write_count(query, totals_[query]);
    }
    output_.flush();
    if (found_) return;
    for (const std::string& hint : name_hints_.hints()) notices_.pass_on(hint);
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
  void print_part(engine::InputMembers& members) {
    writer_.start_input(members.name());
    run_ = std::make_unique<engine::Run>(query_, settings(members.name()));
    waiting_since_ = 0;
    try {
      read(members);
    } catch (...) {
      const std::unique_ptr<engine::Run> ended = std::move(run_);
      account(*ended);
      if (!output_.broken()) write_what_was_found(*ended);
      throw;
    }
    const std::unique_ptr<engine::Run> ended = std::move(run_);
    account(*ended);
    if (counts_each_input()) {
      for (std::uint32_t query = 0; query < totals_.size(); ++query)
        writer_.write_count(query, ended->results().count(query));
    }
    output_.flush();
  }

  [[nodiscard]] bool counts_each_input() const {
    return options_.count && options_.with_filename && !options_.quiet;
  }

  // A draft knows nothing of where the printer would have stopped.
  [[nodiscard]] bool is_within_limits(const engine::FileDraft& draft) const {
    const std::uint64_t most = options_.max_count.value_or(runtime::kUnlimited);
    for (std::size_t query = 0; query < totals_.size(); ++query) {
      if (draft.counts[query] > 0 && (options_.quiet || totals_[query] + draft.counts[query] >= most))
        return false;
    }
    return true;
  }

  void accept_file(const std::string& name, const engine::FileDraft& draft) {
    if (options_.progress) options_.progress({.bytes = draft.bytes, .size = draft.bytes});
    writer_.start_input(name);
    name_hints_.add(draft.name_hints);
    found_ = found_ || draft.found;
    bytes_ += draft.bytes;
    peak_buffered_ = std::max(peak_buffered_, draft.peak_buffered);
    ++detail::Access::compiled(query_).tuning->accepted_drafts;
    put_draft(draft.output, draft.first_mixed);
    for (std::uint32_t query = 0; query < totals_.size(); ++query) {
      totals_[query] += draft.counts[query];
      if (counts_each_input()) writer_.write_count(query, draft.counts[query]);
    }
    output_.flush();
  }

  void put_draft(std::string_view bytes, std::optional<std::size_t> first_mixed) {
    output_.put(bytes.substr(0, first_mixed.value_or(0)));
    if (first_mixed) tell_of_mixed_content();
    output_.put(bytes.substr(first_mixed.value_or(0)));
  }

  void tell_of_mixed_content() {
    if (std::exchange(told_of_mixed_, true)) return;
    notices_.pass_on("mixed content loses its order in JSON; " + remedy::json_text() +
                     " gives the text in order");
  }

  // Only the source beneath all decompression knows whether it is about to wait.
  void before_read(const input::Source& source, std::uint64_t bytes) {
    if (!output_.empty() && source.may_block()) output_.flush();
    if (options_.progress) options_.progress({.bytes = bytes, .size = source.size()});
  }

  runtime::RunSettings settings(const std::string& name) {
    runtime::RunSettings settings = output::content_settings(query_, options_);
    settings.stop_at_first = options_.quiet;
    settings.ready = [this] { writer_.write(run_->results()); };
    if (const auto most = options_.max_count) {
      for (const std::uint64_t total : totals_) settings.max_counts.push_back(*most - total);
    }
    if (!options_.quiet && !found_) settings.name_hints = &name_hints_;
    settings.notice = notices_.about(name);
    return settings;
  }

  void read(engine::InputMembers& members) {
    file_ = members.plain_file();
    if (file_ != nullptr && engine::suits_relay(query_, file_->size().value_or(0))) {
      engine::run_in_relay(query_, options_, members.name(), *file_, *this);
      members.source().seek(run_->bytes());
    }
    while (!run_->done()) {
      flush_if_overdue();
      run_->step(members.source());
      writer_.write(run_->results());
    }
  }

  void flush_if_overdue() {
    if (!output_.empty() && run_->bytes() - waiting_since_ >= kInputPerFlush) output_.flush();
    if (output_.empty()) waiting_since_ = run_->bytes();
  }

  engine::Run& run() override { return *run_; }

  void read_to(std::uint64_t offset) override {
    while (!run_->done() && run_->bytes() < offset) {
      flush_if_overdue();
      before_read(*file_, run_->bytes());
      run_->step_to(*file_, offset);
      writer_.write(run_->results());
    }
  }

  void accept(engine::Draft& draft) override {
    peak_buffered_ = std::max(peak_buffered_, run_->results().peak_bytes());
    run_ = std::move(draft.run);
    name_hints_.add(draft.name_hints);
    writer_.in_result = draft.in_result;
    put_draft(draft.output, draft.first_mixed);
    output_.flush();
    before_read(*file_, run_->bytes());
  }

  void account(engine::Run& run) {
    for (std::uint32_t query = 0; query < totals_.size(); ++query)
      totals_[query] += run.results().count(query);
    found_ = found_ || run.results().found();
    bytes_ += run.bytes();
    peak_buffered_ = std::max(peak_buffered_, run.results().peak_bytes());
  }

  void write_what_was_found(engine::Run& run) {
    writer_.write(run.results());
    // A result that was cut off in passing must not run into the next input's first.
    if (std::exchange(writer_.in_result, false)) output_.put(options_.terminator);
    output_.flush();
  }

  Query query_;
  PrintOptions options_;
  output::OutputBuffer output_;
  engine::Notices notices_;
  runtime::NameHints name_hints_{detail::Access::compiled(query_).plan};

  output::ResultWriter writer_{query_, options_, output_, [this] { tell_of_mixed_content(); }};
  std::optional<engine::ReadAhead> ahead_;

  // Of the input being read.
  std::unique_ptr<engine::Run> run_;
  input::Source* file_ = nullptr;
  std::uint64_t waiting_since_ = 0;

  std::vector<std::uint64_t> totals_;
  std::uint64_t bytes_ = 0;
  std::uint64_t peak_buffered_ = 0;
  bool found_ = false;
  bool told_of_mixed_ = false;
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

void Printer::print(Input input) { alive(state_).print(std::move(input)); }
void Printer::read_ahead(std::vector<std::filesystem::path> paths) {
  alive(state_).read_ahead(std::move(paths));
}
void Printer::print_file(const std::filesystem::path& path) { alive(state_).print_file(path); }
void Printer::finish() { alive(state_).finish(); }
bool Printer::done() const noexcept { return !state_ || state_->done(); }
bool Printer::found() const noexcept { return state_ && state_->found(); }
Statistics Printer::statistics() const { return alive(state_).statistics(); }

}  // namespace xsift
