// Exact arithmetic on decimal numbers. Each is passed as its canonical text, such as "-12.5", which has no
// plus sign, no exponent and no zero that could be left out, save the one before the point.
#pragma once

#include <compare>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace xsift::runtime {

// The canonical text of a number that is written as xs:decimal allows.
std::optional<std::string> read_decimal(std::string_view text);

std::strong_ordering compare_decimals(std::string_view left, std::string_view right);

std::string negate_decimal(std::string_view number);
std::string add_decimals(std::string_view left, std::string_view right);
std::string multiply_decimals(std::string_view left, std::string_view right);

// The divisor of these three must not be zero. A quotient is rounded to at least 18 decimal places, and to
// more if it would otherwise have few significant digits.
std::string divide_decimals(std::string_view dividend, std::string_view divisor);
std::string whole_quotient(std::string_view dividend, std::string_view divisor);
std::string decimal_remainder(std::string_view dividend, std::string_view divisor);

enum class Rounding : std::uint8_t { floor, ceiling, toward_zero, half_up, half_to_even };

// Negative `places` round to tens, hundreds and so on.
std::string round_decimal(std::string_view number, int places, Rounding rounding);

// The number times ten to the power.
std::string shift_decimal(std::string_view number, int power);

}  // namespace xsift::runtime
