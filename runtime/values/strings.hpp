// The string functions of XPath. They count characters, not bytes; all text here is valid UTF-8.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "compiler/ir/regex.hpp"

namespace xsift::runtime {

// The place of the first occurrence, or npos, in linear time.
std::size_t find_text(std::string_view text, std::string_view wanted);

// The characters whose position p, from 1, has first <= p < end.
std::string substring(std::string_view text, double first, double end);

std::u32string characters_of(std::string_view text);
std::string utf8_of(std::u32string_view characters);

std::string normalize_space(std::string_view text);
std::string translate(std::string_view text, std::string_view from, std::string_view to);
std::string lower_case(std::string_view text);
std::string upper_case(std::string_view text);

// Whether `language` is `wanted` or one of its sublanguages.
bool language_matches(std::string_view language, std::string_view wanted);

bool matches(std::string_view text, const re2::RE2& pattern);
// In the replacement, $1, $12 or \1 is a group and $0 the whole match; \$ and \\ are those characters.
// Nothing if a match begins or ends inside a character, as RE2's \B and \C allow.
std::optional<std::string> replace(const std::string& text, const re2::RE2& pattern,
                                   std::string_view replacement);

}  // namespace xsift::runtime
