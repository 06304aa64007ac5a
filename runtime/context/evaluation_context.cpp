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
  std::string start(whole_characters(text, most));
  std::ranges::replace_if(
      start, [](unsigned char byte) { return byte < ' '; }, ' ');
  return start.size() < text.size() ? start + "…" : start;
}

std::string shown(std::string_view text) { return "'" + one_line(text, kShownInNotice) + "'"; }

}  // namespace

void EvaluationContext::notice_mixed_order(std::string_view left, std::string_view right) {
  if (noticed_ || !notice_) return;
  noticed_ = true;
  notice_("comparing " + shown(left) + " with " + shown(right) +
          " gives false, since only one of them is a number");
}

void EvaluationContext::fail(const std::string& cause) const {
  throw InputError(cause, cursor_ != nullptr ? cursor_->position() : Position{});
}

const re2::RE2& EvaluationContext::pattern(const std::string& text, const std::string& flags) {
  std::pair key(text, flags);
  if (const auto found = patterns_.find(key); found != patterns_.end()) return *found->second;
  if (patterns_.size() == kMostPatterns) patterns_.clear();
  try {
    return *patterns_.emplace(std::move(key), compiler::compile_pattern(text, flags)).first->second;
  } catch (const Error& error) {
    // It may quote any amount of the data.
    constexpr std::size_t kLongestCause = 160;
    fail(one_line(error.what(), kLongestCause));
  }
}

}  // namespace xsift::runtime
