#include "engine/driver.hpp"

#include <algorithm>
#include <numeric>
#include <system_error>
#include <utility>

#include "engine/compiled/backend_registry.hpp"
#include "engine/compiled/internals.hpp"
#include "engine/parallel/chunked_run.hpp"
#include "engine/run/mended_source.hpp"
#include "xml/text/simd_target.hpp"
#include "xsift/error.hpp"

namespace xsift::engine {
namespace {

// A file never blocks, yet a rare result should not wait for the end of a huge one. Output waits for at most
// this much further input.
constexpr std::uint64_t kInputPerFlush = std::uint64_t{1} << 20U;

}  // namespace

Driver::Driver(const Query& query, Sink& sink, Outlet& outlet, DriverOptions options)
    : query_(query),
      sink_(sink),
      outlet_(outlet),
      options_(std::move(options)),
      name_hints_(detail::Access::compiled(query).plan),
      totals_{.counts = std::vector<std::uint64_t>(query.size())} {}

void Driver::read(Input input) {
  InputMembers members(query_, std::move(input), outlet_.notices, watch());
  note_failure([&] {
    while (!done() && members.next()) {
      try {
        evaluate(members.name(), [&] { read_member(members); });
      } catch (const InputError& fault) {
        if (!sink_.take_fault(members.name(), fault)) members.fail(std::current_exception());
      } catch (const Error&) {
        members.fail(std::current_exception());
      }
    }
    members.finish();
  });
}

void Driver::read_file(const std::filesystem::path& path) {
  const std::uint64_t bytes_before = totals_.bytes;
  const std::unique_ptr<SpeculativeRun> file = prefetch_ && !done() ? prefetch_->take(path) : nullptr;
  if (file && file->may_merge() && is_within_limits(*file)) {
    try {
      note_failure([&] { accept_file(path.string(), *file); });
    } catch (const InputError& fault) {
      if (!sink_.take_fault(path.string(), fault)) throw;
    }
  } else {
    read(open(path));
  }
  std::error_code unknown;
  if (totals_.bytes == bytes_before && !options_.quiet && std::filesystem::file_size(path, unknown) == 0)
    outlet_.notices.tell(path.string(), "the file is empty");
}

void Driver::read_ahead(std::vector<std::filesystem::path> paths) {
  prefetch_.reset();
  if (paths.size() > 1 && detail::Access::compiled(query_).options.threads > 1 && !numbers_rows(query_))
    prefetch_.emplace(query_, std::move(paths), options_.chunk_size, static_cast<Leader&>(*this));
}

void Driver::give_hints() {
  if (failed_ || std::exchange(hinted_, true)) return;
  if (totals_.found) {
    for (const auto& hint : name_hints_.idle_exceptions()) outlet_.notices.pass_on(hint);
    for (const auto& hint : rowless_hints_) outlet_.notices.pass_on(hint);
  } else {
    for (const auto& hint : name_hints_.hints()) outlet_.notices.pass_on(hint);
  }
  if (totals_.found && rowless_inputs_ > rowless_hints_.size())
    outlet_.notices.pass_on("the same goes for " + std::to_string(rowless_inputs_ - rowless_hints_.size()) +
                            " more of the inputs");
}

bool Driver::done() const {
  if (options_.quiet && totals_.found) return true;
  return options_.max_count && std::ranges::all_of(totals_.counts, [&](std::uint64_t total) {
           return total >= options_.max_count;
         });
}

Statistics Driver::statistics() const {
  return {.bytes = totals_.bytes,
          .results = std::accumulate(totals_.counts.begin(), totals_.counts.end(), std::uint64_t{0}),
          .peak_buffered = totals_.peak_buffered,
          .backend = backend_entry(detail::Access::compiled(query_).options.backend).name,
          .simd_target = xml::simd_target()};
}

void Driver::note_failure(const std::function<void()>& work) {
  const bool failed_before = std::exchange(failed_, true);
  work();
  failed_ = failed_before;
}

void Driver::evaluate(const std::string& name, const std::function<void()>& read) {
  runtime::RunSettings settings = sink_.needs();
  settings.now = outlet_.now;
  settings.input_name = name;
  settings.is_mended = is_mended();
  if (numbers_rows(query_)) settings.rows_before = totals_.counts[0];
  settings.stop_at_first = settings.stop_at_first || options_.quiet;
  settings.ready = [this] { sink_.take(run_->results()); };
  if (const auto most = options_.max_count) {
    for (const std::uint64_t total : totals_.counts) settings.max_counts.push_back(*most - total);
  }
  if (options_.hints_at_rows || (!options_.quiet && !totals_.found)) settings.name_hints = &input_hints_;
  settings.notice = outlet_.notices.about(name);
  sink_.start_input(name);
  run_ = std::make_unique<Run>(query_, settings,
                               [this](runtime::Results& results) { return sink_.make_handler(results); });
  waiting_since_ = 0;
  try {
    read();
  } catch (...) {
    const std::unique_ptr<Run> ended = std::move(run_);
    totals_.add(ended->totals());
    input_hints_.clear();
    if (outlet_.output.broken()) throw;
    sink_.take(ended->results());
    sink_.abandon_input();
    outlet_.output.flush();
    throw;
  }
  end_input(name, std::exchange(run_, nullptr)->totals());
}

void Driver::end_input(const std::string& name, const RunTotals& totals) {
  if (options_.hints_at_rows && !totals.found) note_rowless_input(name);
  name_hints_.add(input_hints_);
  input_hints_.clear();
  totals_.add(totals);
  sink_.end_input(totals.counts);
  outlet_.output.flush();
}

void Driver::note_rowless_input(const std::string& name) {
  const compiler::CompiledQuery& rows = detail::Access::compiled(query_).plan.queries.front();
  const auto miss = input_hints_.near_miss(rows.contexts ? *rows.contexts : *rows.expr);
  if (!miss || ++rowless_inputs_ > runtime::NameHints::kMost) return;
  rowless_hints_.push_back((name.empty() ? "an input" : name + ": this input") +
                           " gave no row: the query asks for '" + miss->wanted + "', and the input has '" +
                           miss->found + "'");
}

void Driver::read_member(InputMembers& members) {
  if (is_mended()) {
    MendedSource mended(members.source(), tokenizer_options(query_, outlet_.notices.about(members.name())));
    read_rest(mended);
    return;
  }
  const input::Source* file = members.plain_file();
  // A chunk does not know how many lines come before it.
  if (file != nullptr && suits_chunks(query_, file->size().value_or(0), options_.chunk_size) &&
      !sink_.needs().lines) {
    members_ = &members;
    read_in_chunks(query_, members.name(), *file, options_.chunk_size, *this);
    members.source().seek(run_->bytes());
  }
  read_rest(members.source());
}

bool Driver::is_mended() const {
  const Options& options = detail::Access::compiled(query_).options;
  return sink_.copies_input() && (options.recover || options.salvage);
}

void Driver::read_rest(input::Source& source) {
  while (!run_->done()) {
    flush_if_overdue();
    run_->step(source);
    sink_.take(run_->results());
  }
}

// A speculative run knows nothing of where this one would have stopped.
bool Driver::is_within_limits(const SpeculativeRun& file) const {
  // One that has paused may have decided results that it has not yet counted.
  if (file.run && (options_.quiet || options_.max_count) && file.run->results().has_unreleased())
    return false;
  const std::uint64_t most = options_.max_count.value_or(runtime::kUnlimited);
  for (std::size_t query = 0; query < totals_.counts.size(); ++query) {
    const std::uint64_t count = file.totals.counts[query];
    if ((options_.quiet && count > 0) || totals_.counts[query] + count >= most) return false;
  }
  return true;
}

void Driver::accept_file(const std::string& name, SpeculativeRun& file) {
  input_hints_.add(file.name_hints);
  if (!file.run) {
    if (options_.progress) options_.progress({.bytes = file.file_bytes, .size = file.file_bytes});
    sink_.start_input(name);
    file.merge();
    end_input(name, file.totals);
    return;
  }
  evaluate(name, [&] {
    file.run->adopt_settings(*run_);
    run_ = std::move(file.run);
    file.watch = watch();
    file.merge();
    read_rest(*file.source);
  });
}

// Only the source beneath all decompression knows whether it is about to wait.
InputMembers::Watch Driver::watch() {
  return [this](const input::Source& source, std::uint64_t bytes) {
    if (!outlet_.output.empty() && source.may_block()) outlet_.output.flush();
    if (options_.progress) options_.progress({.bytes = bytes, .size = source.size()});
  };
}

void Driver::flush_if_overdue() {
  if (!outlet_.output.empty() && run_->bytes() - waiting_since_ >= kInputPerFlush) outlet_.output.flush();
  if (outlet_.output.empty()) waiting_since_ = run_->bytes();
}

std::unique_ptr<SpeculativeRun> Driver::speculate(const std::string& name) {
  return std::make_unique<SpeculativeRun>(query_, sink_, outlet_, name);
}

// Chunks are read at their offsets, so it is a seek that tells those who watch the source how far they are.
void Driver::read_to(std::uint64_t offset) {
  while (!run_->done() && run_->bytes() < offset) {
    flush_if_overdue();
    members_->source().seek(run_->bytes());
    run_->step_to(*members_->plain_file(), offset);
    sink_.take(run_->results());
  }
}

void Driver::accept(SpeculativeRun& chunk) {
  totals_.peak_buffered = std::max(totals_.peak_buffered, run_->results().peak_bytes());
  run_ = std::move(chunk.run);
  input_hints_.add(chunk.name_hints);
  chunk.merge();
  outlet_.output.flush();
  members_->source().seek(run_->bytes());
}

}  // namespace xsift::engine
