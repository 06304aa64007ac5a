// Pulling. A block is evaluated whole and its results wait in the runtime until they are asked for. An error
// in that block waits behind them.

#include <exception>
#include <optional>
#include <utility>

#include "base/moved_from.hpp"
#include "engine/compiled/internals.hpp"
#include "engine/compiled/match_state.hpp"
#include "engine/parallel/chunked_run.hpp"
#include "engine/run/input_members.hpp"
#include "engine/run/run.hpp"
#include "runtime/results/name_hints.hpp"
#include "xsift/error.hpp"
#include "xsift/query.hpp"

namespace xsift {

class Selection::State {
 public:
  State(const Query& query, Input input, Partition partition, runtime::NameHints* shared)
      : query_(query),
        partition_(std::move(partition)),
        notices_(query),
        members_(query_, std::move(input), notices_),
        name_hints_(shared) {
    const detail::Compiled& compiled = detail::Access::compiled(query_);
    if (shared == nullptr && compiled.options.notice && !is_partial())
      name_hints_ = &own_name_hints_.emplace(compiled.plan);
  }

  // Null at the end.
  const Match* current() { return at_match_ ? &match_.match() : next(); }

  const Match* next() {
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

 private:
  [[nodiscard]] bool is_partial() const { return partition_.begin > 0 || partition_.end; }

  bool advance() {
    while (!run_ || !advance_in_part(*run_)) {
      if (run_ && run_->results().found()) name_hints_ = nullptr;
      run_.reset();
      if (!members_.next()) {
        members_.finish();
        give_hints();
        return false;
      }
      match_.set_input(members_.name());
      run_.emplace(
          query_, runtime::RunSettings{
                      .details = true, .notice = notices_.about(members_.name()), .name_hints = name_hints_});
      if (is_partial()) begin_partition(*run_);
    }
    return true;
  }

  void give_hints() {
    if (std::exchange(name_hints_, nullptr) == nullptr || !own_name_hints_) return;
    for (const std::string& hint : own_name_hints_->hints()) notices_.pass_on(hint);
  }

  bool advance_in_part(engine::Run& run) {
    while (!match_.advance(run.results())) {
      if (part_error_) {
        members_.fail(std::exchange(part_error_, nullptr));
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
        part_error_ = std::current_exception();
      }
    }
    return true;
  }

  void begin_partition(engine::Run& run) {
    file_ = members_.plain_file();
    if (file_ == nullptr)
      throw PartitionError("a partition needs plain XML in a file or in memory, not a stream");
    if (!engine::can_be_cut(query_) || partition_.end.value_or(partition_.begin) < partition_.begin ||
        (partition_.begin > 0 && run.begin_chunk(partition_.opening, partition_.begin).empty())) {
      throw PartitionError("the partition was not made for this input and query; cut the input again");
    }
  }

  void step(engine::Run& run) {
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

  void check_join(const engine::Run& run) const {
    const std::string state = run.resting_state();
    if (!state.empty() && state == engine::state_after_opening(query_, {}, partition_.next_opening)) return;
    throw PartitionError("the cut at byte " + std::to_string(run.bytes()) +
                         " does not hold for this query; read the input as one partition");
  }

  Query query_;
  Partition partition_;
  const input::Source* file_ = nullptr;  // unless the partition is the whole input
  engine::Notices notices_;
  engine::InputMembers members_;
  std::optional<runtime::NameHints> own_name_hints_;
  runtime::NameHints* name_hints_;  // null once something is found
  std::optional<engine::Run> run_;
  detail::MatchState match_;
  std::exception_ptr part_error_;
  std::exception_ptr error_;
  bool at_match_ = false;
};

Selection::Selection(std::unique_ptr<State> state) : state_(std::move(state)) {}
Selection::Selection(Selection&& other) noexcept = default;
Selection& Selection::operator=(Selection&& other) noexcept = default;
Selection::~Selection() = default;

Selection::Iterator Selection::begin() { return {state_.get(), alive(state_).current()}; }

Selection::Iterator& Selection::Iterator::operator++() {
  match_ = nullptr;  // so that an exception leaves it at the end
  match_ = state_->next();
  return *this;
}

Selection Query::select(Input input) const { return select(std::move(input), {}); }

Selection Query::select(Input input, const Partition& partition) const {
  return detail::Access::select(*this, std::move(input), partition, nullptr);
}

Selection detail::Access::select(const Query& query, Input input, const Partition& partition,
                                 runtime::NameHints* shared) {
  return Selection(std::make_unique<Selection::State>(query, std::move(input), partition, shared));
}

}  // namespace xsift
