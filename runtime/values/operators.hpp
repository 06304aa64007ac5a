// Evaluates the operators and calls of an expression. What comes from the document, a subclass supplies.
#pragma once

#include <functional>
#include <optional>

#include "compiler/ir/expr.hpp"
#include "runtime/context/budget.hpp"
#include "runtime/context/evaluation_context.hpp"
#include "runtime/values/value.hpp"

namespace xsift::runtime {

class ExpressionEvaluator {
 public:
  explicit ExpressionEvaluator(EvaluationContext& rules) : rules_(rules) {}
  ExpressionEvaluator(const ExpressionEvaluator&) = delete;
  ExpressionEvaluator& operator=(const ExpressionEvaluator&) = delete;
  virtual ~ExpressionEvaluator() = default;

  Value evaluate(const compiler::Expr& expr);

 protected:
  // Asked first for each part that is not constant. Nothing means that the usual rules apply.
  virtual std::optional<Value> supply(const compiler::Expr& /*expr*/) { return std::nullopt; }
  // The usual rules, with supply() asked about the operands.
  Value apply(const compiler::Expr& expr);

  EvaluationContext& rules_;
  // For the functions that make sequences, as in Call.
  Budget* budget_ = nullptr;
  std::string_view holder_;
  const std::function<Node(const Item&)>* make_node_ = nullptr;

 private:
  double arithmetic(const compiler::Expr& expr);
  Value call(const compiler::Expr& expr);
};

inline Value evaluate_constant(const compiler::Expr& constant, EvaluationContext& rules) {
  return ExpressionEvaluator(rules).evaluate(constant);
}

}  // namespace xsift::runtime
