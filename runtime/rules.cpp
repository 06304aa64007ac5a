#include "runtime/rules.hpp"

#include <algorithm>

#include "xml/characters.hpp"

namespace xsift::runtime {
namespace {

// Patterns may come from the data, so they are not kept without end.
constexpr std::size_t kMostPatterns = 1024;

std::string shown(std::string_view text) {
  std::string start(xml::whole_characters(text, kShownInNotice));
  std::ranges::replace_if(
      start, [](unsigned char byte) { return byte < ' '; }, ' ');
  return "'" + start + (start.size() < text.size() ? "…'" : "'");
}

}  // namespace

void Rules::notice_mixed_order(std::string_view left, std::string_view right) {
  if (noticed_ || !notice_) return;
  noticed_ = true;
  notice_("comparing " + shown(left) + " with " + shown(right) +
          " gives false, since only one of them is a number");
}

const re2::RE2& Rules::pattern(const std::string& text, const std::string& flags) {
  std::pair key(text, flags);
  if (const auto found = patterns_.find(key); found != patterns_.end()) return *found->second;
  if (patterns_.size() == kMostPatterns) patterns_.clear();
  return *patterns_.emplace(std::move(key), compiler::compile_pattern(text, flags)).first->second;
}

}  // namespace xsift::runtime
