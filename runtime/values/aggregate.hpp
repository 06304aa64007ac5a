// sum, min, max or avg of plain values that come one by one, or in groups.
#pragma once

#include <cstdint>

#include "compiler/ir/expr.hpp"
#include "runtime/context/evaluation_context.hpp"
#include "runtime/values/value.hpp"

namespace xsift::runtime {

struct Aggregate {
  std::uint64_t count = 0;
  // The total or the extreme while all values are numbers. Otherwise a text that is no number: the extreme
  // one for min and max, and the first for sum and avg.
  Value so_far = 0.0;
  bool mixed = false;  // there are both numbers and such texts

  void add(compiler::Function function, Aggregate&& more);
  // Gives a notice if a text makes it NaN.
  [[nodiscard]] Value value(compiler::Function function, EvaluationContext& rules) const;
  [[nodiscard]] std::size_t text_bytes() const {
    const auto* text = std::get_if<std::string>(&so_far);
    return text != nullptr ? text->size() : 0;
  }
};

}  // namespace xsift::runtime
