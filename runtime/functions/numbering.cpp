#include "runtime/functions/numbering.hpp"

#include <re2/re2.h>

#include <algorithm>
#include <array>
#include <cstdint>

#include "base/unicode.hpp"
#include "runtime/atoms/types.hpp"
#include "runtime/functions/call.hpp"
#include "runtime/values/strings.hpp"

namespace xsift::runtime {
namespace {

bool is_decimal_digit(char32_t code) {
  return code < 0x80 ? code >= '0' && code <= '9' : has_decimal_digit(utf8_of({&code, 1}));
}

// Unicode has its digits in runs of ten, and some of those runs are neighbours.
char32_t zero_of(char32_t digit) {
  char32_t first = digit;
  while (is_decimal_digit(first - 1)) --first;
  return digit - (digit - first) % 10;
}

bool is_alphanumeric(char32_t code) {
  static const RE2 kAlphanumeric(R"([\pL\pN])");
  return RE2::FullMatch(utf8_of({&code, 1}), kAlphanumeric);
}

std::string in_letters(std::uint64_t number) {
  constexpr std::uint64_t kLetters = 26;
  std::string letters;
  for (; number > 0; number = (number - 1) / kLetters)
    letters.insert(0, 1, static_cast<char>('a' + (number - 1) % kLetters));
  return letters;
}

std::string in_roman_numerals(std::uint64_t number) {
  constexpr auto kNumerals = std::to_array<std::pair<std::uint64_t, std::string_view>>({{1000, "m"},
                                                                                        {900, "cm"},
                                                                                        {500, "d"},
                                                                                        {400, "cd"},
                                                                                        {100, "c"},
                                                                                        {90, "xc"},
                                                                                        {50, "l"},
                                                                                        {40, "xl"},
                                                                                        {10, "x"},
                                                                                        {9, "ix"},
                                                                                        {5, "v"},
                                                                                        {4, "iv"},
                                                                                        {1, "i"}});
  std::string numerals;
  for (const auto& [value, numeral] : kNumerals) {
    for (; number >= value; number -= value) numerals += numeral;
  }
  return numerals;
}

// Each word but "and" has a capital.
std::string in_words(std::uint64_t number) {
  constexpr auto kSmall = std::to_array<const char*>(
      {"Zero",     "One",     "Two",     "Three",     "Four",     "Five",    "Six",
       "Seven",    "Eight",   "Nine",    "Ten",       "Eleven",   "Twelve",  "Thirteen",
       "Fourteen", "Fifteen", "Sixteen", "Seventeen", "Eighteen", "Nineteen"});
  constexpr auto kTens = std::to_array<const char*>(
      {"Twenty", "Thirty", "Forty", "Fifty", "Sixty", "Seventy", "Eighty", "Ninety"});
  constexpr auto kLarge =
      std::to_array<std::pair<std::uint64_t, const char*>>({{1'000'000'000'000'000, " Quadrillion"},
                                                            {1'000'000'000'000, " Trillion"},
                                                            {1'000'000'000, " Billion"},
                                                            {1'000'000, " Million"},
                                                            {1000, " Thousand"},
                                                            {100, " Hundred"}});
  for (const auto& [unit, word] : kLarge) {
    if (number < unit) continue;
    const std::uint64_t rest = number % unit;
    return in_words(number / unit) + word + (rest == 0 ? "" : (rest < 100 ? " and " : " ") + in_words(rest));
  }
  if (number < kSmall.size()) return kSmall[number];
  return kTens[number / 10 - 2] + (number % 10 == 0 ? "" : "-" + in_words(number % 10));
}

std::string as_ordinal_words(const std::string& words) {
  constexpr auto kEndings = std::to_array<std::pair<std::string_view, const char*>>({{"One", "First"},
                                                                                     {"Two", "Second"},
                                                                                     {"Three", "Third"},
                                                                                     {"Five", "Fifth"},
                                                                                     {"Eight", "Eighth"},
                                                                                     {"Nine", "Ninth"},
                                                                                     {"Twelve", "Twelfth"},
                                                                                     {"y", "ieth"}});
  for (const auto& [cardinal, ordinal] : kEndings) {
    if (words.ends_with(cardinal)) return words.substr(0, words.size() - cardinal.size()) + ordinal;
  }
  return words + "th";
}

// Empty if the token is not one of these, or cannot show the number.
std::string without_digits(std::uint64_t number, std::string_view token, bool ordinal) {
  constexpr std::uint64_t kFirstWithoutNumeral = 4000;
  const std::string style = lower_case(token);
  std::string written;
  if (style == "a") written = in_letters(number);
  if (style == "i" && number < kFirstWithoutNumeral) written = in_roman_numerals(number);
  if (style == "w" || token == "Ww")
    written = ordinal ? as_ordinal_words(in_words(number)) : in_words(number);
  if (token == "Ww") return written;
  return token == style ? lower_case(written) : upper_case(written);
}

}  // namespace

bool DigitPattern::is_regular() const {
  if (separators.empty()) return false;
  const auto [step, separator] = *separators.begin();
  std::size_t next = step;
  for (const auto& [place, character] : separators) {
    if (place != next || character != separator) return false;
    next += step;
  }
  return next >= places;
}

std::u32string DigitPattern::apply(std::string digits, bool repeats) const {
  if (digits.size() < required) digits.insert(0, required - digits.size(), '0');
  std::u32string written;
  for (std::size_t i = 0; i < digits.size(); ++i) {
    const std::size_t place = digits.size() - i;
    const auto found =
        repeats && place % separators.begin()->first == 0 ? separators.begin() : separators.find(place);
    if (i > 0 && found != separators.end()) written += found->second;
    written += static_cast<char32_t>(zero + (digits[i] - '0'));
  }
  return written;
}

std::string DigitPattern::write(std::string digits) const {
  return utf8_of(apply(std::move(digits), is_regular()));
}

bool has_decimal_digit(std::string_view picture) {
  static const RE2 kDigit(R"(\p{Nd})");
  return RE2::PartialMatch({picture.data(), picture.size()}, kDigit);
}

std::optional<DigitPattern> read_digit_pattern(std::u32string_view picture) {
  DigitPattern pattern;
  for (auto next = picture.rbegin(); next != picture.rend(); ++next) {
    if (*next == '#') {
      ++pattern.places;
    } else if (is_decimal_digit(*next)) {
      const char32_t zero = zero_of(*next);
      if (pattern.places > pattern.required || (pattern.required > 0 && zero != pattern.zero))
        return std::nullopt;
      pattern.zero = zero;
      pattern.places = ++pattern.required;
    } else if (pattern.places == 0 || is_alphanumeric(*next) ||
               !pattern.separators.emplace(pattern.places, *next).second) {
      return std::nullopt;
    }
  }
  return pattern;
}

std::optional<std::string> write_integer(const std::string& digits, std::string_view token, bool ordinal) {
  constexpr std::size_t kMostDigitsInWords = 18;
  const std::string suffix(ordinal ? ordinal_suffix(digits) : "");
  if (has_decimal_digit(token)) {
    const std::optional<DigitPattern> pattern = read_digit_pattern(characters_of(token));
    if (!pattern || pattern->separators.contains(pattern->places)) return std::nullopt;
    return pattern->write(digits) + suffix;
  }
  const std::string written =
      digits.size() <= kMostDigitsInWords ? without_digits(std::stoull(digits), token, ordinal) : "";
  return written.empty() ? digits + suffix : written;
}

std::string_view ordinal_suffix(std::string_view digits) {
  if (digits.size() > 1 && digits[digits.size() - 2] == '1') return "th";
  switch (digits.back()) {
    case '1': return "st";
    case '2': return "nd";
    case '3': return "rd";
    default: return "th";
  }
}

Value functions::format_integer(const Call& call) {
  static const RE2 kModifier(R"((?:[co](?:\(.+\))?)?[at]?)");
  const std::optional<Value> item = call.first(0);
  if (!item) return std::string();
  const Value number = as_written(call.expr.args[0], *item, call.rules);
  const std::string digits = to_string(cast_to(number, AtomType::integer, call.rules));
  const std::string& picture = call.text(1);
  const std::string token = picture.substr(0, picture.rfind(';'));
  const std::string modifier = picture.substr(std::min(token.size() + 1, picture.size()));
  const std::size_t sign = digits.starts_with('-') ? 1 : 0;
  const std::optional<std::string> written =
      write_integer(digits.substr(sign), token, modifier.starts_with('o'));
  if (!written || token.empty() || !RE2::FullMatch(modifier, kModifier))
    call.rules.fail("'" + excerpt(picture) +
                    "' is not a picture for format-integer(), such as '001' or 'w;o'");
  return digits.substr(0, sign) + *written;
}

}  // namespace xsift::runtime
