// Whole numbers as the pictures of format-integer(), format-number() and format-date() write them.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <string_view>

namespace xsift::runtime {

// A picture such as "#,##0" or "001".
struct DigitPattern {
  char32_t zero = '0';       // of the script that the picture uses
  std::size_t required = 0;  // the digits that are shown even if they are zero
  std::size_t places = 0;    // those and the optional ones
  // By the number of digits to their right.
  std::map<std::size_t, char32_t> separators;

  // Whether the separators are alike and evenly spaced, so that they go on to the left without end.
  [[nodiscard]] bool is_regular() const;
  // Pads and groups ASCII digits.
  [[nodiscard]] std::u32string apply(std::string digits, bool repeats) const;
  [[nodiscard]] std::string write(std::string digits) const;
};

// Whether it has a decimal digit of any script, which makes it a digit pattern, good or bad.
bool has_decimal_digit(std::string_view picture);
// Nothing if the picture breaks a rule. Optional digits must come first.
std::optional<DigitPattern> read_digit_pattern(std::u32string_view picture);

// Digits without a sign, by a token such as "001", "a", "I" or "Ww". A token that is not known, or that
// cannot show the number, counts as "1". Nothing for a bad digit pattern.
std::optional<std::string> write_integer(const std::string& digits, std::string_view token, bool ordinal);

// The English ending, as in 1st and 12th.
std::string_view ordinal_suffix(std::string_view digits);

}  // namespace xsift::runtime
