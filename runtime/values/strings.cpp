#include "runtime/values/strings.hpp"

#include <re2/re2.h>

#include <algorithm>
#include <array>
#include <clocale>
#include <cwctype>
#include <unordered_map>

#include "base/unicode.hpp"
#include "compiler/syntax/query_characters.hpp"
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

bool is_digit(char character) { return character >= '0' && character <= '9'; }

// The replacement in RE2's notation. A group that the pattern lacks is empty.
std::string rewrite_for(std::string_view replacement, int groups) {
  std::string rewrite;
  for (std::size_t i = 0; i < replacement.size(); ++i) {
    const char character = replacement[i];
    const char next = i + 1 < replacement.size() ? replacement[i + 1] : '\0';
    if ((character == '$' || character == '\\') && is_digit(next)) {
      if (next - '0' <= groups) rewrite += {'\\', next};
      ++i;
    } else if (character == '\\') {
      rewrite += next == '$' ? "$" : "\\\\";
      if (next == '$' || next == '\\') ++i;
    } else {
      rewrite += character;
    }
  }
  return rewrite;
}

}  // namespace

std::size_t count_characters(std::string_view text) {
  return text.size() - std::ranges::count_if(text, is_continuation);
}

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

std::optional<std::string> replace(std::string text, const re2::RE2& pattern, std::string_view replacement) {
  RE2::GlobalReplace(&text, pattern, rewrite_for(replacement, pattern.NumberOfCapturingGroups()));
  const std::string& source = pattern.pattern();
  const bool may_cut = source.find("\\B") != std::string::npos || source.find("\\C") != std::string::npos;
  if (may_cut && compiler::grammar::find_invalid_utf8(text) != std::string::npos) return std::nullopt;
  return text;
}

}  // namespace xsift::runtime
