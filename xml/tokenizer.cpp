// Drives the stages, a block at a time: Window decodes and scans, Parser and the walk read, and State sends.
#include "xml/tokenizer.hpp"

#include <algorithm>
#include <exception>
#include <functional>
#include <string>
#include <utility>

#include "base/wording.hpp"
#include "xml/cursor.hpp"
#include "xml/parser/parser.hpp"
#include "xml/parser/state.hpp"
#include "xml/recovery/policy.hpp"
#include "xml/text/not_xml.hpp"

namespace xsift::xml {

class Tokenizer::Driver {
 public:
  // With its index, a block stays in the second-level cache.
  static constexpr std::size_t kBlockSize = std::size_t{64} * 1024;

  Driver(Handler& handler, const TokenizerOptions& options) : state_(handler, options, chosen_kernels()) {}
  Driver(const Driver&) = delete;
  Driver& operator=(const Driver&) = delete;
  // The tokenizer may be destroyed without finish(), as when its source fails.
  ~Driver() {
    try {
      tell_repairs();
    } catch (...) {
      return;  // there is nobody left to tell
    }
  }

  [[nodiscard]] bool stopped() const { return state_.stopped; }
  [[nodiscard]] bool running() const { return !state_.stopped && !finished_ && !error_; }

  std::span<char> space(std::size_t size) { return state_.input.space(size); }

  void commit(std::size_t size) {
    guarded([&] {
      state_.input.commit(size);
      read_blocks();
    });
  }

  void finish() {
    guarded([&] {
      finished_ = true;
      state_.input.close();
      read_blocks();
      if (state_.stopped) return;
      enter_window();
      parser_.read_block();
      read_last();
      parser_.check_end();
      count_repairs(state_.at);
      state_.hand_over(state_.at);
      state_.message = state_.tag_end = state_.at;
      if (!state_.stopped) state_.handler.end_input();
    });
  }

  [[nodiscard]] const State& state() const { return state_; }

  [[nodiscard]] std::string resting_state() const {
    std::string text;
    if (!running() || !parser_.between_tokens() || !state_.describe_rest(text)) text.clear();
    return text;
  }

  void begin_chunk(std::uint64_t offset) {
    chunk_start_ = state_.input.position(state_.input.end());
    move_chunk({chunk_start_.line, chunk_start_.column, offset});
    state_.input.repairs() = {};
    state_.doctype.forget_expansion();
  }

  [[nodiscard]] bool has_repaired() { return state_.input.repairs().total() > 0; }

  [[nodiscard]] bool may_follow(const Driver& earlier) const {
    return state_.doctype.may_follow(earlier.state_.doctype, chunk_start_.offset);
  }

  void take_over(Driver& earlier) {
    Window& input = earlier.state_.input;
    move_chunk(input.position(input.end()));
    state_.input.inherit(input);
    state_.doctype.inherit(earlier.state_.doctype);
    earlier.told_ = true;
  }

 private:
  void move_chunk(const Position& start) {
    state_.input.move(chunk_start_, start);
    state_.departed_message = moved(state_.departed_message, chunk_start_, start);
    chunk_start_ = start;
  }

  template <typename Step>
  void guarded(const Step& step) {
    if (error_) std::rethrow_exception(error_);
    if (!running()) return;
    try {
      if (!std::exchange(started_, true)) state_.handler.start_input(cursor_);
      try {
        step();
      } catch (const Fault& fault) {
        report(fault);
      }
    } catch (...) {
      error_ = std::current_exception();
      count_repairs(state_.at);
      tell_repairs();
      throw;
    }
    if (!running()) tell_repairs();
  }

  void read_blocks() {
    Window& input = state_.input;
    while (!state_.stopped && input.advance(outside_)) {
      enter_window();
      parser_.read_block();
      if (!input.fault().text.empty() && !state_.stopped) read_last();
      leave_window();
    }
  }

  // `at` may be null, or in the text of an entity.
  void count_repairs(const char* at) {
    const std::less_equal<> in_order;
    if (in_order(state_.input.begin(), at) && in_order(at, state_.input.end()))
      state_.input.count_repairs(at);
  }

  void tell_repairs() {
    if (std::exchange(told_, true) || !state_.options.notice) return;
    const std::string summary = state_.input.repairs().summary();
    if (!summary.empty()) state_.options.notice(summary);
  }

  void report(const Fault& fault) {
    state_.hand_over(state_.at);
    if (state_.stopped) return;
    state_.settle();
    count_repairs(fault.at);
    const Position position = fault.at != nullptr ? state_.input.position(fault.at) : state_.departed_message;
    if (fault.kind == Fault::Kind::limit) throw LimitError(fault.cause, position);
    // A fault that has a remedy already, or that lies in the DTD file, is not one of the structure.
    const bool advised = advises_salvage(state_.options) && fault.cause.remedies.empty() &&
                         !fault.cause.text.starts_with(Doctype::kInFile);
    const Diagnostic cause =
        advised ? fault.cause + "; " + remedy::salvage() + " repairs that too" : fault.cause;
    throw InputError(
        explain_foreign(state_.input.head(), cause, !mends(state_.options, Repair::text_outside)), position);
  }

  // An error in the token that a bad byte cuts short comes before that byte's.
  void read_last() {
    parser_.read_last();
    if (!state_.input.fault().text.empty()) throw Fault(state_.input.end(), state_.input.fault());
  }

  // Text moves between blocks, so no pointer into it is kept from one to the next.
  void enter_window() {
    state_.recorded = state_.at = state_.input.begin();
    state_.tag_end = state_.walked_tag = nullptr;
  }

  void leave_window() {
    // A stop may leave `at` before the message that brought it about.
    if (state_.stopped) {
      count_repairs(state_.message);
      count_repairs(state_.tag_end);
    }
    outside_ = state_.depth() == 0 && state_.at == state_.input.end() && !parser_.inside_message() &&
               !parser_.in_broken_tag();
    if (!parser_.inside_message()) state_.message = state_.at;
    state_.hand_over(state_.at);
    state_.departed_message = state_.message_position();
    state_.message = nullptr;
    state_.settle();
    state_.input.discard(state_.at);
  }

  State state_;
  Cursor cursor_{state_};
  Parser parser_{state_};
  bool started_ = false;
  bool finished_ = false;
  bool told_ = false;
  bool outside_ = true;  // the text so far ends outside all elements and markup
  std::exception_ptr error_;
  Position chunk_start_{1, 1, 0};
};

Tokenizer::Tokenizer(Handler& handler, const TokenizerOptions& options)
    : driver_(std::make_unique<Driver>(handler, options)) {}

Tokenizer::~Tokenizer() = default;

void Tokenizer::feed(std::string_view bytes) {
  do {
    const std::size_t size = driver_->running() ? std::min(bytes.size(), Driver::kBlockSize) : 0;
    if (size > 0) bytes.copy(driver_->space(size).data(), size);
    driver_->commit(size);
    bytes.remove_prefix(size);
  } while (!bytes.empty() && driver_->running());
}

std::span<char> Tokenizer::space() { return driver_->space(Driver::kBlockSize); }

void Tokenizer::commit(std::size_t size) { driver_->commit(size); }

void Tokenizer::finish() { driver_->finish(); }

bool Tokenizer::stopped() const { return driver_->stopped(); }

std::string Tokenizer::resting_state() const { return driver_->resting_state(); }

std::vector<std::string> Tokenizer::open_tags() const { return driver_->state().open_tags(); }

void Tokenizer::begin_chunk(std::uint64_t offset) { driver_->begin_chunk(offset); }

bool Tokenizer::has_repaired() const { return driver_->has_repaired(); }

bool Tokenizer::may_follow(const Tokenizer& earlier) const { return driver_->may_follow(*earlier.driver_); }

void Tokenizer::take_over(Tokenizer& earlier) { driver_->take_over(*earlier.driver_); }

}  // namespace xsift::xml
