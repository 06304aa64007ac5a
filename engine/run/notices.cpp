#include "engine/run/notices.hpp"

#include <utility>

#include "base/wording.hpp"
#include "engine/compiled/internals.hpp"

namespace xsift::engine {
namespace {

constexpr unsigned kMostRepeats = 5;
constexpr std::size_t kMostRemembered = 1024;

// The length of a leading "LINE:COLUMN: ", or 0.
std::size_t place_length(std::string_view text) {
  std::size_t length = 0;
  for (const std::string_view separator : {":", ": "}) {
    const std::size_t end = text.find_first_not_of("0123456789", length);
    if (end == length || end == std::string_view::npos || !text.substr(end).starts_with(separator)) return 0;
    length = end + separator.size();
  }
  return length;
}

}  // namespace

Notices::Notices(const Query& query, std::function<void()> before)
    : listener_(detail::Access::compiled(query).options.notice), before_(std::move(before)) {}

Notice Notices::about(std::string name) {
  if (!listener_) return {};
  return [this, input = std::move(name)](const std::string& text) { tell(input, text); };
}

void Notices::tell(const std::string& name, const std::string& text) {
  if (!listener_) return;
  const std::size_t place = place_length(text);
  if (times_.size() == kMostRemembered)
    std::erase_if(times_, [](const auto& entry) { return entry.second < kMostRepeats; });
  if (times_.size() == kMostRemembered) times_.clear();
  unsigned& times = times_[text.substr(place)];
  if (times == kMostRepeats) return;
  ++times;
  std::string line = name;
  if (!name.empty()) line += place == 0 ? ": " : ":";
  line += text;
  if (times == kMostRepeats) line += " (further notices like this one are left out)";
  pass_on(line);
}

void Notices::pass_on(const Diagnostic& line) const {
  if (!listener_) return;
  if (before_) before_();
  give_notice(listener_, line);
}

}  // namespace xsift::engine
