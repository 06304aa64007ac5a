// Pulling. A block is evaluated whole and its results wait in the runtime until they are asked for. An error
// in that block waits behind them.

#include <exception>
#include <utility>

#include "engine/access.hpp"
#include "engine/match_state.hpp"
#include "engine/run.hpp"
#include "xsift/query.hpp"

namespace xsift {

class Selection::State {
 public:
  State(const Query& query, Input input)
      : input_(std::move(input)),
        notices_(query),
        run_(query, {.details = true, .notice = notices_.about(input_.name())}) {}

  // Null at the end.
  const Match* current() { return at_match_ ? &match_.match() : next(); }

  const Match* next() {
    at_match_ = false;
    while (!match_.advance(run_.results())) {
      if (error_) std::rethrow_exception(error_);
      if (run_.done()) return nullptr;
      try {
        run_.step(detail::Access::source(input_));
      } catch (const std::exception&) {
        error_ = std::current_exception();
      }
    }
    at_match_ = true;
    return &match_.match();
  }

 private:
  Input input_;
  engine::Notices notices_;
  engine::Run run_;
  detail::MatchState match_;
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
