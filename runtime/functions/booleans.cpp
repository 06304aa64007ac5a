// Truth values, and the operators that compare.
#include <cmath>

#include "runtime/atoms/types.hpp"
#include "runtime/functions/call.hpp"
#include "runtime/values/atoms.hpp"
#include "runtime/values/compare.hpp"

namespace xsift::runtime::functions {

Value boolean(const Call& call) { return to_boolean(call.args[0]); }
Value not_(const Call& call) { return !to_boolean(call.args[0]); }
Value true_(const Call& /*call*/) { return true; }
Value false_(const Call& /*call*/) { return false; }

Value compare_values(const Call& call) {
  constexpr std::string_view kUser = "a comparison such as 'eq'";
  std::optional<Value> left = call.only(0, kUser);
  std::optional<Value> right = call.only(1, kUser);
  if (!left || !right) return no_value();
  if (is_exact_atom(*left)) right = as_written(call.expr.args[1], std::move(*right), call.rules);
  if (is_exact_atom(*right)) left = as_written(call.expr.args[0], std::move(*left), call.rules);
  // A node may hold anything, but a word that the query sets against a number is a mistake. The network gives
  // a node's value as a string, so only the expression can tell the two apart.
  const auto is_word_against_number = [&](std::size_t side, const Value& word, const Value& number) {
    return call.expr.args[side].item_type() == compiler::Type::string && is_numeric(type_of(number)) &&
           std::isnan(to_number(word, call.rules.strict()));
  };
  if (is_word_against_number(0, *left, *right) || is_word_against_number(1, *right, *left))
    fail_comparison(*left, *right, call.rules);
  return compare_atoms(call.expr.comparison, *left, *right, call.rules);
}

Value compare_nodes(const Call& call) {
  constexpr std::string_view kUser = "a comparison of nodes";
  const std::optional<Value> left = call.only(0, kUser);
  const std::optional<Value> right = call.only(1, kUser);
  if (!left || !right) return no_value();
  return holds(call.expr.comparison, call.node(*left), call.node(*right));
}

Value same_key(const Call& call) {
  const std::optional<Value> left = call.only(0, "'switch'");
  const std::optional<Value> right = call.only(1, "'case'");
  if (!left || !right) return !left && !right;
  return grouping_key(*left) == grouping_key(*right);
}

Value is_position(const Call& call) {
  if (size_of(call.args[0]) == 1) {
    const Value item = runtime::item_at(call.args[0], 0);
    if (is_numeric(type_of(item))) return to_number(item, false) == call.number(1);
  }
  return to_boolean(call.args[0]);
}

}  // namespace xsift::runtime::functions
