#include "runtime/values/strings.hpp"

#include <re2/re2.h>

#include <algorithm>
#include <array>
#include <clocale>
#include <cwctype>
#include <span>
#include <unordered_map>
#include <vector>

#include "base/unicode.hpp"
#include "xml/text/kernels.hpp"

namespace xsift::runtime {
namespace {

// Removes the first character from `text`, and returns it.
std::string_view take_character(std::string_view& text) {
  std::size_t size = std::min<std::size_t>(1, text.size());
  while (size < text.size() && is_continuation(text[size])) ++size;
  const std::string_view first = text.substr(0, size);
  text.remove_prefix(size);
  return first;
}

// The C library has Unicode's one-to-one case mappings in this locale, whatever the user's is.
locale_t unicode_locale() {
  static const locale_t kLocale = [] {
    locale_t unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
    return unicode != nullptr ? unicode : newlocale(LC_CTYPE_MASK, "C", nullptr);
  }();
  return kLocale;
}

std::string change_case(std::string_view text, bool upper) {
  std::string changed;
  changed.reserve(text.size());
  while (!text.empty()) {
    const char32_t code = decode_utf8(take_character(text).data());
    if (code < 0x80) {
      const bool changes = upper ? code >= 'a' && code <= 'z' : code >= 'A' && code <= 'Z';
      changed += static_cast<char>(changes ? code ^ 0x20U : code);
    } else if (upper && code == U'ß') {
      changed += "SS";
    } else {
      append_utf8(changed, upper ? towupper_l(code, unicode_locale()) : towlower_l(code, unicode_locale()));
    }
  }
  return changed;
}

// Some text of a replacement, and the group that follows it.
struct ReplacementPart {
  static constexpr std::size_t kNoGroup = SIZE_MAX;

  std::string text;
  std::size_t group = kNoGroup;
};

// As in section 5.6.4 of XPath Functions and Operators 3.1, a $ takes as many digits as still name a group or
// a number up to 9. A group that the pattern lacks is empty.
std::vector<ReplacementPart> read_replacement(std::string_view replacement, std::size_t groups) {
  const auto at = [&](std::size_t i) { return i < replacement.size() ? replacement[i] : '\0'; };
  const auto digit_at = [&](std::size_t i) { return static_cast<std::size_t>(at(i) - '0'); };
  std::vector<ReplacementPart> parts(1);
  for (std::size_t i = 0; i < replacement.size(); ++i) {
    const char character = at(i);
    if ((character != '$' && character != '\\') || !is_digit(at(i + 1))) {
      if (character == '\\' && (at(i + 1) == '$' || at(i + 1) == '\\')) ++i;
      parts.back().text += at(i);
      continue;
    }
    std::size_t group = digit_at(++i);
    while (character == '$' && is_digit(at(i + 1)) &&
           10 * group + digit_at(i + 1) <= std::max<std::size_t>(groups, 9)) {
      group = 10 * group + digit_at(++i);
    }
    if (group > groups) continue;
    parts.back().group = group;
    parts.emplace_back();
  }
  return parts;
}

// RE2::GlobalReplace knows only the first nine groups.
std::string replace_all(std::string_view text, const re2::RE2& pattern,
                        std::span<const ReplacementPart> parts) {
  std::size_t last_group = 0;
  for (const ReplacementPart& part : parts.first(parts.size() - 1))
    last_group = std::max(last_group, part.group);
  std::vector<re2::StringPiece> groups(last_group + 1);
  std::string replaced;
  std::size_t done = 0;
  bool after_match = false;
  while (pattern.Match({text.data(), text.size()}, done, text.size(), RE2::UNANCHORED, groups.data(),
                       static_cast<int>(groups.size()))) {
    const auto begin = static_cast<std::size_t>(groups[0].data() - text.data());
    // An empty match does not count where another match has just ended.
    if (after_match && begin == done && groups[0].empty()) {
      if (done == text.size()) break;
      std::string_view rest = text.substr(done);
      replaced += take_character(rest);
      done = text.size() - rest.size();
      after_match = false;
      continue;
    }
    replaced += text.substr(done, begin - done);
    for (const ReplacementPart& part : parts) {
      replaced += part.text;
      if (part.group != ReplacementPart::kNoGroup)
        replaced.append(groups[part.group].begin(), groups[part.group].end());
    }
    done = begin + groups[0].size();
    after_match = true;
  }
  replaced += text.substr(done);
  return replaced;
}

}  // namespace

std::size_t find_text(std::string_view text, std::string_view wanted) {
  static const auto kFind = xml::available_kernels().front().find;
  return kFind(text, wanted);
}

std::string substring(std::string_view text, double first, double end) {
  std::string part;
  for (std::size_t position = 1; !text.empty() && static_cast<double>(position) < end; ++position) {
    const std::string_view character = take_character(text);
    if (static_cast<double>(position) >= first) part += character;
  }
  return part;
}

std::u32string characters_of(std::string_view text) {
  std::u32string characters;
  while (!text.empty()) characters += decode_utf8(take_character(text).data());
  return characters;
}

std::string utf8_of(std::u32string_view characters) {
  std::string text;
  for (const char32_t code : characters) append_utf8(text, code);
  return text;
}

std::string normalize_space(std::string_view text) {
  std::string normal;
  normal.reserve(text.size());
  for (const char character : text) {
    if (!is_space(character)) {
      normal += character;
    } else if (!normal.empty() && normal.back() != ' ') {
      normal += ' ';
    }
  }
  if (normal.ends_with(' ')) normal.pop_back();
  return normal;
}

std::string translate(std::string_view text, std::string_view from, std::string_view to) {
  std::unordered_map<std::string_view, std::string_view> replacements;
  std::array<bool, 256> may_change{};
  while (!from.empty()) {
    may_change[static_cast<unsigned char>(from[0])] = true;
    replacements.try_emplace(take_character(from), take_character(to));
  }
  std::string translated;
  translated.reserve(text.size());
  while (!text.empty()) {
    const std::string_view character = take_character(text);
    const auto found = may_change[static_cast<unsigned char>(character[0])] ? replacements.find(character)
                                                                            : replacements.end();
    translated += found == replacements.end() ? character : found->second;
  }
  return translated;
}

std::string lower_case(std::string_view text) { return change_case(text, false); }
std::string upper_case(std::string_view text) { return change_case(text, true); }

bool language_matches(std::string_view language, std::string_view wanted) {
  return !language.empty() && (lower_case(language) + '-').starts_with(lower_case(wanted) + '-');
}

bool matches(std::string_view text, const re2::RE2& pattern) { return RE2::PartialMatch(text, pattern); }

std::optional<std::string> replace(const std::string& text, const re2::RE2& pattern,
                                   std::string_view replacement) {
  const auto groups = static_cast<std::size_t>(pattern.NumberOfCapturingGroups());
  std::string replaced = replace_all(text, pattern, read_replacement(replacement, groups));
  const std::string& source = pattern.pattern();
  const bool may_cut = source.find("\\B") != std::string::npos || source.find("\\C") != std::string::npos;
  if (may_cut && find_invalid_utf8(replaced) != std::string::npos) return std::nullopt;
  return replaced;
}

}  // namespace xsift::runtime
