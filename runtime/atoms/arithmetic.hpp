// Arithmetic on atoms of any types.
//
// Two plain numbers give a plain one. A plain number that meets an exact one is read by its shortest digits,
// and the result is exact. A node, a text or a boolean is read as a double, as in XPath 1.0.
#pragma once

#include "compiler/syntax/ast.hpp"
#include "runtime/atoms/decimal.hpp"
#include "runtime/context/evaluation_context.hpp"
#include "runtime/values/value.hpp"

namespace xsift::runtime {

// These take single items. They fail for types that the operator does not take, for an exact division by
// zero, and for a result that is out of range.
Value calculate_atoms(compiler::Arithmetic operation, const Value& left, const Value& right,
                      const EvaluationContext& rules);
Value divide_to_integer(const Value& left, const Value& right, const EvaluationContext& rules);
Value negate_atom(const Value& item, const EvaluationContext& rules);
Value round_atom(const Value& item, int places, Rounding rounding, const EvaluationContext& rules);

// The item as a plain or typed number. Fails for a date or a duration.
Value as_number(const Value& item, const EvaluationContext& rules);

}  // namespace xsift::runtime
