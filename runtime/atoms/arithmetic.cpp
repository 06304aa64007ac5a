#include "runtime/atoms/arithmetic.hpp"

#include <array>
#include <charconv>
#include <cmath>
#include <string>

#include "runtime/atoms/calendar.hpp"
#include "runtime/atoms/types.hpp"
#include "runtime/values/number.hpp"

namespace xsift::runtime {
namespace {

using compiler::Arithmetic;

bool is_temporal(AtomType type) { return is_moment(type) || type == AtomType::duration; }

bool are_plain(const Value& a, const Value& b) {
  return std::holds_alternative<double>(a) && std::holds_alternative<double>(b);
}

std::string describe_operation(Arithmetic operation, const Value& left, const Value& right) {
  constexpr auto kSymbols = std::to_array<const char*>({" + ", " - ", " * ", " div ", " mod "});
  return describe_item(left) + kSymbols.at(static_cast<std::size_t>(operation)) + describe_item(right);
}

[[noreturn]] void fail_division(const Value& dividend, const EvaluationContext& rules) {
  rules.fail(describe_item(dividend) + " cannot be divided by zero");
}

double calculate_doubles(Arithmetic operation, double a, double b) {
  switch (operation) {
    case Arithmetic::add: return a + b;
    case Arithmetic::subtract: return a - b;
    case Arithmetic::multiply: return a * b;
    case Arithmetic::divide: return a / b;
    case Arithmetic::modulo: break;
  }
  return std::fmod(a, b);
}

std::string calculate_digits(Arithmetic operation, const std::string& a, const std::string& b) {
  switch (operation) {
    case Arithmetic::add: return add_decimals(a, b);
    case Arithmetic::subtract: return add_decimals(a, negate_decimal(b));
    case Arithmetic::multiply: return multiply_decimals(a, b);
    case Arithmetic::divide: return divide_decimals(a, b);
    case Arithmetic::modulo: break;
  }
  return decimal_remainder(a, b);
}

Value calculate_numbers(Arithmetic operation, const Value& a, const Value& b,
                        const EvaluationContext& rules) {
  if (are_plain(a, b)) return calculate_doubles(operation, std::get<double>(a), std::get<double>(b));
  if (!is_exact(type_of(a)) || !is_exact(type_of(b)))
    return make_double(calculate_doubles(operation, to_number(a, false), to_number(b, false)));
  if (operation >= Arithmetic::divide && !to_boolean(b)) fail_division(a, rules);
  const bool whole =
      operation != Arithmetic::divide && type_of(a) == AtomType::integer && type_of(b) == AtomType::integer;
  return make_exact(whole ? AtomType::integer : AtomType::decimal,
                    calculate_digits(operation, to_string(a), to_string(b)), rules);
}

// Null if it is out of range. The least 64-bit number is left out, since it has no negative.
AtomPtr duration_of(const std::string& microseconds) {
  const std::string whole = round_decimal(microseconds, 0, Rounding::half_up);
  std::int64_t count = 0;
  const bool fits = std::from_chars(whole.data(), whole.data() + whole.size(), count).ec == std::errc();
  return fits && count != INT64_MIN ? make_duration(count) : nullptr;
}

AtomPtr scaled_duration(Arithmetic operation, const Value& duration, const Value& factor,
                        const EvaluationContext& rules) {
  const double number = to_number(factor, false);
  if (operation == Arithmetic::divide && std::isinf(number)) return make_duration(0);
  if (!std::isfinite(number)) return nullptr;
  if (operation == Arithmetic::divide && !to_boolean(factor)) fail_division(duration, rules);
  const std::string length = std::to_string(std::get<AtomPtr>(duration)->microseconds);
  return duration_of(calculate_digits(operation, length, to_string(factor)));
}

AtomPtr moved_moment(const Atom& moment, std::int64_t by) {
  std::int64_t local = 0;
  if (__builtin_add_overflow(local_time_of(moment).time_since_epoch().count(), by, &local)) return nullptr;
  return make_moment(moment.type, LocalTime(std::chrono::microseconds(local)), moment.zone);
}

// Nothing if the operator does not take these types, and null if the result is out of range.
std::optional<AtomPtr> calculate_temporal(Arithmetic operation, const Value& left, const Value& right,
                                          const EvaluationContext& rules) {
  const AtomType a = type_of(left);
  const AtomType b = type_of(right);
  const bool adds = operation == Arithmetic::add;
  const bool subtracts = operation == Arithmetic::subtract;
  if (!is_temporal(a) || !is_temporal(b)) {
    const bool multiplies = operation == Arithmetic::multiply;
    if (a == AtomType::duration && (multiplies || operation == Arithmetic::divide))
      return scaled_duration(operation, left, as_number(right, rules), rules);
    if (b == AtomType::duration && multiplies)
      return scaled_duration(operation, right, as_number(left, rules), rules);
    return std::nullopt;
  }
  const Atom& x = *std::get<AtomPtr>(left);
  const Atom& y = *std::get<AtomPtr>(right);
  if (is_moment(a) && b == AtomType::duration && (adds || subtracts))
    return moved_moment(x, adds ? y.microseconds : -y.microseconds);
  if (a == AtomType::duration && is_moment(b) && adds) return moved_moment(y, x.microseconds);
  const bool divides = operation == Arithmetic::divide;
  if (a != b || !(subtracts || (a == AtomType::duration && (adds || divides)))) return std::nullopt;
  if (divides && y.microseconds == 0) fail_division(left, rules);
  std::string result =
      calculate_digits(operation, std::to_string(x.microseconds), std::to_string(y.microseconds));
  return divides ? make_exact(AtomType::decimal, std::move(result), rules) : duration_of(result);
}

// All the digits of the binary value, of which a double has at most 309 before the point and 1,074 after.
std::string binary_digits(double number) {
  constexpr int kPlaces = 1074;
  std::array<char, kPlaces + 320> buffer{};
  char* end = std::to_chars(buffer.begin(), buffer.end(), number, std::chars_format::fixed, kPlaces).ptr;
  return *read_decimal({buffer.data(), end});
}

double round_double(double number, int places, Rounding rounding, bool is_plain) {
  if (!std::isfinite(number)) return number;
  if (rounding == Rounding::floor) return std::floor(number);
  if (rounding == Rounding::ceiling) return std::ceil(number);
  if (rounding == Rounding::half_up && places == 0) return round_half_up(number);
  const std::string digits = is_plain ? format_number(number) : binary_digits(number);
  return std::copysign(parse_number(round_decimal(digits, places, rounding), true), number);
}

}  // namespace

Value as_number(const Value& item, const EvaluationContext& rules) {
  const AtomType type = type_of(item);
  if (is_numeric(type)) return item;
  if (is_temporal(type)) rules.fail(describe_item(item) + " is not a number");
  return make_double(to_number(item, rules.strict()));
}

Value calculate_atoms(Arithmetic operation, const Value& left, const Value& right,
                      const EvaluationContext& rules) {
  if (!is_temporal(type_of(left)) && !is_temporal(type_of(right)))
    return calculate_numbers(operation, as_number(left, rules), as_number(right, rules), rules);
  std::optional<AtomPtr> result = calculate_temporal(operation, left, right, rules);
  if (!result)
    rules.fail("these types do not go with this operator: " + describe_operation(operation, left, right));
  if (!*result) rules.fail("the result is out of range: " + describe_operation(operation, left, right));
  return std::move(*result);
}

Value divide_to_integer(const Value& left, const Value& right, const EvaluationContext& rules) {
  const Value a = as_number(left, rules);
  const Value b = as_number(right, rules);
  const double x = to_number(a, false);
  const double y = to_number(b, false);
  if (!to_boolean(b) && !std::isnan(y)) fail_division(left, rules);
  // Below this, the quotient of two whole doubles never rounds up to the next whole number.
  constexpr double kSafelyWhole = 0x1p53;
  if (are_plain(a, b) && x == std::floor(x) && y == std::floor(y) && std::fabs(x) < kSafelyWhole)
    return std::trunc(x / y) + 0.0;
  const bool exact = is_exact(type_of(a)) && is_exact(type_of(b));
  if (!exact && !std::isfinite(x / y))
    rules.fail(describe_item(left) + " idiv " + describe_item(right) + " is not an integer");
  std::string digits = exact ? whole_quotient(to_string(a), to_string(b)) : format_number(std::trunc(x / y));
  if (are_plain(a, b)) return parse_number(digits, true);
  return make_exact(AtomType::integer, std::move(digits), rules);
}

Value negate_atom(const Value& item, const EvaluationContext& rules) {
  const Value number = as_number(item, rules);
  if (const auto* plain = std::get_if<double>(&number)) return -*plain;
  const Atom& atom = *std::get<AtomPtr>(number);
  return is_exact(atom.type) ? make_exact(atom.type, negate_decimal(atom.text), rules)
                             : make_double(-atom.number);
}

Value round_atom(const Value& item, int places, Rounding rounding, const EvaluationContext& rules) {
  const Value number = as_number(item, rules);
  if (const auto* plain = std::get_if<double>(&number)) return round_double(*plain, places, rounding, true);
  const Atom& atom = *std::get<AtomPtr>(number);
  if (!is_exact(atom.type)) return make_double(round_double(atom.number, places, rounding, false));
  return make_exact(atom.type, round_decimal(atom.text, places, rounding), rules);
}

}  // namespace xsift::runtime
