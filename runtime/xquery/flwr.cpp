// The tree evaluator's FLWR. Each clause binds its variables and calls on the next. `order by` and `group by`
// first take in all the bindings of the clauses before them, and then replay them.
#include <algorithm>
#include <cmath>
#include <unordered_map>
#include <utility>

#include "base/setting.hpp"
#include "runtime/tree/evaluator.hpp"
#include "runtime/values/atoms.hpp"
#include "runtime/values/items.hpp"

namespace xsift::runtime {

using compiler::Expr;

namespace {

bool takes_all_bindings(const Expr& clause) {
  return clause.op == Expr::Op::order || clause.op == Expr::Op::group;
}

std::vector<std::uint32_t> slots_bound_by(std::span<const Expr> clauses) {
  std::vector<std::uint32_t> slots;
  for (const Expr& clause : clauses) {
    if (clause.op == Expr::Op::group) slots = slots_bound_by(clause.args);
    if (clause.op == Expr::Op::for_ || clause.op == Expr::Op::let || clause.op == Expr::Op::count)
      slots.push_back(clause.operand);
    if (clause.position != compiler::kNoSlot) slots.push_back(clause.position);
  }
  return slots;
}

// A sequence is sorted by its first item. An empty one stays, and is the only SequencePtr among keys.
Value sort_key(const Value& key) { return size_of(key) == 0 ? key : plain_atom(item_at(key, 0)); }

bool is_nan(const Value& key) {
  const Atom* atom = typed_atom(key);
  const double* number = atom != nullptr ? &atom->number : std::get_if<double>(&key);
  return number != nullptr && std::isnan(*number);
}

// No value sorts with NaN, before all else; under `empty greatest`, NaN and then no value come after all
// else.
std::weak_ordering key_order(const Expr& clause, const Value& a, const Value& b) {
  const auto rank = [&](const Value& key) {
    if (size_of(key) == 0) return clause.textual ? 2 : -1;
    return !is_nan(key) ? 0 : clause.textual ? 1 : -1;
  };
  const std::weak_ordering order = rank(a) != 0 || rank(b) != 0 ? rank(a) <=> rank(b) : sorting_order(a, b);
  return clause.op == Expr::Op::ascending ? order : 0 <=> order;
}

}  // namespace

bool TreeEvaluator::produce_flwr(const Expr& flwr, Sink sink) {
  return for_each_binding(std::span(flwr.args).first(flwr.args.size() - 1),
                          [&] { return produce(flwr.args.back(), sink); });
}

bool TreeEvaluator::for_each_binding(Clauses clauses, Visit visit) {
  const auto last = std::ranges::find_if(clauses.rbegin(), clauses.rend(), takes_all_bindings);
  const auto after = static_cast<std::size_t>(clauses.rend() - last);
  for (const Expr& clause : clauses.subspan(after)) {
    if (clause.op == Expr::Op::count) bind(clause.operand, 0.0);
  }
  const auto go_on = [&] { return bind_in_turn(clauses.subspan(after), visit); };
  if (after == 0) return go_on();
  const Clauses before = clauses.first(after - 1);
  return last->op == Expr::Op::order ? in_sorted_order(before, *last, go_on)
                                     : in_groups(before, *last, go_on);
}

bool TreeEvaluator::bind_in_turn(Clauses clauses, Visit visit) {
  for (; !clauses.empty() && clauses[0].op != Expr::Op::for_; clauses = clauses.subspan(1)) {
    const Expr& clause = clauses[0];
    if (clause.op == Expr::Op::count) {
      bind(clause.operand,
           clause.textual ? ++counts_[&clause] : std::get<double>(slot(clause.operand).value) + 1);
      continue;
    }
    Value value = evaluate(clause.args[0]);
    if (clause.op == Expr::Op::let) {
      // A value that only other variables decide is as old as they are.
      const bool is_derived = (clause.uses & ~(compiler::kUsesDocument | compiler::kUsesBindings)) == 0;
      const std::uint64_t time = is_derived ? time_of(clause.args[0]) : ++clock_;
      slot(clause.operand) = {std::move(value), time};
    } else if (!std::get<bool>(value)) {
      return true;
    }
  }
  if (clauses.empty()) return visit();
  const Expr& clause = clauses[0];
  double position = 0;
  const Loop turns{clock_, context_.node};
  const auto take_turn = [&](const Value& item) {
    bind(clause.operand, item);
    if (clause.position != compiler::kNoSlot) bind(clause.position, position);
    const Setting<Loop> loop(loop_, turns);
    return bind_in_turn(clauses.subspan(1), visit);
  };
  const bool more = produce(clause.args[0], [&](const Value& item) {
    ++position;
    return take_turn(item);
  });
  return position == 0 && clause.textual ? take_turn(no_value()) : more;
}

bool TreeEvaluator::in_sorted_order(Clauses before, const Expr& order, Visit visit) {
  // What is bound before the first loop keeps its value.
  const auto varying =
      std::ranges::find_if(before, [](const Expr& clause) { return clause.op != Expr::Op::let; });
  const std::vector<std::uint32_t> slots = slots_bound_by({varying, before.end()});
  const std::size_t keys = order.args.size();
  const std::size_t width = keys + slots.size();
  std::vector<Value> tuples;  // for each binding, its keys and then its variables
  Charge charge(*budget_, holder_);
  for_each_binding(before, [&] {
    for (const Expr& key : order.args) tuples.push_back(sort_key(evaluate(key.args[0])));
    for (const std::uint32_t bound : slots) tuples.push_back(slot(bound).value);
    for (const Value& value : std::span(tuples).last(width)) charge.add(bytes_held_by(value));
    return true;
  });
  std::vector<std::size_t> starts;
  for (std::size_t start = 0; start < tuples.size(); start += width) starts.push_back(start);
  std::ranges::stable_sort(starts, [&](std::size_t a, std::size_t b) {
    for (std::size_t i = 0; i < keys; ++i) {
      if (const auto found = key_order(order.args[i], tuples[a + i], tuples[b + i]); found != 0)
        return found < 0;
    }
    return false;
  });
  const Setting<Loop> loop(loop_, {clock_, context_.node});
  return std::ranges::all_of(starts, [&](std::size_t start) {
    for (std::size_t i = 0; i < slots.size(); ++i) bind(slots[i], std::move(tuples[start + keys + i]));
    return visit();
  });
}

bool TreeEvaluator::in_groups(Clauses before, const Expr& group, Visit visit) {
  if (group.textual) return in_gathered_groups(group, visit);
  const Clauses keys = std::span(group.args).first(group.operand);
  const Clauses members = std::span(group.args).subspan(group.operand);
  struct Group {
    std::vector<Value> keys;
    std::vector<std::shared_ptr<Items>> members;
  };
  std::vector<Group> groups;  // in order of first appearance
  std::unordered_map<std::string, std::size_t> numbers;
  Charge charge(*budget_, holder_);
  for_each_binding(before, [&] {
    std::vector<Value> values;
    std::string text;
    for (const Expr& key : keys) values.push_back(add_grouping_key(evaluate(key.args[0]), text, rules_));
    const auto [number, is_new] = numbers.try_emplace(text, groups.size());
    if (is_new) {
      charge.add(sizeof(*number) + 2 * text.size() + keys.size() * sizeof(Value) +
                 members.size() * sizeof(Items));
      groups.push_back({std::move(values), {}});
      for (std::size_t i = 0; i < members.size(); ++i)
        groups.back().members.push_back(std::make_shared<Items>(*budget_, holder_));
    }
    for (std::size_t i = 0; i < members.size(); ++i)
      groups[number->second].members[i]->add(evaluate(members[i].args[0]));
    return true;
  });
  const Setting<Loop> loop(loop_, {clock_, context_.node});
  return std::ranges::all_of(groups, [&](Group& one) {
    for (std::size_t i = 0; i < keys.size(); ++i) bind(keys[i].operand, std::move(one.keys[i]));
    for (std::size_t i = 0; i < members.size(); ++i) bind(members[i].operand, std::move(one.members[i]));
    return visit();
  });
}

Value add_grouping_key(const Value& key, std::string& text, EvaluationContext& rules) {
  if (size_of(key) > 1) {
    rules.fail("a key of 'group by' has " + std::to_string(size_of(key)) +
               " values; choose one with [1], or go over them with a 'for'");
  }
  const std::string own = size_of(key) == 0 ? "" : grouping_key(item_at(key, 0));
  text.append(std::to_string(own.size() + size_of(key))).append(":").append(own);
  return sort_key(key);
}

}  // namespace xsift::runtime
