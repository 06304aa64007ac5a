// The comparisons of XPath 1.0, section 3.4. Two sequences are joined by hashing or by their ranges, never
// pair by pair.
#pragma once

#include "compiler/syntax/ast.hpp"
#include "runtime/context/evaluation_context.hpp"
#include "runtime/values/value.hpp"

namespace xsift::runtime {

using compiler::Comparison;

template <typename Ordered>
bool holds(Comparison comparison, const Ordered& left, const Ordered& right) {
  switch (comparison) {
    case Comparison::equal: return left == right;
    case Comparison::not_equal: return left != right;
    case Comparison::less: return left < right;
    case Comparison::less_equal: return left <= right;
    case Comparison::greater: return left > right;
    case Comparison::greater_equal: break;
  }
  return left >= right;
}

inline bool is_equality(Comparison comparison) {
  return comparison == Comparison::equal || comparison == Comparison::not_equal;
}

// A text with its value as a number, which may be NaN.
struct Ordinal {
  std::string_view text;
  double number;
};

// Orders a value against a string literal. Two numbers compare as numbers, and two non-numbers as text. With
// one of each, the comparison is false.
bool compare_textually(Comparison comparison, Ordinal left, Ordinal right, EvaluationContext& rules);

// `textual` as in compiler::Expr.
bool compare(Comparison comparison, bool textual, const Value& left, const Value& right,
             EvaluationContext& rules);

}  // namespace xsift::runtime
