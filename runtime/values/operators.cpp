#include "runtime/values/operators.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "runtime/atoms/types.hpp"
#include "runtime/functions/call.hpp"
#include "runtime/values/compare.hpp"

namespace xsift::runtime {

using compiler::Expr;

namespace {

// Against an exact number, a number in the query counts with all its digits.
bool may_hold_exact(const Value& value) {
  const auto* items = std::get_if<SequencePtr>(&value);
  return items != nullptr ? (*items)->computed().others > 0 : std::holds_alternative<AtomPtr>(value);
}

}  // namespace

Value ExpressionEvaluator::evaluate(const Expr& expr) {
  if (!expr.is_constant()) {
    rules_.count_step();
    if (std::optional<Value> supplied = supply(expr)) return std::move(*supplied);
  }
  return apply(expr);
}

Value ExpressionEvaluator::apply(const Expr& expr) {
  const auto is_true = [&](const Expr& arg) { return std::get<bool>(evaluate(arg)); };
  switch (expr.op) {
    case Expr::Op::literal: return expr.text;
    case Expr::Op::number: return expr.number;
    case Expr::Op::or_: return std::ranges::any_of(expr.args, is_true);
    case Expr::Op::and_: return std::ranges::all_of(expr.args, is_true);
    case Expr::Op::negate: return -std::get<double>(evaluate(expr.args[0]));
    case Expr::Op::arithmetic: return arithmetic(expr);
    case Expr::Op::compare: {
      Value left = evaluate(expr.args[0]);
      Value right = evaluate(expr.args[1]);
      if (may_hold_exact(left)) right = as_written(expr.args[1], std::move(right), rules_);
      if (may_hold_exact(right)) left = as_written(expr.args[0], std::move(left), rules_);
      return compare(expr.comparison, expr.textual, left, right, rules_);
    }
    default: return call(expr);
  }
}

double ExpressionEvaluator::arithmetic(const Expr& expr) {
  double result = std::get<double>(evaluate(expr.args[0]));
  for (std::size_t i = 0; i < expr.operators.size(); ++i) {
    const double operand = std::get<double>(evaluate(expr.args[i + 1]));
    switch (expr.operators[i]) {
      case compiler::Arithmetic::add: result += operand; break;
      case compiler::Arithmetic::subtract: result -= operand; break;
      case compiler::Arithmetic::multiply: result *= operand; break;
      case compiler::Arithmetic::divide: result /= operand; break;
      case compiler::Arithmetic::modulo: result = std::fmod(result, operand); break;
    }
  }
  return result;
}

Value ExpressionEvaluator::call(const Expr& expr) {
  std::array<Value, 3> few;
  std::vector<Value> many(expr.args.size() > few.size() ? expr.args.size() : 0);
  const std::span<Value> args(many.empty() ? few.data() : many.data(), expr.args.size());
  for (std::size_t i = 0; i < args.size(); ++i) args[i] = evaluate(expr.args[i]);
  return call_function({expr, args, rules_, budget_, holder_, make_node_});
}

}  // namespace xsift::runtime
