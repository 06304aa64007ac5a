// Pushing. The callback is called from inside the tokenizer, at the message that releases a result, so
// results do not pile up however large the piece that was fed.

#include "xsift/evaluator.hpp"

#include <exception>
#include <utility>

#include "base/moved_from.hpp"
#include "engine/compiled/internals.hpp"
#include "engine/compiled/match_state.hpp"
#include "engine/run/run.hpp"
#include "input/unpack.hpp"
#include "xsift/error.hpp"

namespace xsift {

class Evaluator::State {
 public:
  State(const Query& query, std::function<Flow(const Match&)> callback)
      : callback_(std::move(callback)),
        notices_(query),
        run_(query, settings()),
        unpacker_([this](std::string_view bytes) { return take(bytes); },
                  detail::Access::compiled(query).options.max_buffer, salvage(query)) {}

  void feed(std::string_view bytes) {
    drive([&] { unpacker_.feed(bytes); });
  }

  void finish() {
    drive([&] {
      if (unpacker_.finish()) run_.finish();
    });
  }

  [[nodiscard]] bool done() const { return error_ || stopped_ || run_.done(); }

 private:
  input::Salvage salvage(const Query& query) {
    if (!detail::Access::compiled(query).options.salvage) return {};
    return [this](const std::string& text) { notices_.tell("", text); };
  }

  bool take(std::string_view bytes) {
    run_.feed(bytes);
    return !done();
  }

  template <typename Action>
  void drive(Action action) {
    if (error_) std::rethrow_exception(error_);
    if (in_callback_)
      throw Error("an Evaluator's callback called its feed() or finish(); return Flow::stop to end the run");
    if (done()) return;
    try {
      action();
      deliver();
    } catch (...) {
      error_ = std::current_exception();
      // A callback that threw is not called again.
      if (!in_callback_) deliver();
      if (!stopped_) throw;
      error_ = nullptr;
    }
  }

  runtime::RunSettings settings() {
    runtime::RunSettings settings{.details = true, .ready = [this] { deliver(); }};
    settings.notice = notices_.about("");
    return settings;
  }

  void deliver() {
    while (!stopped_ && match_.advance(run_.results())) {
      in_callback_ = true;
      stopped_ = callback_(match_.match()) == Flow::stop;
      in_callback_ = false;
      if (stopped_) run_.results().stop();
    }
  }

  std::function<Flow(const Match&)> callback_;
  detail::MatchState match_;
  std::exception_ptr error_;
  bool stopped_ = false;
  bool in_callback_ = false;
  engine::Notices notices_;
  engine::Run run_;
  input::Unpacker unpacker_;
};

Evaluator::Evaluator(const Query& query, std::function<Flow(const Match&)> callback)
    : state_(std::make_unique<State>(query, std::move(callback))) {}
Evaluator::Evaluator(Evaluator&& other) noexcept = default;
Evaluator& Evaluator::operator=(Evaluator&& other) noexcept = default;
Evaluator::~Evaluator() = default;

void Evaluator::feed(std::string_view bytes) { alive(state_).feed(bytes); }

void Evaluator::finish() { alive(state_).finish(); }

bool Evaluator::done() const noexcept { return !state_ || state_->done(); }

}  // namespace xsift
