// The types of items: how atoms are made, which type an item has, and casts from one type to another.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "compiler/ir/expr.hpp"
#include "runtime/context/evaluation_context.hpp"
#include "runtime/values/value.hpp"

namespace xsift::runtime {

// The bound keeps the time of one operation small. Every finite double fits.
inline constexpr std::size_t kMostExactDigits = 1000;

// That of a node is untyped, and that of a plain number follows its value.
AtomType type_of(const Value& item);
inline bool is_exact(AtomType type) { return type == AtomType::integer || type == AtomType::decimal; }
inline bool is_numeric(AtomType type) { return is_exact(type) || type == AtomType::double_; }
inline bool is_textual(AtomType type) { return type == AtomType::string || type == AtomType::untyped; }
// Whether it is an integer or a decimal, and not a plain number.
bool is_exact_atom(const Value& item);
// Whether an atom of the first type is also one of the second.
bool is_subtype(AtomType type, AtomType wider);

AtomPtr make_untyped(std::string text);
AtomPtr make_double(double number);
// `digits` is a canonical decimal. Fails if it is longer than the bound.
AtomPtr make_exact(AtomType type, std::string digits, const EvaluationContext& rules);

// If the expression is a number in the query, the typed atom that its digits spell. Otherwise the value.
Value as_written(const compiler::Expr& expr, Value value, const EvaluationContext& rules);

std::optional<Value> try_cast(const Value& item, AtomType type, const EvaluationContext& rules);
// Fails with the value and the type.
Value cast_to(const Value& item, AtomType type, const EvaluationContext& rules);

// These two are for messages: "xs:date", and "the xs:date '2020-01-31'".
std::string describe_type(AtomType type);
std::string describe_item(const Value& item);

}  // namespace xsift::runtime
