// RE2 does not show its Unicode tables, so a set is found by running its pattern over all characters.
#include "compiler/ir/character_set.hpp"

#include <algorithm>
#include <iterator>
#include <map>
#include <mutex>

#include <re2/re2.h>

#include "base/unicode.hpp"
#include "xsift/error.hpp"

namespace xsift::compiler {
namespace {

constexpr char32_t kEndOfUnicode = 0x110000;
constexpr std::size_t kMostSetsRemembered = 64;

// Surrogates are included, as RE2 reads them like any other code.
std::string all_characters() {
  std::string text;
  text.reserve(std::size_t{4} * kEndOfUnicode);
  for (char32_t code = 0; code < kEndOfUnicode; ++code) append_utf8(text, code);
  return text;
}

// The code that starts at this offset of all_characters().
char32_t code_at(std::size_t offset) {
  std::size_t first = 0;
  std::size_t width = 1;
  for (const std::size_t end : {0x80U, 0x800U, 0x10000U}) {
    if (offset < (end - first) * width) break;
    offset -= (end - first) * width++;
    first = end;
  }
  return static_cast<char32_t>(first + offset / width);
}

std::vector<char32_t> find_bounds(const std::string& pattern) {
  const RE2 runs("(?:" + pattern + ")+", RE2::Quiet);
  if (!runs.ok()) throw Error("not a valid RE2 pattern: " + runs.error());
  static const std::string kCharacters = all_characters();
  const std::string& text = kCharacters;
  std::vector<char32_t> bounds;
  re2::StringPiece run;
  for (std::size_t at = 0; runs.Match(text, at, text.size(), RE2::UNANCHORED, &run, 1);) {
    const auto begin = static_cast<std::size_t>(run.data() - text.data());
    at = begin + run.size();
    bounds.insert(bounds.end(), {code_at(begin), code_at(at)});
  }
  return bounds;
}

std::string escaped_code(char32_t code) { return "\\x{" + hexadecimal(code, 1) + "}"; }

}  // namespace

CharacterSet CharacterSet::matching(const std::string& pattern) {
  // Each input compiles its patterns anew, and the search takes milliseconds.
  static std::mutex mutex;
  static std::map<std::string, CharacterSet> known;
  const std::scoped_lock lock(mutex);
  if (const auto found = known.find(pattern); found != known.end()) return found->second;
  if (known.size() == kMostSetsRemembered) known.clear();
  CharacterSet set;
  set.bounds_ = find_bounds(pattern);
  known.emplace(pattern, set);
  return set;
}

bool CharacterSet::contains(char32_t code) const {
  return (std::ranges::upper_bound(bounds_, code) - bounds_.begin()) % 2 == 1;
}

CharacterSet CharacterSet::complement() const {
  CharacterSet all;
  all.bounds_ = {0, kEndOfUnicode};
  return all.without(*this);
}

CharacterSet CharacterSet::without(const CharacterSet& other) const {
  std::vector<char32_t> changes;
  std::ranges::set_union(bounds_, other.bounds_, std::back_inserter(changes));
  CharacterSet rest;
  for (const char32_t code : changes) {
    const bool in_run = rest.bounds_.size() % 2 == 1;
    if (in_run != (contains(code) && !other.contains(code))) rest.bounds_.push_back(code);
  }
  return rest;
}

std::string CharacterSet::written() const {
  if (bounds_.empty()) return "[^\\x{0}-\\x{10FFFF}]";
  std::string text = "[";
  for (std::size_t i = 0; i < bounds_.size(); i += 2)
    text += escaped_code(bounds_[i]) + '-' + escaped_code(bounds_[i + 1] - 1);
  return text + ']';
}

}  // namespace xsift::compiler
