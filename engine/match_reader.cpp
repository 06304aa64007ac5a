#include "engine/match_reader.hpp"

#include <utility>

#include "engine/compiled/internals.hpp"
#include "engine/parallel/chunked_run.hpp"
#include "xsift/error.hpp"

namespace xsift::engine {

MatchReader::MatchReader(const Query& query, Input input, Partition partition, runtime::NameHints* shared,
                         bool tokens)
    : query_(query),
      partition_(std::move(partition)),
      notices_(query),
      members_(query_, std::move(input), notices_),
      name_hints_(shared),
      tokens_(tokens) {
  const detail::Compiled& compiled = detail::Access::compiled(query_);
  if (shared == nullptr && compiled.options.notice && !is_partial())
    name_hints_ = &own_name_hints_.emplace(compiled.plan);
}

const Match* MatchReader::next() {
  at_match_ = false;
  if (error_) std::rethrow_exception(error_);
  try {
    at_match_ = advance();
  } catch (const std::exception&) {
    error_ = std::current_exception();
    throw;
  }
  return at_match_ ? &match_.match() : nullptr;
}

bool MatchReader::advance() {
  while (!run_ || !advance_in_member(*run_)) {
    if (run_ && run_->results().found()) name_hints_ = nullptr;
    run_.reset();
    if (!members_.next()) {
      members_.finish();
      give_hints();
      return false;
    }
    match_.set_input(members_.name());
    run_.emplace(query_, runtime::RunSettings{.details = true,
                                              .tokens = tokens_,
                                              .notice = notices_.about(members_.name()),
                                              .name_hints = name_hints_,
                                              .input_name = members_.name(),
                                              .rows_before = rows_});
    if (is_partial()) begin_partition(*run_);
  }
  ++rows_;
  return true;
}

void MatchReader::give_hints() {
  if (std::exchange(name_hints_, nullptr) == nullptr || !own_name_hints_) return;
  for (const auto& hint : own_name_hints_->hints()) notices_.pass_on(hint);
}

bool MatchReader::advance_in_member(Run& run) {
  while (!take_result(run)) {
    if (member_error_) {
      members_.fail(std::exchange(member_error_, nullptr));
      return false;
    }
    if (run.bytes() == partition_.end) {
      check_join(run);
      return false;
    }
    if (run.done()) {
      if (partition_.end) throw PartitionError("the input ends before its partition does; cut it again");
      return false;
    }
    try {
      step(run);
    } catch (const std::exception&) {
      member_error_ = std::current_exception();
    }
  }
  return true;
}

// A row that has waited is made as it is taken, which may fail. That fault lies before any other.
bool MatchReader::take_result(Run& run) {
  try {
    return match_.advance(run.results());
  } catch (const Error&) {
    member_error_ = std::current_exception();
    return false;
  }
}

void MatchReader::begin_partition(Run& run) {
  file_ = members_.plain_file();
  if (file_ == nullptr)
    throw PartitionError("a partition needs plain XML in a file or in memory, not a stream");
  if (!can_be_cut(query_) || partition_.end.value_or(partition_.begin) < partition_.begin ||
      (partition_.begin > 0 && run.begin_chunk(partition_.opening, partition_.begin).empty())) {
    throw PartitionError("the partition was not made for this input and query; cut the input again");
  }
}

void MatchReader::step(Run& run) {
  if (file_ == nullptr) {
    run.step(members_.source());
    return;
  }
  // The lines before a partition were not counted.
  try {
    run.step_to(*file_, partition_.end.value_or(runtime::kUnlimited));
  } catch (const InputError& error) {
    if (partition_.begin == 0) throw;
    throw InputError(error.cause(), {.offset = error.offset()});
  } catch (const LimitError& error) {
    if (partition_.begin == 0) throw;
    throw LimitError(error.cause(), {.offset = error.offset()});
  }
}

void MatchReader::check_join(const Run& run) const {
  const std::string state = run.resting_state();
  if (!state.empty() && state == state_after_opening(query_, partition_.next_opening)) return;
  throw PartitionError("the cut at byte " + std::to_string(run.bytes()) +
                       " does not hold for this query; read the input as one partition");
}

}  // namespace xsift::engine
