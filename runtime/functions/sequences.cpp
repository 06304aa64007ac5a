// The functions on sequences of any items.
#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <unordered_set>
#include <vector>

#include "runtime/atoms/types.hpp"
#include "runtime/functions/call.hpp"
#include "runtime/functions/views.hpp"
#include "runtime/values/atoms.hpp"
#include "runtime/values/number.hpp"

namespace xsift::runtime::functions {
namespace {

constexpr double kEndOfAll = std::numeric_limits<double>::infinity();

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
  if (number != std::floor(number))
    call.rules.fail("'to' takes integers, not " + describe_item(plain_atom(item)));
  if (std::fabs(number) > kLargestRangeEnd) {
    call.rules.fail("'to' takes integers up to " + format_number(kLargestRangeEnd) + ", not " +
                    describe_item(plain_atom(item)));
  }
  return number;
}

Value with_checked_size(const Call& call, std::size_t least, std::size_t most) {
  const std::size_t size = size_of(call.args[0]);
  if (size < least || size > most)
    call.rules.fail(call.name() + " was given " + (size == 0 ? "no" : std::to_string(size)) + " items");
  return std::move(call.args[0]);
}

double whole_position(const Call& call) {
  const double position = call.number(1);
  if (position != std::floor(position))
    call.rules.fail(call.name() + " takes a whole number as its position, not " + format_number(position));
  return position;
}

// The first argument, with `inserted` in place of the items from `first` to before `end`.
Value spliced(const Call& call, double first, double end, Value inserted) {
  auto items = call.make_items();
  items->add(between_positions(call.args[0], 1, first));
  items->add(std::move(inserted));
  items->add(between_positions(call.args[0], end, kEndOfAll));
  return items;
}

}  // namespace

Value exists(const Call& call) { return size_of(call.args[0]) > 0; }
Value empty(const Call& call) { return size_of(call.args[0]) == 0; }

Value distinct_values(const Call& call) {
  if (call.expr.type == compiler::Type::strings) return distinct_texts(call.args[0]);
  auto distinct = call.make_items();
  std::unordered_set<std::string> keys;
  call.for_each(0, [&](Value item) {
    if (!keys.insert(grouping_key(item)).second) return;
    distinct->add(std::holds_alternative<Node>(item) ? to_string(item) : std::move(item));
  });
  return distinct;
}

Value reverse(const Call& call) { return reversed(call.args[0]); }

Value sort(const Call& call) {
  auto items = call.make_items();
  call.for_each(0, [&](Value item) { items->add(std::move(item)); });
  std::vector<std::size_t> order(items->size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, [&](std::size_t a, std::size_t b) {
    call.rules.count_step();
    return std::is_lt(sorting_order(items->value(a), items->value(b)));
  });
  auto sorted = call.make_items();
  for (const std::size_t index : order) sorted->add(items->value(index));
  return sorted;
}

Value subsequence(const Call& call) {
  const double first = round_half_up(call.number(1));
  const double end = call.args.size() > 2 ? first + round_half_up(call.number(2)) : kEndOfAll;
  return between_positions(call.args[0], first, end);
}

Value head(const Call& call) { return between_positions(call.args[0], 1, 2); }
Value tail(const Call& call) { return between_positions(call.args[0], 2, kEndOfAll); }

Value insert_before(const Call& call) {
  const double position = whole_position(call);
  return spliced(call, position, position, std::move(call.args[2]));
}

Value remove(const Call& call) {
  const double position = whole_position(call);
  return position == 1 ? tail(call) : spliced(call, position, position + 1, no_value());
}

Value index_of(const Call& call) {
  const std::optional<Value> wanted = call.only(1, "the second argument of index-of()");
  if (!wanted) call.rules.fail("index-of() was given no item to look for");
  auto positions = call.make_items();
  double position = 0;
  call.for_each(0, [&](const Value& item) {
    ++position;
    if (are_equal_atoms(item, *wanted)) positions->add(position);
  });
  return positions;
}

Value unordered(const Call& call) { return std::move(call.args[0]); }
Value zero_or_one(const Call& call) { return with_checked_size(call, 0, 1); }
Value one_or_more(const Call& call) { return with_checked_size(call, 1, SIZE_MAX); }
Value exactly_one(const Call& call) { return with_checked_size(call, 1, 1); }

Value item_at(const Call& call) {
  const double position = call.number(1);
  return position == std::floor(position) ? between_positions(call.args[0], position, position + 1)
                                          : no_value();
}

Value range(const Call& call) {
  const std::optional<Value> from = call.first(0);
  const std::optional<Value> to = call.first(1);
  if (!from || !to) return no_value();
  const double first = end_of_range(call, *from);
  const double size = end_of_range(call, *to) - first + 1;
  if (size > kLargestRangeEnd)
    call.rules.fail("'to' makes at most " + format_number(kLargestRangeEnd) + " integers");
  return integers_from(first, static_cast<std::size_t>(std::max(size, 0.0)));
}

}  // namespace xsift::runtime::functions
