#include "messaging/pubsub/join/solver.hpp"

#include <algorithm>
#include <bit>

namespace xsift::pubsub {

void Solver::begin(const DocumentType& arrived, std::uint64_t oldest) {
  arrived_ = &arrived;
  oldest_ = oldest;
}

void Solver::solve(std::span<const Agenda::Call> calls, const ValueSets& sets) {
  subscription_ = calls[0].subscription;
  values_ = subscription_->constants;
  for (const Subscription::Residue& condition : subscription_->conditions) {
    if (condition.sides == 0 && !evaluation_.test(condition, rows_)) return;
  }
  if (std::ranges::any_of(calls, [](const Agenda::Call& call) { return call.values == kEmptySet; }))
    solve_from_streams();
  for (const Agenda::Call& call : calls) {
    for (const ValueId value : sets[call.values]) solve_for_value(value);
  }
}

void Solver::solve_for_value(ValueId value) {
  const Subscription& subscription = *subscription_;
  const ValueId constant = subscription.constants[subscription.shared_class];
  if (constant != kNoValue && constant != value) return;
  values_[subscription.shared_class] = value;
  // The Join Tree has looked at whole windows, and a young subscription sees less of them.
  const SideSet known = subscription.wholes | (subscription.from <= oldest_ ? subscription.settled : 0);
  for (std::size_t side = 0; side < subscription.sides.size(); ++side) {
    if (subscription.sides[side].type == arrived_ && (subscription.joined & only(side)) != 0)
      bind(side, known & ~only(side), 0, arrived_->changed);
  }
}

void Solver::solve_from_streams() {
  const Subscription& subscription = *subscription_;
  for (std::size_t side = 0; side < subscription.sides.size(); ++side) {
    if (subscription.sides[side].type != arrived_ ||
        (has_join_tree_ && (subscription.joined & only(side)) != 0))
      continue;
    const auto& tables = subscription.sides[side].stream->tables;
    if (tables.empty() || tables.back()->document != arrived_->changed) continue;
    if ((subscription.wholes & only(side)) != 0) {
      // Every binding uses the new document.
      bind_rest(subscription.wholes, 0);
      return;
    }
    bind(side, subscription.wholes, 0, arrived_->changed);
  }
}

const Subscription::Key* Solver::known_key(std::size_t side) const {
  const Subscription::Key* best = nullptr;
  std::uint64_t shortest = UINT64_MAX;
  const auto keys = subscription_->keys_of(side);
  for (const Subscription::Key& key : keys) {
    if (values_[key.key_class] == kNoValue) continue;
    if (keys.size() == 1) return &key;
    const auto chain = key.index->chains.find(values_[key.key_class]);
    const std::uint64_t length = chain == key.index->chains.end() ? 0 : chain->second.length;
    if (length < shortest) best = &key;
    shortest = std::min(shortest, length);
  }
  return best;
}

// `tested` has the sides that were bound when conditions were last tested.
bool Solver::bind_rest(SideSet bound, SideSet tested) {
  const Subscription& subscription = *subscription_;
  for (const Subscription::Residue& condition : subscription.conditions) {
    if ((condition.sides & ~bound) == 0 && (condition.sides & ~tested) != 0 &&
        !evaluation_.test(condition, rows_))
      return false;
  }
  // The next side is the cheapest: a test, then a look-up, then a walk through a window.
  std::size_t next = 0;
  int best = 0;
  for (std::size_t side = 0; side < subscription.sides.size(); ++side) {
    if ((bound & only(side)) != 0) continue;
    const auto keys = subscription.keys_of(side);
    const auto is_known = [&](const Subscription::Key& key) { return values_[key.key_class] != kNoValue; };
    const bool is_test = (subscription.read & only(side)) == 0 && std::ranges::all_of(keys, is_known);
    const int merit = is_test ? 3 : std::ranges::any_of(keys, is_known) ? 2 : 1;
    if (merit > best) next = side;
    best = std::max(best, merit);
  }
  if (best > 0) return bind(next, bound, bound, subscription.from);
  report_.add(rows_);
  return true;
}

bool Solver::bind(std::size_t side, SideSet bound, SideSet tested, std::uint64_t since) {
  const Subscription& subscription = *subscription_;
  const auto keys = subscription.keys_of(side);
  const Subscription::Key* key = known_key(side);
  const bool is_test = (subscription.read & only(side)) == 0 && keys.size() == (key != nullptr ? 1U : 0U);
  const bool one_is_enough = (subscription.result.sides & ~bound) == 0;
  bool found = false;
  const auto visit = [&](Row row) {
    rows_[side] = row;
    const auto unchecked = key != nullptr && keys.size() == 1 ? keys.last(0) : keys;
    found = bind_keys(unchecked, row, bound | only(side), tested, one_is_enough) || found;
    return is_test || (found && one_is_enough);
  };
  if (key != nullptr) {
    key->index->any_row(values_[key->key_class], since, visit);
    return found;
  }
  const auto& tables = subscription.sides[side].stream->tables;
  for (auto table = tables.rbegin(); table != tables.rend() && (*table)->document >= since; ++table) {
    for (Row row{*table}; row.index < (*table)->rows; ++row.index) {
      if (visit(row)) return found;
    }
  }
  return found;
}

bool Solver::bind_keys(std::span<const Subscription::Key> keys, Row row, SideSet bound, SideSet tested,
                       bool one_is_enough) {
  if (keys.empty()) return bind_rest(bound, tested);
  const Index& index = *keys[0].index;
  const Table::Cell cell = row.cell(index.column->id);
  ValueId& value = values_[keys[0].key_class];
  if (value != kNoValue) {
    return std::ranges::any_of(cell, [&](const Node* node) { return index.value_of(*node) == value; }) &&
           bind_keys(keys.subspan(1), row, bound, tested, one_is_enough);
  }
  bool found = false;
  for (const Node* node : cell) {
    value = index.value_of(*node);
    if (value != kNoValue) found = bind_keys(keys.subspan(1), row, bound, tested, one_is_enough) || found;
    if (found && one_is_enough) break;
  }
  value = kNoValue;
  return found;
}

}  // namespace xsift::pubsub
