#include "runtime/values/number.hpp"

#include <fast_float/fast_float.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <limits>

#include "base/unicode.hpp"

namespace xsift::runtime {
namespace {

// Rounding to a double depends on at most 768 digits, and on whether any later one is not zero.
constexpr std::size_t kMostDigits = 800;
constexpr std::int64_t kLargestExponent = 1'000'000'000'000'000;

// Integers of this many digits and these powers of ten are exact, so their quotient is rounded correctly.
constexpr std::size_t kExactDigits = 15;
constexpr auto kExactPowers = std::to_array<double>(
    {1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15});

double magnitude_of(const std::string& digits, std::int64_t power) {
  if (digits.size() <= kExactDigits && power <= 0 && -power < std::ssize(kExactPowers)) {
    std::int64_t whole = 0;
    for (const char digit : digits) whole = whole * 10 + (digit - '0');
    return static_cast<double>(whole) / kExactPowers[-power];
  }
  const std::string text = "0" + digits + "e" + std::to_string(std::clamp<std::int64_t>(power, -9999, 9999));
  double value = 0;
  fast_float::from_chars(text.data(), text.data() + text.size(), value);
  return value;
}

}  // namespace

void NumberScanner::reset(bool strict) {
  digits_.clear();
  scale_ = exponent_ = 0;
  state_ = State::before;
  negative_ = negative_exponent_ = false;
  strict_ = strict;
}

void NumberScanner::feed(std::string_view piece) {
  for (const char character : piece) {
    if (state_ == State::failed) return;
    state_ = character >= '0' && character <= '9' ? after_digit(character) : after_other(character);
  }
}

NumberScanner::State NumberScanner::after_digit(char digit) {
  if (state_ == State::after) return State::failed;
  if (state_ >= State::exponent_mark) {
    exponent_ = std::min(exponent_ * 10 + (digit - '0'), kLargestExponent);
    return State::exponent;
  }
  const bool in_fraction = state_ >= State::bare_point;
  if (in_fraction) --scale_;
  if (digits_.size() == kMostDigits) {
    ++scale_;
    if (digit != '0') digits_.back() = '1';
  } else if (digit != '0' || !digits_.empty()) {
    digits_ += digit;
  }
  return in_fraction ? State::fraction : State::whole;
}

NumberScanner::State NumberScanner::after_other(char character) {
  const bool has_digits = state_ == State::whole || state_ == State::fraction;
  if (is_space(character)) {
    if (state_ == State::before) return state_;
    if (has_digits || state_ == State::exponent || state_ == State::after) return State::after;
  } else if (character == '.') {
    if (state_ <= State::whole) return has_digits ? State::fraction : State::bare_point;
  } else if (character == '-' || (character == '+' && !strict_)) {
    (state_ == State::before ? negative_ : negative_exponent_) = character == '-';
    if (state_ == State::before) return State::sign;
    if (state_ == State::exponent_mark) return State::exponent_sign;
  } else if ((character == 'e' || character == 'E') && has_digits && !strict_) {
    return State::exponent_mark;
  }
  return State::failed;
}

double NumberScanner::value() const {
  if (state_ != State::whole && state_ != State::fraction && state_ != State::exponent &&
      state_ != State::after) {
    return std::numeric_limits<double>::quiet_NaN();
  }
  const double magnitude = magnitude_of(digits_, scale_ + (negative_exponent_ ? -exponent_ : exponent_));
  return negative_ ? -magnitude : magnitude;
}

double parse_number(std::string_view text, bool strict) {
  // Most numbers are a few digits, which a double holds exactly.
  std::uint64_t whole = 0;
  std::size_t digits = 0;
  for (; digits < std::min(text.size(), kExactDigits) && text[digits] >= '0' && text[digits] <= '9'; ++digits)
    whole = whole * 10 + static_cast<unsigned>(text[digits] - '0');
  if (digits > 0 && digits == text.size()) return static_cast<double>(whole);
  NumberScanner scanner;
  scanner.reset(strict);
  scanner.feed(text);
  return scanner.value();
}

double round_half_up(double number) {
  const double below = std::floor(number);
  return std::copysign(number - below >= 0.5 ? below + 1 : below, number);
}

std::string format_number(double number) {
  if (std::isnan(number)) return "NaN";
  if (std::isinf(number)) return number > 0 ? "Infinity" : "-Infinity";
  if (number == 0) return "0";
  std::array<char, 32> buffer{};
  const char* end =
      std::to_chars(buffer.begin(), buffer.end(), std::fabs(number), std::chars_format::scientific).ptr;
  const std::string_view scientific(buffer.data(), end - buffer.data());
  const std::size_t mark = scientific.find('e');
  std::string digits(scientific.substr(0, mark));
  std::erase(digits, '.');
  const int whole_digits = std::stoi(std::string(scientific.substr(mark + 1))) + 1;
  if (whole_digits <= 0) {
    digits = "0." + std::string(-whole_digits, '0') + digits;
  } else if (whole_digits < std::ssize(digits)) {
    digits.insert(whole_digits, ".");
  } else {
    digits.resize(whole_digits, '0');
  }
  return number < 0 ? "-" + digits : digits;
}

}  // namespace xsift::runtime
