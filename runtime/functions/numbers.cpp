// The functions and operators on numbers, and the aggregates.
#include <algorithm>
#include <cmath>
#include <limits>

#include "runtime/atoms/arithmetic.hpp"
#include "runtime/atoms/types.hpp"
#include "runtime/functions/call.hpp"
#include "runtime/values/atoms.hpp"
#include "runtime/values/number.hpp"
#include "runtime/values/total.hpp"

namespace xsift::runtime::functions {
namespace {

using compiler::Arithmetic;
using compiler::Function;

constexpr double kNoNumber = std::numeric_limits<double>::quiet_NaN();

// The first item, or NaN as in XPath 1.0.
Value operand_of(const Call& call, std::size_t index) { return call.first(index).value_or(kNoNumber); }

// XPath 1.0 has no typed values, so where one of those is absent the result is too, as in XPath 3.1.
bool lacks_typed_operand(const Call& call) {
  for (std::size_t i = 0; i < call.args.size(); ++i) {
    if (is_typed(call.expr.args[i].item_type()) && size_of(call.args[i]) == 0) return true;
  }
  return false;
}

// A plain number, if the compiler has promised one.
Value as_promised(const Call& call, Value result) {
  if (call.expr.item_type() != compiler::Type::number) return result;
  return to_number(result, call.rules.strict());
}

// If any operand is exact, the plain ones are made exact too, and a literal keeps all its digits.
std::vector<Value> operands_of(const Call& call) {
  std::vector<Value> operands;
  operands.reserve(call.args.size());
  for (std::size_t i = 0; i < call.args.size(); ++i) operands.push_back(operand_of(call, i));
  if (std::ranges::none_of(operands, is_exact_atom)) return operands;
  for (std::size_t i = 0; i < operands.size(); ++i) {
    Value& operand = operands[i] = as_written(call.expr.args[i], std::move(operands[i]), call.rules);
    if (std::holds_alternative<double>(operand)) operand = cast_to(operand, type_of(operand), call.rules);
  }
  return operands;
}

Value rounded(const Call& call, Rounding rounding) {
  if (lacks_typed_operand(call)) return no_value();
  // No number has digits this far from its point.
  constexpr double kFarthestPlace = 2 * kMostExactDigits;
  const double places = call.args.size() > 1 ? call.number(1) : 0;
  if (std::isnan(places)) return kNoNumber;
  const int bounded = static_cast<int>(std::clamp(places, -kFarthestPlace, kFarthestPlace));
  return as_promised(call, round_atom(operand_of(call, 0), bounded, rounding, call.rules));
}

bool has_typed_atoms(const Value& value) {
  const auto* items = std::get_if<SequencePtr>(&value);
  if (items == nullptr) return typed_atom(value) != nullptr;
  if ((*items)->computed().others == 0) return false;
  for (std::size_t i = 0; i < (*items)->size(); ++i) {
    if (typed_atom((*items)->value(i)) != nullptr) return true;
  }
  return false;
}

Value aggregated(const Call& call) {
  const bool is_typed = has_typed_atoms(call.args[0]);
  Total total(call.expr.function, is_typed);
  total.add(call.args[0], call.rules);
  return is_typed ? as_promised(call, total.value(call.rules)) : total.value(call.rules);
}

}  // namespace

Value number(const Call& call) { return to_number(call.args[0], call.rules.strict()); }

Value abs(const Call& call) {
  if (const auto* plain = std::get_if<double>(call.args.data())) return std::fabs(*plain);
  if (lacks_typed_operand(call)) return no_value();
  const Value number = as_number(operand_of(call, 0), call.rules);
  return as_promised(call, std::signbit(to_number(number, false)) ? negate_atom(number, call.rules) : number);
}

Value floor(const Call& call) {
  const auto* plain = std::get_if<double>(call.args.data());
  return plain != nullptr ? std::floor(*plain) : rounded(call, Rounding::floor);
}

Value ceiling(const Call& call) {
  const auto* plain = std::get_if<double>(call.args.data());
  return plain != nullptr ? std::ceil(*plain) : rounded(call, Rounding::ceiling);
}

Value round(const Call& call) {
  const auto* plain = std::get_if<double>(call.args.data());
  return plain != nullptr && call.args.size() == 1 ? round_half_up(*plain) : rounded(call, Rounding::half_up);
}

Value round_half_to_even(const Call& call) { return rounded(call, Rounding::half_to_even); }

Value count(const Call& call) { return static_cast<double>(size_of(call.args[0])); }

Value sum(const Call& call) {
  if (call.args.size() < 2 || size_of(call.args[0]) > 0) return aggregated(call);
  const std::optional<Value> zero = call.first(1);
  return as_promised(call, zero ? plain_atom(*zero) : no_value());
}

Value avg(const Call& call) { return aggregated(call); }
Value min(const Call& call) { return aggregated(call); }
Value max(const Call& call) { return aggregated(call); }

Value calculate(const Call& call) {
  if (lacks_typed_operand(call)) return no_value();
  if (std::ranges::any_of(call.args, [](const Value& arg) { return size_of(arg) == 0; })) return kNoNumber;
  std::vector<Value> operands = operands_of(call);
  Value result = std::move(operands[0]);
  for (std::size_t i = 0; i < call.expr.operators.size(); ++i)
    result = calculate_atoms(call.expr.operators[i], result, operands[i + 1], call.rules);
  return as_promised(call, std::move(result));
}

Value minus(const Call& call) {
  if (lacks_typed_operand(call)) return no_value();
  return as_promised(call, negate_atom(operand_of(call, 0), call.rules));
}

Value plus(const Call& call) {
  if (lacks_typed_operand(call)) return no_value();
  return as_promised(call, as_number(operand_of(call, 0), call.rules));
}

Value integer_divide(const Call& call) {
  if (lacks_typed_operand(call)) return no_value();
  if (size_of(call.args[0]) == 0 || size_of(call.args[1]) == 0) return kNoNumber;
  const std::vector<Value> operands = operands_of(call);
  return as_promised(call, divide_to_integer(operands[0], operands[1], call.rules));
}

}  // namespace xsift::runtime::functions
