#include "runtime/values/functions.hpp"

#include <cmath>
#include <limits>

#include "base/unicode.hpp"
#include "runtime/values/number.hpp"
#include "runtime/values/row.hpp"
#include "runtime/values/strings.hpp"

namespace xsift::runtime {
namespace {

using compiler::Function;

// Halves go up, and a negative number that comes to zero keeps its sign.
double round_half_up(double number) {
  const double below = std::floor(number);
  return std::copysign(number - below >= 0.5 ? below + 1 : below, number);
}

Value call_on_sequence(Function function, const Sequence& items, std::span<Value> args,
                       EvaluationContext& rules) {
  if (function == Function::count) return static_cast<double>(items.size());
  if (function == Function::distinct_values) {
    auto distinct = std::make_shared<Strings>();
    for (std::size_t i = 0; i < items.size(); ++i) {
      if (!distinct->contains(items.at(i))) distinct->items.emplace_back(items.at(i));
    }
    return distinct;
  }
  if (function == Function::string_join) {
    std::string joined;
    for (std::size_t i = 0; i < items.size(); ++i) {
      if (i > 0 && args.size() > 1) joined += std::get<std::string>(args[1]);
      joined += items.at(i);
    }
    return joined;
  }
  Aggregate aggregate;
  for (std::size_t i = 0; i < items.size(); ++i) {
    const std::string_view text = items.at(i);
    aggregate.add(function, {1, items.kind_at(i) == Kind::number
                                    ? value_at(items, i)
                                    : number_or(parse_number(text, rules.strict()), text)});
  }
  return aggregate.value(function, rules);
}

bool is_extreme(Function function) { return function == Function::min || function == Function::max; }

template <typename Ordered>
bool surpasses(Function extreme, const Ordered& challenger, const Ordered& holder) {
  return extreme == Function::min ? challenger < holder : challenger > holder;
}

const char* name_of_aggregate(Function function) {
  switch (function) {
    case Function::min: return "min";
    case Function::max: return "max";
    case Function::avg: return "avg";
    default: return "sum";
  }
}

Value call_on_number(Function function, double number) {
  switch (function) {
    case Function::abs: return std::fabs(number);
    case Function::floor: return std::floor(number);
    case Function::ceiling: return std::ceil(number);
    default: return round_half_up(number);
  }
}

Value call_on_string(Function function, std::string& text, std::span<Value> args, EvaluationContext& rules) {
  static const std::string kAbsent;
  const auto arg = [&](std::size_t i) -> const std::string& {
    return i < args.size() ? std::get<std::string>(args[i]) : kAbsent;
  };
  switch (function) {
    case Function::concat:
      for (std::size_t i = 1; i < args.size(); ++i) text += arg(i);
      return std::move(text);
    case Function::starts_with: return text.starts_with(arg(1));
    case Function::ends_with: return text.ends_with(arg(1));
    case Function::contains: return find_text(text, arg(1)) != std::string::npos;
    case Function::substring_before:
    case Function::substring_after: {
      const std::size_t at = find_text(text, arg(1));
      if (at == std::string::npos) return std::string();
      return function == Function::substring_before ? text.substr(0, at) : text.substr(at + arg(1).size());
    }
    case Function::substring: {
      const double first = round_half_up(std::get<double>(args[1]));
      return substring(text, first,
                       args.size() > 2 ? first + round_half_up(std::get<double>(args[2]))
                                       : std::numeric_limits<double>::infinity());
    }
    case Function::string_length: return static_cast<double>(count_characters(text));
    case Function::normalize_space: return normalize_space(text);
    case Function::translate: return translate(text, arg(1), arg(2));
    case Function::lower_case: return lower_case(text);
    case Function::upper_case: return upper_case(text);
    case Function::language_matches: return language_matches(text, arg(1));
    case Function::matches: return matches(text, rules.pattern(arg(1), arg(2)));
    default: break;
  }
  std::optional<std::string> replaced = replace(text, rules.pattern(arg(1), arg(3)), arg(2));
  if (!replaced) rules.fail("replace() would cut a character in two; write its pattern without \\B and \\C");
  return std::move(*replaced);
}

}  // namespace

Value call_function(Function function, std::span<Value> args, EvaluationContext& rules) {
  switch (function) {
    case Function::row: return std::make_shared<RowValue>(args);
    case Function::true_: return true;
    case Function::false_: return false;
    case Function::boolean: return to_boolean(args[0]);
    case Function::not_: return !to_boolean(args[0]);
    case Function::number: return to_number(args[0], rules.strict());
    case Function::string: return to_string(args[0]);
    default: break;
  }
  if (auto* text = std::get_if<std::string>(args.data())) return call_on_string(function, *text, args, rules);
  if (const auto* number = std::get_if<double>(args.data())) return call_on_number(function, *number);
  return call_on_sequence(function, *std::get<SequencePtr>(args[0]), args, rules);
}

void Aggregate::add(Function function, Aggregate&& more) {
  if (more.count == 0) return;
  auto* number = std::get_if<double>(&so_far);
  const auto* other = std::get_if<double>(&more.so_far);
  if (number != nullptr && other != nullptr) {
    if (!is_extreme(function)) {
      *number += *other;
    } else if (count == 0 || std::isnan(*other) || surpasses(function, *other, *number)) {
      *number = *other;
    }
  } else {
    mixed = mixed || more.mixed || other != nullptr || (number != nullptr && count > 0);
    const bool replaces = number != nullptr || (other == nullptr && is_extreme(function) &&
                                                surpasses(function, std::get<std::string>(more.so_far),
                                                          std::get<std::string>(so_far)));
    if (replaces) so_far = std::move(more.so_far);
  }
  count += more.count;
}

Value Aggregate::value(Function function, EvaluationContext& rules) const {
  if (function == Function::count) return static_cast<double>(count);
  if (count == 0) return function == Function::sum ? Value(0.0) : no_value();
  if (const auto* number = std::get_if<double>(&so_far))
    return function == Function::avg ? *number / static_cast<double>(count) : *number;
  if (is_extreme(function) && !mixed && !rules.strict()) return so_far;
  rules.notice_not_a_number(name_of_aggregate(function), std::get<std::string>(so_far));
  return std::numeric_limits<double>::quiet_NaN();
}

}  // namespace xsift::runtime
