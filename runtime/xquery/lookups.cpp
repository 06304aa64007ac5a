// The tree evaluator's look-ups. A sequence is searched item by item, until the very same sequence is
// searched a second time: then it gets an index.
#include <utility>

#include "base/setting.hpp"
#include "runtime/tree/evaluator.hpp"
#include "runtime/values/items.hpp"
#include "xsift/error.hpp"

namespace xsift::runtime {

using compiler::Expr;

namespace {

// A shorter sequence gets no index.
constexpr std::size_t kShortestIndexed = 4;

}  // namespace

Value TreeEvaluator::look_up(const Expr& lookup) {
  Value source = evaluate(lookup.args[0]);
  std::optional<JoinIndex::Found> found;
  if (const std::shared_ptr<const JoinIndex> index = index_of(lookup, source)) {
    if (const std::optional<Value> probe = unless_failing([&] { return evaluate(lookup.args[1].args[1]); }))
      found = index->find(*probe);
  }
  if (found && found->matches) return std::move(found->matches);
  const bool is_tried_later = lookup.textual;
  if (!found && is_tried_later) return source;

  auto matches = std::make_shared<Items>(*budget_, holder_);
  const bool is_tried = !is_tried_later && !(found && found->exact);
  const std::uint64_t began = clock_;
  for (std::size_t i = 0, size = found ? found->positions.size() : size_of(source); i < size; ++i) {
    rules_.count_step();
    Value item = item_at(source, found ? found->positions[i] : i);
    if (!is_tried || to_boolean(value_for(lookup, item, lookup.args[1], began)))
      matches->add(std::move(item));
  }
  return matches;
}

// Evaluates a part of the look-up's condition for one item of a loop that began at that time.
Value TreeEvaluator::value_for(const Expr& lookup, const Value& item, const Expr& part, std::uint64_t began) {
  const bool is_context = lookup.operand == compiler::kNoSlot;
  if (!is_context) bind(lookup.operand, item);
  const Setting<Context> context(context_, is_context ? Context{std::get<Node>(item).id, 1, 1} : context_);
  const Setting<Loop> loop(loop_, {began, is_context ? kNone : context_.node});
  return evaluate(part);
}

// An index evaluates keys and probes that the query may have guarded against. So a fault only makes an item a
// candidate, and comes again if the condition is tried on it.
std::optional<Value> TreeEvaluator::unless_failing(FunctionRef<Value()> work) {
  const Setting<Context> context(context_, context_);
  const Setting<std::size_t> nesting(nesting_, nesting_);
  const Setting<std::size_t> groups(groups_, groups_);
  try {
    return work();
  } catch (const InputError&) {
    return std::nullopt;
  }
}

std::shared_ptr<const JoinIndex> TreeEvaluator::index_of(const Expr& lookup, const Value& source) {
  if (size_of(source) < kShortestIndexed || size_of(source) >= kNone) return nullptr;
  const auto& items = std::get<SequencePtr>(source);
  if (Join& join = joins_[&lookup]; join.items != items || join.index) {
    if (join.items != items) join = {items, nullptr};
    return join.index;
  }
  const Expr& condition = lookup.args[1];
  const auto index = std::make_shared<JoinIndex>(items, condition, rules_, *budget_, holder_);
  const std::uint64_t began = clock_;
  for (std::uint32_t i = 0; i < items->size(); ++i)
    index->add(i,
               unless_failing([&] { return value_for(lookup, items->value(i), condition.args[0], began); }));
  index->finish();
  joins_[&lookup] = {items, index};
  return index;
}

}  // namespace xsift::runtime
