#include "runtime/values/aggregate.hpp"

#include <cmath>
#include <limits>

namespace xsift::runtime {
namespace {

using compiler::Function;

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

}  // namespace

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
