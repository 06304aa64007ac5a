#include "runtime/values/atoms.hpp"

#include <cmath>
#include <optional>

#include "runtime/atoms/decimal.hpp"
#include "runtime/atoms/types.hpp"
#include "runtime/values/compare.hpp"

namespace xsift::runtime {
namespace {

// Atoms of one family can be compared with each other. The families are in the order of `order by`.
enum class AtomFamily : std::uint8_t { number, text, boolean, date, date_time, duration };

AtomFamily family_of(const Value& item) {
  switch (type_of(item)) {
    case AtomType::string:
    case AtomType::untyped: return AtomFamily::text;
    case AtomType::boolean: return AtomFamily::boolean;
    case AtomType::date: return AtomFamily::date;
    case AtomType::date_time: return AtomFamily::date_time;
    case AtomType::duration: return AtomFamily::duration;
    default: return AtomFamily::number;
  }
}

std::partial_ordering order_numbers(const Value& left, const Value& right) {
  const std::partial_ordering order = to_number(left, false) <=> to_number(right, false);
  const bool needs_digits = std::is_eq(order) && (is_exact_atom(left) || is_exact_atom(right)) &&
                            is_exact(type_of(left)) && is_exact(type_of(right));
  return needs_digits ? compare_decimals(to_string(left), to_string(right)) : order;
}

std::partial_ordering order_within(AtomFamily family, const Value& left, const Value& right) {
  if (family == AtomFamily::number) return order_numbers(left, right);
  if (family == AtomFamily::boolean) return std::get<bool>(left) <=> std::get<bool>(right);
  if (family != AtomFamily::text)
    return std::get<AtomPtr>(left)->microseconds <=> std::get<AtomPtr>(right)->microseconds;
  // Bytes of UTF-8 are in the order of their code points.
  std::string unused;
  return view_of(left, unused).text <=> view_of(right, unused).text;
}

bool order_satisfies(Comparison comparison, std::partial_ordering order) {
  if (order == std::partial_ordering::unordered) return comparison == Comparison::not_equal;
  return holds(comparison, std::is_gt(order) ? 1 : 0, std::is_lt(order) ? 1 : 0);
}

// A text is read as the kind of value that it is compared with.
Value read_like(const Value& item, const Value& other, const EvaluationContext& rules) {
  if (family_of(item) != AtomFamily::text || family_of(other) == AtomFamily::text) return item;
  if (family_of(other) == AtomFamily::number) return make_double(to_number(item, rules.strict()));
  return cast_to(item, type_of(other), rules);
}

}  // namespace

void fail_comparison(const Value& left, const Value& right, const EvaluationContext& rules) {
  rules.fail(describe_item(left) + " cannot be compared with " + describe_item(right));
}

bool compare_atoms(Comparison comparison, const Value& left, const Value& right,
                   const EvaluationContext& rules) {
  if (family_of(left) == family_of(right))
    return order_satisfies(comparison, order_within(family_of(left), left, right));
  const Value a = read_like(left, right, rules);
  const Value b = read_like(right, left, rules);
  if (family_of(a) != family_of(b)) fail_comparison(left, right, rules);
  return order_satisfies(comparison, order_within(family_of(a), a, b));
}

std::string grouping_key(const Value& item) {
  const AtomFamily family = family_of(item);
  std::string key(1, static_cast<char>('0' + static_cast<int>(family)));
  if (family >= AtomFamily::date) return key + std::to_string(std::get<AtomPtr>(item)->microseconds);
  std::string digits;
  key += view_of(item, digits).text;
  return key;
}

std::weak_ordering sorting_order(const Value& left, const Value& right) {
  const AtomFamily family = family_of(left);
  if (family != family_of(right)) return family <=> family_of(right);
  const std::partial_ordering order = order_within(family, left, right);
  if (order == std::partial_ordering::unordered)
    return std::isnan(to_number(right, false)) <=> std::isnan(to_number(left, false));
  if (!std::is_eq(order)) return std::is_lt(order) ? std::weak_ordering::less : std::weak_ordering::greater;
  // A double equals all the exact numbers that round to it. These differ, so here it goes by its digits.
  if (family != AtomFamily::number || is_exact_atom(left) == is_exact_atom(right))
    return std::weak_ordering::equivalent;
  const double number = to_number(left, false);
  if (std::isfinite(number)) return compare_decimals(to_string(left), to_string(right));
  return is_exact_atom(left) == (number > 0) ? std::weak_ordering::less : std::weak_ordering::greater;
}

bool compare_typed(Comparison comparison, const Value& left, const Value& right, EvaluationContext& rules) {
  if (std::holds_alternative<bool>(left) || std::holds_alternative<bool>(right))
    return holds(comparison, to_boolean(left), to_boolean(right));
  return compare_atoms(comparison, left, right, rules);
}

bool are_equal_atoms(const Value& left, const Value& right) {
  return family_of(left) == family_of(right) && std::is_eq(order_within(family_of(left), left, right));
}

}  // namespace xsift::runtime
