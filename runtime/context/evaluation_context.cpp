#include "runtime/context/evaluation_context.hpp"

#include <algorithm>

#include "base/unicode.hpp"
#include "xml/cursor.hpp"
#include "xsift/error.hpp"

namespace xsift::runtime {
namespace {

// Patterns may come from the data, so they are not kept without end.
constexpr std::size_t kMostPatterns = 1024;

std::string one_line(std::string_view text, std::size_t most) {
  std::string start = shortened(text, most);
  std::ranges::replace_if(
      start, [](unsigned char byte) { return byte < ' '; }, ' ');
  return start;
}

std::string shown(std::string_view text) { return "'" + one_line(text, kShownInNotice) + "'"; }

}  // namespace

bool EvaluationContext::is_due(Remark remark) {
  const bool due = would_notice(remark);
  if (due) noticed_ |= bit_of(remark);
  return due;
}

void EvaluationContext::notice_mixed_order(std::string_view left, std::string_view right) {
  if (!is_due(Remark::mixed_order)) return;
  notice_("comparing " + shown(left) + " with " + shown(right) +
          " gives false, since only one of them is a number");
}

void EvaluationContext::notice_unordered_texts(std::string_view left, std::string_view right) {
  if (!is_due(Remark::unordered_texts)) return;
  notice_("comparing " + shown(left) + " with " + shown(right) + " gives false, since neither is a number" +
          (strict_ ? "" : "; text is ordered only against a string in quotes"));
}

void EvaluationContext::notice_not_a_number(std::string_view function, std::string_view text) {
  if (!is_due(Remark::not_a_number)) return;
  notice_(std::string(function) + "() is NaN, since " + shown(text) + " is not a number");
}

void EvaluationContext::fail(const std::string& cause) const {
  throw InputError(cause, cursor_ != nullptr ? cursor_->position() : Position{});
}

void EvaluationContext::fail_with_message(std::string_view text) const {
  constexpr std::size_t kLongestCause = 160;
  fail(one_line(text, kLongestCause));
}

const re2::RE2& EvaluationContext::pattern(const std::string& text, const std::string& flags) {
  std::pair key(text, flags);
  if (const auto found = patterns_.find(key); found != patterns_.end()) return *found->second;
  if (patterns_.size() == kMostPatterns) patterns_.clear();
  try {
    return *patterns_.emplace(std::move(key), compiler::compile_pattern(text, flags)).first->second;
  } catch (const Error& error) {
    fail_with_message(error.what());
  }
}

void EvaluationContext::holding_notices(const std::function<void()>& work) {
  std::vector<std::string> held;
  auto listener = notice_;
  if (notice_) notice_ = [&held](const std::string& text) { held.push_back(text); };
  try {
    work();
  } catch (...) {
    notice_ = std::move(listener);
    throw;
  }
  notice_ = std::move(listener);
  for (const std::string& text : held) notice_(text);
}

}  // namespace xsift::runtime
