#include "engine/run/run.hpp"

#include <algorithm>
#include <utility>

#include "engine/compiled/internals.hpp"
#include "output/json/json_scalar.hpp"
#include "runtime/results/token_recorder.hpp"
#include "xsift/error.hpp"

namespace xsift::engine {
namespace {

const compiler::Plan& plan_of(const Query& query) { return detail::Access::compiled(query).plan; }

runtime::RunSettings run_settings(const Query& query, runtime::RunSettings settings, Notice notice) {
  const Options& options = detail::Access::compiled(query).options;
  settings.max_buffer = options.max_buffer;
  settings.notice = std::move(notice);
  settings.input_name = output::as_utf8(settings.input_name);
  return settings;
}

// Mended input still has the references to entities that are not read, and those have been told of.
xml::TokenizerOptions options_after_mending(const Query& query) {
  xml::TokenizerOptions options = tokenizer_options(query, {});
  options.recover = true;
  options.salvage = false;
  return options;
}

std::unique_ptr<xml::Handler> start_handler(const Query& query, const Run::Start& start,
                                            runtime::Results& results) {
  std::unique_ptr<xml::Handler> own = start ? start(results) : nullptr;
  if (own) return own;
  std::unique_ptr<xml::Handler> backend = detail::Access::compiled(query).backend->start(results);
  return results.keeps_tokens() ? runtime::record_tokens(std::move(backend), results) : std::move(backend);
}

}  // namespace

xml::TokenizerOptions tokenizer_options(const Query& query, Notice notice) {
  const Options& options = detail::Access::compiled(query).options;
  return {.max_depth = options.max_depth,
          .max_buffer = options.max_buffer,
          .strict = options.strict,
          .recover = options.recover,
          .encoding = options.encoding,
          .dtd = detail::Access::compiled(query).dtd,
          .notice = std::move(notice),
          .salvage = options.salvage};
}

void RunTotals::add(const RunTotals& later) {
  for (std::size_t query = 0; query < counts.size(); ++query) counts[query] += later.counts[query];
  bytes += later.bytes;
  peak_buffered = std::max(peak_buffered, later.peak_buffered);
  found = found || later.found;
}

Run::Run(Query query, const runtime::RunSettings& settings, const Start& start)
    : query_(std::move(query)),
      notice_(settings.notice),
      results_(plan_of(query_), run_settings(query_, settings, forward_notices())),
      handler_(start_handler(query_, start, results_)),
      tokenizer_(*handler_, settings.is_mended ? options_after_mending(query_)
                                               : tokenizer_options(query_, forward_notices())) {}

Notice Run::forward_notices() {
  if (!notice_) return {};
  return [this](const std::string& text) { notice_(text); };
}

void Run::step(input::Source& source) {
  const std::span<char> space = tokenizer_.space();
  commit(space.first(source.read(space)));
}

// Blocks end where they would if the file were read from its start.
void Run::step_to(const input::Source& file, std::uint64_t end) {
  const std::span<char> space = tokenizer_.space();
  const std::size_t most = std::min(space.size() - bytes_ % space.size(), end - bytes_);
  commit(space.first(file.read_at(bytes_, space.first(most))));
}

void Run::commit(std::span<const char> block) {
  if (block.empty()) {
    finish();
    return;
  }
  runtime::SourceListener* const listener = results_.source_listener();
  if (listener != nullptr) listener->block_read(bytes_, {block.data(), block.size()});
  bytes_ += block.size();
  tokenizer_.commit(block.size());
  if (listener != nullptr) listener->block_ended();
}

void Run::feed(std::string_view bytes) {
  bytes_ += bytes.size();
  tokenizer_.feed(bytes);
}

void Run::finish() {
  finished_ = true;
  tokenizer_.finish();
}

std::string Run::begin_chunk(std::string_view opening, std::uint64_t offset) {
  tokenizer_.feed(opening);
  for (runtime::Result dropped; results_.next(dropped);) {
  }
  std::string state = resting_state();
  results_.begin_chunk();
  handler_->begin_chunk();
  tokenizer_.begin_chunk(offset);
  bytes_ = offset;
  return state;
}

bool Run::may_follow(const Run& earlier) const {
  return tokenizer_.may_follow(earlier.tokenizer_) && results_.may_follow(earlier.results_) &&
         handler_->may_take_over();
}

void Run::take_over(Run& earlier) {
  adopt_settings(earlier);
  handler_->take_over(*earlier.handler_);
  tokenizer_.take_over(earlier.tokenizer_);
}

void Run::adopt_settings(const Run& unstarted) {
  notice_ = unstarted.notice_;
  results_.take_over(unstarted.results_);
}

RunTotals Run::totals() const {
  RunTotals totals{
      .counts = {}, .bytes = bytes_, .peak_buffered = results_.peak_bytes(), .found = results_.found()};
  for (std::uint32_t query = 0; query < query_.size(); ++query)
    totals.counts.push_back(results_.count(query));
  return totals;
}

bool numbers_rows(const Query& query) {
  return query.size() == 1 && plan_of(query).queries[0].expr->numbers_rows();
}

std::string state_after_opening(const Query& query, std::string_view opening) {
  if (opening.empty()) return {};
  try {
    return Run(query, {}).begin_chunk(opening, 0);
  } catch (const Error&) {
    return {};
  }
}

}  // namespace xsift::engine
