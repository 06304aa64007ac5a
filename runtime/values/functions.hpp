// The function library, for every function that needs only the values of its arguments.
#pragma once

#include <cstdint>
#include <span>

#include "compiler/ir/expr.hpp"
#include "runtime/context/evaluation_context.hpp"
#include "runtime/values/value.hpp"

namespace xsift::runtime {

// The arguments have the types that compiler::resolve() gave them. They may be moved from.
Value call_function(compiler::Function function, std::span<Value> args, EvaluationContext& rules);

// sum, min, max or avg of numbers that come one by one, or in groups.
struct Aggregate {
  std::uint64_t count = 0;
  double number = 0;

  void add(compiler::Function function, const Aggregate& more);
  [[nodiscard]] Value value(compiler::Function function) const;
};

}  // namespace xsift::runtime
