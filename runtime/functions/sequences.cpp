// The functions on sequences of any items.
#include <algorithm>
#include <cmath>
#include <limits>
#include <unordered_set>

#include "runtime/atoms/types.hpp"
#include "runtime/functions/call.hpp"
#include "runtime/functions/views.hpp"
#include "runtime/values/atoms.hpp"
#include "runtime/values/number.hpp"

namespace xsift::runtime::functions {
namespace {

// The items whose position p, from 1, has first <= p < end.
Value between_positions(const Value& items, double first, double end) {
  first = std::max(first, 1.0);
  end = std::min(end, static_cast<double>(size_of(items)) + 1);
  if (!(first < end)) return no_value();
  return slice_of(items, static_cast<std::size_t>(first) - 1, static_cast<std::size_t>(end) - 1);
}

Value distinct_texts(const Value& value) {
  auto distinct = std::make_shared<Strings>();
  const auto* items = std::get_if<SequencePtr>(&value);
  if (items == nullptr) distinct->items.push_back(to_string(value));
  for (std::size_t i = 0; items != nullptr && i < (*items)->size(); ++i) {
    if (!distinct->contains((*items)->at(i))) distinct->items.emplace_back((*items)->at(i));
  }
  return distinct;
}

// Beyond this, plain numbers skip some integers.
constexpr double kLargestRangeEnd = 0x1p53 - 1;

double end_of_range(const Call& call, const Value& item) {
  const double number = to_number(item, call.rules.strict());
  if (number != std::floor(number)) call.rules.fail("'to' takes integers, not " + describe_item(plain_atom(item)));
  if (std::fabs(number) > kLargestRangeEnd) {
    call.rules.fail("'to' takes integers up to " + format_number(kLargestRangeEnd) + ", not " +
                    describe_item(plain_atom(item)));
  }
  return number;
}

}  // namespace

Value exists(const Call& call) { return size_of(call.args[0]) > 0; }
Value empty(const Call& call) { return size_of(call.args[0]) == 0; }

Value distinct_values(const Call& call) {
  if (call.expr.type == compiler::Type::strings) return distinct_texts(call.args[0]);
  const auto distinct = call.make_items();
  std::unordered_set<std::string> keys;
  call.for_each(0, [&](Value item) {
    if (!keys.insert(grouping_key(item)).second) return;
    distinct->add(std::holds_alternative<Node>(item) ? to_string(item) : std::move(item));
  });
  return distinct;
}

Value reverse(const Call& call) { return reversed(call.args[0]); }

Value subsequence(const Call& call) {
  const double first = round_half_up(call.number(1));
  const double end =
      call.args.size() > 2 ? first + round_half_up(call.number(2)) : std::numeric_limits<double>::infinity();
  return between_positions(call.args[0], first, end);
}

Value item_at(const Call& call) {
  const double position = call.number(1);
  return position == std::floor(position) ? between_positions(call.args[0], position, position + 1) : no_value();
}

Value range(const Call& call) {
  const std::optional<Value> from = call.first(0);
  const std::optional<Value> to = call.first(1);
  if (!from || !to) return no_value();
  const double first = end_of_range(call, *from);
  const double size = end_of_range(call, *to) - first + 1;
  if (size > kLargestRangeEnd) call.rules.fail("'to' makes at most " + format_number(kLargestRangeEnd) + " integers");
  return integers_from(first, static_cast<std::size_t>(std::max(size, 0.0)));
}

}  // namespace xsift::runtime::functions
