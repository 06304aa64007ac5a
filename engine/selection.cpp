// Pulling. A block is evaluated whole and its results wait in the runtime until they are asked for. An error
// in that block waits behind them.

#include <exception>
#include <optional>
#include <utility>

#include "engine/match_state.hpp"
#include "engine/parts.hpp"
#include "engine/run.hpp"
#include "xsift/query.hpp"

namespace xsift {

class Selection::State {
 public:
  State(const Query& query, Input input)
      : query_(query), notices_(query), parts_(query_, std::move(input), notices_) {}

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
  bool advance() {
    while (!run_ || !advance_in_part(*run_)) {
      run_.reset();
      if (!parts_.next()) {
        parts_.finish();
        return false;
      }
      match_.set_input(parts_.name());
      run_.emplace(query_, runtime::RunSettings{.details = true, .notice = notices_.about(parts_.name())});
    }
    return true;
  }

  bool advance_in_part(engine::Run& run) {
    while (!match_.advance(run.results())) {
      if (part_error_) {
        parts_.fail(std::exchange(part_error_, nullptr));
        return false;
      }
      if (run.done()) return false;
      try {
        run.step(parts_.source());
      } catch (const std::exception&) {
        part_error_ = std::current_exception();
      }
    }
    return true;
  }

  Query query_;
  engine::Notices notices_;
  engine::Parts parts_;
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

Selection::Iterator Selection::begin() { return {state_.get(), state_->current()}; }

Selection::Iterator& Selection::Iterator::operator++() {
  match_ = nullptr;  // so that an exception leaves it at the end
  match_ = state_->next();
  return *this;
}

Selection Query::select(Input input) const {
  return Selection(std::make_unique<Selection::State>(*this, std::move(input)));
}

}  // namespace xsift
