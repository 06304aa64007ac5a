// Evaluates an expression in which operands stand for all that comes from the document.
#pragma once

#include <optional>
#include <unordered_map>

#include "runtime/values/operators.hpp"

namespace xsift::transducers {

class OperandEvaluator : public runtime::ExpressionEvaluator {
 public:
  using ExpressionEvaluator::ExpressionEvaluator;

 protected:
  virtual runtime::Value value_of(const compiler::Expr& operand) = 0;

  std::optional<runtime::Value> supply(const compiler::Expr& expr) override;
  runtime::Value work_out(const compiler::Expr& expr);
  const compiler::Expr& chosen_branch(const compiler::Expr& expr);

 private:
  std::unordered_map<const compiler::Expr*, runtime::Value> fixed_;  // the parts that no context changes
};

}  // namespace xsift::transducers
