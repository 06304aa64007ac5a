// How atoms of any types are compared with each other.
#pragma once

#include <compare>
#include <string>

#include "runtime/context/evaluation_context.hpp"
#include "runtime/values/value.hpp"

namespace xsift::runtime {

// A text that is equal for two items just when `group by` and distinct-values() take them for the same. NaN
// is the same as NaN, and an untyped atom or a node the same as a string.
std::string grouping_key(const Value& item);

// The total order of `order by`, for atoms that plain_atom() gave: NaN, then numbers, then strings, then the
// other types, each by itself.
std::weak_ordering sorting_order(const Value& left, const Value& right);

// A general comparison of two items, at least one of which is a typed atom. Fails if they cannot be compared.
bool compare_typed(compiler::Comparison comparison, const Value& left, const Value& right,
                   EvaluationContext& rules);

// eq, lt and the rest, of two items. Fails if they cannot be compared.
bool compare_atoms(compiler::Comparison comparison, const Value& left, const Value& right,
                   const EvaluationContext& rules);
[[noreturn]] void fail_comparison(const Value& left, const Value& right, const EvaluationContext& rules);

// Whether two items are `eq`, as index-of() asks. Those that cannot be compared are not.
bool are_equal_atoms(const Value& left, const Value& right);

}  // namespace xsift::runtime
