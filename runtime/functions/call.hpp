// A call of one of the functions in compiler/ir/functions.inc, as its body sees it.
#pragma once

#include <memory>
#include <span>
#include <string>

#include "compiler/ir/expr.hpp"
#include "runtime/context/evaluation_context.hpp"
#include "runtime/values/items.hpp"

namespace xsift::runtime {

struct Call {
  const compiler::Expr& expr;
  std::span<Value> args;  // converted as the parameters say; the body may move from them
  EvaluationContext& rules;
  // Null in the network, which calls only the functions that take and give no items.
  Budget* budget = nullptr;
  std::string_view holder{};

  [[nodiscard]] std::string& text(std::size_t index) const { return std::get<std::string>(args[index]); }
  [[nodiscard]] double number(std::size_t index) const { return std::get<double>(args[index]); }
  [[nodiscard]] std::shared_ptr<Items> make_items() const { return std::make_shared<Items>(*budget, holder); }
};

// Throws InputError for a fault that the data causes, and LimitError.
Value call_function(const Call& call);

namespace functions {
#define XSIFT_GROUP(title)
#define XSIFT_FUNCTION(id, name, parameters, result, summary) Value id(const Call& call);
#include "compiler/ir/functions.inc"
#undef XSIFT_FUNCTION
#undef XSIFT_GROUP
}  // namespace functions

}  // namespace xsift::runtime
