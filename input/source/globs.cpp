#include "input/source/globs.hpp"

#include <fnmatch.h>

#include <algorithm>
#include <string_view>

namespace xsift::input {
namespace {

bool any_glob_matches(const std::vector<std::string>& patterns, const std::string& path) {
  const std::string file = path.substr(path.rfind('/') + 1);
  // A name such as [Content_Types].xml is also taken as it stands.
  return std::ranges::any_of(patterns, [&](const std::string& pattern) {
    return pattern == path || pattern == file || ::fnmatch(pattern.c_str(), path.c_str(), 0) == 0 ||
           ::fnmatch(pattern.c_str(), file.c_str(), 0) == 0;
  });
}

}  // namespace

Globs::Globs(const std::vector<std::string>& patterns) {
  for (std::string_view pattern : patterns) {
    if (pattern.empty()) continue;
    const bool leaves_out = pattern.starts_with('!');
    if (leaves_out) pattern.remove_prefix(1);
    while (pattern.starts_with("./")) pattern.remove_prefix(2);
    if (leaves_out && pattern.ends_with('/')) pattern.remove_suffix(1);
    (leaves_out ? excluded_ : included_).emplace_back(pattern);
  }
}

bool Globs::excludes(const std::string& path) const {
  if (excluded_.empty()) return false;
  for (std::size_t end = path.find('/'); end != std::string::npos; end = path.find('/', end + 1)) {
    if (any_glob_matches(excluded_, path.substr(0, end))) return true;
  }
  return any_glob_matches(excluded_, path);
}

bool Globs::includes(const std::string& path) const { return any_glob_matches(included_, path); }

}  // namespace xsift::input
