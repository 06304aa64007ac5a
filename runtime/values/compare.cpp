#include "runtime/values/compare.hpp"

#include <cmath>

#include "compiler/ir/expr.hpp"
#include "runtime/values/atoms.hpp"
#include "runtime/values/number.hpp"

namespace xsift::runtime {
namespace {

bool is_boolean(const Value& value) { return std::holds_alternative<bool>(value); }
bool is_text(const Value& value) { return std::holds_alternative<std::string>(value); }

bool wants_less(Comparison comparison) {
  return comparison == Comparison::less || comparison == Comparison::less_equal;
}

bool compare_single(Comparison comparison, bool textual, const Value& left, const Value& right,
                    EvaluationContext& rules) {
  if (is_equality(comparison)) {
    if (is_boolean(left) || is_boolean(right)) return holds(comparison, to_boolean(left), to_boolean(right));
    if (is_text(left) && is_text(right)) {
      return holds(comparison, std::get<std::string>(left), std::get<std::string>(right));
    }
  }
  const double a = to_number(left, rules.strict());
  const double b = to_number(right, rules.strict());
  // NaN itself has no place in the order of texts.
  const bool both_ordered = (is_text(left) || !std::isnan(a)) && (is_text(right) || !std::isnan(b));
  if (!textual && is_text(left) && is_text(right) && std::isnan(a) && std::isnan(b))
    rules.notice_unordered_texts(std::get<std::string>(left), std::get<std::string>(right));
  if (!textual || !both_ordered) return holds(comparison, a, b);
  return compare_textually(comparison, {to_string(left), a}, {to_string(right), b}, rules);
}

// Asked before first_non_number(), so that a sequence is searched only for a notice that is then given.
bool deserves_notice(const Sequence& items, const EvaluationContext& rules) {
  return rules.would_notice(EvaluationContext::Remark::unordered_texts) &&
         items.range(rules.strict()).has_other;
}

std::string_view first_non_number(const Sequence& items, bool strict) {
  std::size_t index = 0;
  while (!std::isnan(parse_number(items.at(index), strict))) ++index;
  return items.at(index);
}

bool any_against_number(Comparison comparison, const Sequence& items, double number, bool strict) {
  if (comparison == Comparison::equal) return items.contains(number, strict);
  const Sequence::Range range = items.range(strict);
  if (comparison == Comparison::not_equal) {
    return items.size() > 0 && (range.has_other || range.least != number || range.greatest != number);
  }
  return holds(comparison, wants_less(comparison) ? range.least : range.greatest, number);
}

bool any_against_single(Comparison comparison, bool textual, const Sequence& items, const Value& single,
                        EvaluationContext& rules) {
  if (is_boolean(single)) return compare_single(comparison, false, items.size() > 0, single, rules);
  const auto* text = std::get_if<std::string>(&single);
  if (text != nullptr && comparison == Comparison::equal) return items.contains(*text);
  if (text != nullptr && comparison == Comparison::not_equal) return items.contains_other_than(*text);
  const double number = to_number(single, rules.strict());
  if (text != nullptr && !textual && std::isnan(number) && deserves_notice(items, rules))
    rules.notice_unordered_texts(first_non_number(items, rules.strict()), *text);
  if (text == nullptr || !textual) return any_against_number(comparison, items, number, rules.strict());
  for (std::size_t i = 0; i < items.size(); ++i) {
    const Ordinal item{items.at(i), parse_number(items.at(i), rules.strict())};
    if (compare_textually(comparison, item, {*text, number}, rules)) return true;
  }
  return false;
}

bool any_against_any(Comparison comparison, const Sequence& left, const Sequence& right,
                     EvaluationContext& rules) {
  if (left.size() == 0 || right.size() == 0) return false;
  if (comparison == Comparison::not_equal) {
    return left.contains_other_than(right.at(0)) || right.contains_other_than(left.at(0));
  }
  if (comparison != Comparison::equal) {
    const bool strict = rules.strict();
    const Sequence::Range range = right.range(strict);
    if (range.has_other && deserves_notice(left, rules))
      rules.notice_unordered_texts(first_non_number(left, strict), first_non_number(right, strict));
    return any_against_number(comparison, left, wants_less(comparison) ? range.greatest : range.least,
                              strict);
  }
  // The longer side gets the index, since it is the one that is likely to be compared again.
  const Sequence& longer = left.size() > right.size() ? left : right;
  const Sequence& shorter = left.size() > right.size() ? right : left;
  for (std::size_t i = 0; i < shorter.size(); ++i) {
    if (longer.contains(shorter.at(i))) return true;
  }
  return false;
}

bool has_computed(const SequencePtr* items) { return items != nullptr && (*items)->computed().any(); }

bool is_node_or_atom(const Value& value) {
  return std::holds_alternative<Node>(value) || std::holds_alternative<AtomPtr>(value);
}

// Each item is compared as it would be alone.
bool any_computed(Comparison comparison, bool textual, const Sequence& items, const Value& other,
                  EvaluationContext& rules) {
  const auto* others = std::get_if<SequencePtr>(&other);
  if (comparison == Comparison::equal && items.computed().numbers == items.size() && others != nullptr &&
      !has_computed(others) && (*others)->size() < items.size()) {
    for (std::size_t i = 0; i < (*others)->size(); ++i) {
      if (items.contains(parse_number((*others)->at(i), rules.strict()), rules.strict())) return true;
    }
    return false;
  }
  for (std::size_t i = 0; i < items.size(); ++i) {
    rules.count_step();
    if (compare(comparison, textual, plain_atom(items.value(i)), other, rules)) return true;
  }
  return false;
}

// `item` is a node or an atom that is not plain. A node is compared as a sequence of that one node would be.
bool compare_item(Comparison comparison, bool textual, const Value& item, const Value& other,
                  EvaluationContext& rules) {
  if (is_boolean(other)) return compare_single(comparison, false, to_boolean(item), other, rules);
  if (typed_atom(item) == nullptr) return compare(comparison, textual, to_string(item), other, rules);
  const auto* others = std::get_if<SequencePtr>(&other);
  if (others == nullptr) return compare_typed(comparison, item, other, rules);
  return any_computed(compiler::mirrored(comparison), textual, **others, item, rules);
}

}  // namespace

bool compare_textually(Comparison comparison, Ordinal left, Ordinal right, EvaluationContext& rules) {
  if (std::isnan(left.number) && std::isnan(right.number)) return holds(comparison, left.text, right.text);
  if (std::isnan(left.number) || std::isnan(right.number)) rules.notice_mixed_order(left.text, right.text);
  return holds(comparison, left.number, right.number);
}

bool compare(Comparison comparison, bool textual, const Value& left, const Value& right,
             EvaluationContext& rules) {
  const auto* a = std::get_if<SequencePtr>(&left);
  const auto* b = std::get_if<SequencePtr>(&right);
  if (has_computed(a)) return any_computed(comparison, textual, **a, right, rules);
  if (has_computed(b)) return any_computed(compiler::mirrored(comparison), textual, **b, left, rules);
  if (is_node_or_atom(left)) return compare_item(comparison, textual, left, right, rules);
  if (is_node_or_atom(right))
    return compare_item(compiler::mirrored(comparison), textual, right, left, rules);
  if (a != nullptr && b != nullptr) return any_against_any(comparison, **a, **b, rules);
  if (a != nullptr) return any_against_single(comparison, textual, **a, right, rules);
  if (b != nullptr) return any_against_single(compiler::mirrored(comparison), textual, **b, left, rules);
  return compare_single(comparison, textual, left, right, rules);
}

}  // namespace xsift::runtime
