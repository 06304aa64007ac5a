#include "transducers/core/operand_evaluator.hpp"

#include <algorithm>
#include <utility>

#include "runtime/atoms/types.hpp"
#include "runtime/values/items.hpp"

namespace xsift::transducers {
namespace {

// The texts of some nodes, as the atoms that a function gets from those nodes.
class UntypedTexts final : public runtime::Sequence {
 public:
  explicit UntypedTexts(runtime::SequencePtr texts) : texts_(std::move(texts)) {}

  [[nodiscard]] std::size_t size() const override { return texts_->size(); }
  [[nodiscard]] std::string_view at(std::size_t index) const override { return texts_->at(index); }
  [[nodiscard]] runtime::Value value(std::size_t index) const override {
    return runtime::make_untyped(std::string(at(index)));
  }

 private:
  runtime::SequencePtr texts_;
};

}  // namespace

using runtime::Value;

std::optional<Value> OperandEvaluator::supply(const compiler::Expr& expr) {
  if (expr.op == compiler::Expr::Op::operand) {
    Value value = value_of(expr);
    if (expr.textual) return std::make_shared<UntypedTexts>(std::get<runtime::SequencePtr>(std::move(value)));
    return value;
  }
  if (!expr.uses_bindings()) return std::nullopt;
  if (expr.uses != compiler::kUsesBindings) return work_out(expr);
  if (const auto known = fixed_.find(&expr); known != fixed_.end()) return known->second;
  Value value = work_out(expr);
  return fixed_[&expr] = std::move(value);
}

Value OperandEvaluator::work_out(const compiler::Expr& expr) {
  if (expr.op == compiler::Expr::Op::if_) return evaluate(chosen_branch(expr));
  if (expr.op != compiler::Expr::Op::sequence) return apply(expr);
  if (expr.args.size() == 1) return evaluate(expr.args[0]);
  auto items = std::make_shared<runtime::Items>(*budget_, holder_);
  for (const compiler::Expr& arg : expr.args) items->add(evaluate(arg));
  return items->size() == 1 ? items->value(0) : Value(std::move(items));
}

// Anything but an `if` is its own branch.
const compiler::Expr& OperandEvaluator::chosen_branch(const compiler::Expr& expr) {
  const compiler::Expr* branch = &expr;
  while (branch->op == compiler::Expr::Op::if_) {
    const std::vector<compiler::Expr>& args = branch->args;
    std::size_t i = 0;
    while (i + 1 < args.size() && !std::get<bool>(evaluate(args[i]))) i += 2;
    branch = &args[std::min(i + 1, args.size() - 1)];
  }
  return *branch;
}

}  // namespace xsift::transducers
