#include "messaging/pubsub/store/value_sets.hpp"

#include <algorithm>
#include <iterator>

namespace xsift::pubsub {

bool ValueSets::begin() {
  constexpr std::size_t kMostBytes = std::size_t{2} << 20U;
  outcomes_.clear();
  if (bytes_ <= kMostBytes) return true;
  numbers_.clear();
  sets_.resize(1);
  bytes_ = 0;
  return false;
}

SetId ValueSets::intern(std::span<const ValueId> values) {
  if (values.empty()) return kEmptySet;
  if (const auto known = numbers_.find(values); known != numbers_.end()) return known->second;
  constexpr std::size_t kOverhead = 80;
  bytes_ += values.size_bytes() + kOverhead;
  const auto set = static_cast<SetId>(sets_.size());
  numbers_.emplace(sets_.emplace_back(values.begin(), values.end()), set);
  return set;
}

template <typename Fill>
SetId ValueSets::remembered(Operation operation, SetId set, std::uint64_t operand, const Fill& fill) {
  const Key key{std::uint64_t{set} << 8U | static_cast<std::uint64_t>(operation), operand};
  if (const auto known = outcomes_.find(key); known != outcomes_.end()) return known->second;
  scratch_.clear();
  const SetId outcome = fill() ? intern(scratch_) : kUnlisted;
  outcomes_.emplace(key, outcome);
  return outcome;
}

SetId ValueSets::newest(const Index& index) {
  return remembered(Operation::newest, kEmptySet, index.content, [&] {
    scratch_ = index.newest;
    return true;
  });
}

SetId ValueSets::all(const Index& index) {
  return remembered(Operation::all, kEmptySet, index.content, [&] {
    constexpr std::size_t kLargestPartition = 64;
    if (index.chains.size() > kLargestPartition) return false;
    for (const auto& chain : index.chains) scratch_.push_back(chain.first);
    std::ranges::sort(scratch_);
    return true;
  });
}

SetId ValueSets::filter(SetId set, const Index& index) {
  if (set == kEmptySet) return set;
  return remembered(Operation::filter, set, index.content, [&] {
    std::ranges::copy_if(sets_[set], std::back_inserter(scratch_),
                         [&](ValueId value) { return index.chains.contains(value); });
    return true;
  });
}

SetId ValueSets::intersect(SetId left, SetId right) {
  if (left == right || left == kEmptySet) return left;
  return remembered(Operation::intersect, left, right, [&] {
    std::ranges::set_intersection(sets_[left], sets_[right], std::back_inserter(scratch_));
    return true;
  });
}

SetId ValueSets::unite(SetId left, SetId right) {
  if (left == right || left == kEmptySet) return right;
  return remembered(Operation::unite, left, right, [&] {
    std::ranges::set_union(sets_[left], sets_[right], std::back_inserter(scratch_));
    return true;
  });
}

}  // namespace xsift::pubsub
