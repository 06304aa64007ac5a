#include "runtime/atoms/decimal.hpp"

#include <algorithm>
#include <boost/multiprecision/cpp_int.hpp>
#include <utility>

#include "base/unicode.hpp"

namespace xsift::runtime {
namespace {

using BigInteger =
    boost::multiprecision::number<boost::multiprecision::cpp_int_backend<>, boost::multiprecision::et_off>;

constexpr int kQuotientPlaces = 18;

BigInteger power_of_ten(int power) { return pow(BigInteger(10), static_cast<unsigned>(power)); }

// The value is `units` divided by ten to the power of `places`.
struct Scaled {
  BigInteger units;
  int places = 0;

  explicit Scaled(std::string_view text) {
    for (const char character : text) {
      if (!is_digit(character)) continue;
      units *= 10U;
      units += static_cast<unsigned>(character - '0');
    }
    if (text.starts_with('-')) units = -units;
    if (const std::size_t point = text.find('.'); point != std::string_view::npos)
      places = static_cast<int>(text.size() - point - 1);
  }

  void widen(int wanted) {
    if (wanted > places) units *= power_of_ten(wanted - std::exchange(places, wanted));
  }
};

std::pair<Scaled, Scaled> aligned(std::string_view left, std::string_view right) {
  std::pair<Scaled, Scaled> both(left, right);
  both.first.widen(both.second.places);
  both.second.widen(both.first.places);
  return both;
}

std::string text_of(const BigInteger& units, int places) { return shift_decimal(units.str(), -places); }

BigInteger rounded_quotient(const BigInteger& dividend, const BigInteger& divisor, Rounding rounding) {
  BigInteger quotient;
  BigInteger rest;
  divide_qr(dividend, divisor, quotient, rest);
  if (rest == 0) return quotient;
  const int sign = dividend.sign() * divisor.sign();
  const int against_half = BigInteger(abs(rest) * 2).compare(abs(divisor));
  bool away = false;
  switch (rounding) {
    case Rounding::floor: away = sign < 0; break;
    case Rounding::ceiling: away = sign > 0; break;
    case Rounding::toward_zero: break;
    case Rounding::half_up: away = against_half > 0 || (against_half == 0 && sign > 0); break;
    case Rounding::half_to_even: away = against_half > 0 || (against_half == 0 && quotient % 2 != 0); break;
  }
  return away ? quotient + sign : quotient;
}

std::size_t point_of(std::string_view number) { return std::min(number.find('.'), number.size()); }

// The power of ten of the first digit that is not zero, give or take one.
int leading_power(std::string_view number) {
  return static_cast<int>(point_of(number)) -
         static_cast<int>(std::min(number.find_first_of("123456789"), number.size()));
}

}  // namespace

std::optional<std::string> read_decimal(std::string_view text) {
  const bool negative = text.starts_with('-');
  if (negative || text.starts_with('+')) text.remove_prefix(1);
  std::string_view whole = text.substr(0, point_of(text));
  std::string_view fraction = text.substr(std::min(whole.size() + 1, text.size()));
  if (whole.size() + fraction.size() == 0 || !std::ranges::all_of(whole, is_digit) ||
      !std::ranges::all_of(fraction, is_digit)) {
    return std::nullopt;
  }
  while (whole.starts_with('0')) whole.remove_prefix(1);
  while (fraction.ends_with('0')) fraction.remove_suffix(1);
  std::string canonical = negative && whole.size() + fraction.size() > 0 ? "-" : "";
  canonical += whole.empty() ? "0" : whole;
  if (!fraction.empty()) canonical.append(".").append(fraction);
  return canonical;
}

std::strong_ordering compare_decimals(std::string_view left, std::string_view right) {
  if (left.starts_with('-') != right.starts_with('-'))
    return right.starts_with('-') <=> left.starts_with('-');
  if (left.starts_with('-')) std::swap(left, right);
  return std::pair(point_of(left), left) <=> std::pair(point_of(right), right);
}

std::string negate_decimal(std::string_view number) {
  if (number.starts_with('-')) return std::string(number.substr(1));
  return number == "0" ? "0" : "-" + std::string(number);
}

std::string add_decimals(std::string_view left, std::string_view right) {
  const auto [a, b] = aligned(left, right);
  return text_of(a.units + b.units, a.places);
}

std::string multiply_decimals(std::string_view left, std::string_view right) {
  const Scaled a(left);
  const Scaled b(right);
  return text_of(a.units * b.units, a.places + b.places);
}

std::string divide_decimals(std::string_view dividend, std::string_view divisor) {
  const auto [a, b] = aligned(dividend, divisor);
  const int places = std::max(
      {kQuotientPlaces, a.places, kQuotientPlaces + leading_power(divisor) - leading_power(dividend)});
  return text_of(rounded_quotient(a.units * power_of_ten(places), b.units, Rounding::half_to_even), places);
}

std::string whole_quotient(std::string_view dividend, std::string_view divisor) {
  const auto [a, b] = aligned(dividend, divisor);
  return text_of(a.units / b.units, 0);
}

std::string decimal_remainder(std::string_view dividend, std::string_view divisor) {
  const auto [a, b] = aligned(dividend, divisor);
  return text_of(a.units % b.units, a.places);
}

std::string round_decimal(std::string_view number, int places, Rounding rounding) {
  const Scaled exact(number);
  if (places >= exact.places) return std::string(number);
  return text_of(rounded_quotient(exact.units, power_of_ten(exact.places - places), rounding), places);
}

std::string shift_decimal(std::string_view number, int power) {
  const bool negative = number.starts_with('-');
  std::string digits(number.substr(negative ? 1 : 0));
  const std::ptrdiff_t point = static_cast<std::ptrdiff_t>(point_of(digits)) + power;
  std::erase(digits, '.');
  if (point < 0) digits.insert(0, -point, '0');
  if (point > std::ssize(digits)) digits.resize(point, '0');
  digits.insert(std::max<std::ptrdiff_t>(point, 0), ".");
  return *read_decimal(negative ? "-" + digits : digits);
}

}  // namespace xsift::runtime
