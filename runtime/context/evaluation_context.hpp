// What the evaluation of values shares over one run: whether it is strict, its notices and its patterns.
#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <string_view>

#include "base/cancellation.hpp"
#include "compiler/ir/regex.hpp"

namespace xsift::xml {
class Cursor;
}

namespace xsift::runtime {

class EvaluationContext {
 public:
  using Instant = std::chrono::system_clock::time_point;

  EvaluationContext(bool strict, std::function<void(const std::string&)> notice,
                    Instant now = std::chrono::system_clock::now(), std::string input_name = {})
      : now_(now), input_name_(std::move(input_name)), strict_(strict), notice_(std::move(notice)) {}

  void start(xml::Cursor& cursor) { cursor_ = &cursor; }

  [[nodiscard]] bool strict() const { return strict_; }
  // What current-dateTime() gives.
  [[nodiscard]] Instant now() const { return now_; }
  [[nodiscard]] const std::string& input_name() const { return input_name_; }

  // Call it for each step of work whose amount the size of a block does not bound, so the run can be
  // cancelled.
  void count_step() {
    if (++steps_ % kStepsPerPoll == 0) [[unlikely]]
      Cancellation::poll();
  }

  // Each of these notices is given once.
  enum class Remark : std::uint8_t { mixed_order, unordered_texts, not_a_number };
  [[nodiscard]] bool would_notice(Remark remark) const { return (noticed_ & bit_of(remark)) == 0 && notice_; }
  // A number was ordered against something that is not one.
  void notice_mixed_order(std::string_view left, std::string_view right);
  // Two texts were ordered as numbers, and neither is one.
  void notice_unordered_texts(std::string_view left, std::string_view right);
  // This text has made an aggregate NaN.
  void notice_not_a_number(std::string_view function, std::string_view text);
  // This one is given each time.
  void notice(const std::string& text) const {
    if (notice_) notice_(text);
  }

  // For a fault that the data causes. Throws InputError, at the place that the input has got to.
  [[noreturn]] void fail(const std::string& cause) const;
  // The same for a text that may be anything, which is put on one line and cut short.
  [[noreturn]] void fail_with_message(std::string_view text) const;

  // Valid until the next call. Fails for a bad pattern or flag.
  const re2::RE2& pattern(const std::string& text, const std::string& flags);

  // A notice that an earlier chunk of the input has given is not given again.
  void inherit(const EvaluationContext& earlier) { noticed_ |= earlier.noticed_; }

  // Does the work, and gives its notices only when it is over.
  void holding_notices(const std::function<void()>& work);

 private:
  // The number is small because one step may walk a whole projection.
  static constexpr unsigned kStepsPerPoll = 256;

  static unsigned bit_of(Remark remark) { return 1U << static_cast<unsigned>(remark); }
  // Whether the notice is to be given now. It then counts as given.
  bool is_due(Remark remark);

  Instant now_;
  std::string input_name_;
  bool strict_;
  unsigned noticed_ = 0;
  unsigned steps_ = 0;
  xml::Cursor* cursor_ = nullptr;
  std::function<void(const std::string&)> notice_;
  std::map<std::pair<std::string, std::string>, std::shared_ptr<const re2::RE2>> patterns_;
};

// How much of a value a notice shows, in bytes.
inline constexpr std::size_t kShownInNotice = 40;

}  // namespace xsift::runtime
