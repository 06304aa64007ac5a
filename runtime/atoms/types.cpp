#include "runtime/atoms/types.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>

#include "base/unicode.hpp"
#include "runtime/atoms/calendar.hpp"
#include "runtime/atoms/decimal.hpp"
#include "runtime/values/number.hpp"

namespace xsift::runtime {
namespace {

std::string_view without_outer_space(std::string_view text) {
  while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
  return text;
}

std::optional<Value> unless_null(AtomPtr atom) {
  return atom ? std::optional<Value>(std::move(atom)) : std::nullopt;
}

bool has_too_many_digits(std::string_view digits) {
  return digits.size() > kMostExactDigits &&
         static_cast<std::size_t>(std::ranges::count_if(digits, is_digit)) > kMostExactDigits;
}

AtomPtr read_double(std::string_view text) {
  constexpr double kInfinity = std::numeric_limits<double>::infinity();
  if (text == "INF" || text == "+INF") return make_double(kInfinity);
  if (text == "-INF") return make_double(-kInfinity);
  const double number = parse_number(text, false);
  return std::isnan(number) && text != "NaN" ? nullptr : make_double(number);
}

std::optional<Value> cast_text(std::string_view text, AtomType type, const EvaluationContext& rules) {
  switch (type) {
    case AtomType::boolean:
      if (text == "true" || text == "1") return true;
      if (text == "false" || text == "0") return false;
      return std::nullopt;
    case AtomType::integer:
    case AtomType::decimal: {
      if (type == AtomType::integer && text.find('.') != std::string_view::npos) return std::nullopt;
      std::optional<std::string> digits = read_decimal(text);
      if (!digits || has_too_many_digits(*digits)) return std::nullopt;
      return make_exact(type, std::move(*digits), rules);
    }
    case AtomType::date:
    case AtomType::date_time: return unless_null(read_moment(type, text));
    case AtomType::duration: return unless_null(read_duration(text));
    default: return unless_null(read_double(text));
  }
}

// The item is a number or a boolean.
std::optional<Value> cast_number(const Value& item, AtomType type, const EvaluationContext& rules) {
  if (type == AtomType::boolean) return to_boolean(item);
  const double number = to_number(item, false);
  if (type == AtomType::double_ || type == AtomType::numeric) return make_double(number);
  const bool exact = is_exact_atom(item);
  if (!is_exact(type) || (!exact && !std::isfinite(number))) return std::nullopt;
  std::string digits = exact ? to_string(item) : format_number(number);
  if (type == AtomType::integer) digits = round_decimal(digits, 0, Rounding::toward_zero);
  return make_exact(type, std::move(digits), rules);
}

}  // namespace

AtomType type_of(const Value& item) {
  if (const auto* atom = std::get_if<AtomPtr>(&item)) return (*atom)->type;
  if (const auto* number = std::get_if<double>(&item)) {
    if (!std::isfinite(*number)) return AtomType::double_;
    return *number == std::floor(*number) ? AtomType::integer : AtomType::decimal;
  }
  if (std::holds_alternative<bool>(item)) return AtomType::boolean;
  return std::holds_alternative<std::string>(item) ? AtomType::string : AtomType::untyped;
}

bool is_exact_atom(const Value& item) {
  const auto* atom = std::get_if<AtomPtr>(&item);
  return atom != nullptr && is_exact((*atom)->type);
}

bool is_subtype(AtomType type, AtomType wider) {
  return type == wider || wider == AtomType::any || (wider == AtomType::numeric && is_numeric(type)) ||
         (wider == AtomType::decimal && type == AtomType::integer);
}

AtomPtr make_untyped(std::string text) { return std::make_shared<const Atom>(Atom{.text = std::move(text)}); }

AtomPtr make_double(double number) {
  return std::make_shared<const Atom>(
      Atom{.type = AtomType::double_, .text = format_number(number), .number = number});
}

AtomPtr make_exact(AtomType type, std::string digits, const EvaluationContext& rules) {
  if (has_too_many_digits(digits)) {
    rules.fail("the number " + excerpt(digits) + " has more than " + std::to_string(kMostExactDigits) +
               " digits; use round() or xs:double()");
  }
  const double number = parse_number(digits, true);
  return std::make_shared<const Atom>(Atom{.type = type, .text = std::move(digits), .number = number});
}

Value as_written(const compiler::Expr& expr, Value value, const EvaluationContext& rules) {
  using Op = compiler::Expr::Op;
  const compiler::Expr& literal = expr.op == Op::negate ? expr.args[0] : expr;
  if (literal.op != Op::number || literal.text.empty()) return value;
  const std::optional<std::string> digits = read_decimal(literal.text);
  if (!digits) return make_double(to_number(value, false));
  return make_exact(literal.text.find('.') == std::string::npos ? AtomType::integer : AtomType::decimal,
                    expr.op == Op::negate ? negate_decimal(*digits) : *digits, rules);
}

std::optional<Value> try_cast(const Value& item, AtomType type, const EvaluationContext& rules) {
  if (type == AtomType::string) return to_string(item);
  if (type == AtomType::untyped) return make_untyped(to_string(item));
  const AtomType from = type_of(item);
  if (is_textual(from)) return cast_text(without_outer_space(to_string(item)), type, rules);
  if (type == AtomType::numeric && is_numeric(from)) return item;
  if (is_numeric(from) || from == AtomType::boolean) return cast_number(item, type, rules);
  if (from == type) return item;
  if (!is_moment(from) || !is_moment(type)) return std::nullopt;
  const Atom& moment = *std::get<AtomPtr>(item);
  return make_moment(type, local_time_of(moment), moment.zone);
}

Value cast_to(const Value& item, AtomType type, const EvaluationContext& rules) {
  std::optional<Value> cast = try_cast(item, type, rules);
  if (cast) return std::move(*cast);
  const std::string value =
      is_textual(type_of(item)) ? "'" + excerpt(to_string(item)) + "'" : describe_item(item);
  rules.fail(value + " cannot be cast to " + describe_type(type));
}

std::string describe_type(AtomType type) {
  return "xs:" + std::string(compiler::kAtomTypeNames.at(static_cast<std::size_t>(type)));
}

std::string describe_item(const Value& item) {
  const auto* node = std::get_if<Node>(&item);
  if (node == nullptr) return "the " + describe_type(type_of(item)) + " '" + excerpt(to_string(item)) + "'";
  const Item view = node->view();
  switch (view.kind) {
    case Kind::root: return "a document node";
    case Kind::element: return "the element <" + excerpt(view.name) + ">";
    case Kind::attribute: return "the attribute @" + excerpt(view.name);
    case Kind::text: return "a text node";
    case Kind::comment: return "a comment";
    case Kind::instruction: return "a processing instruction";
    default: return "a namespace node";
  }
}

}  // namespace xsift::runtime
