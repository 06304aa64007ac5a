// Sets of values, each kept once and known by a number. Thousands of joins meet the same few sets, so an
// operation on them is worked out once for each arrival.
#pragma once

#include <boost/unordered/unordered_flat_map.hpp>
#include <deque>
#include <span>
#include <vector>

#include "messaging/pubsub/store/catalog.hpp"

namespace xsift::pubsub {

using SetId = std::uint32_t;
inline constexpr SetId kEmptySet = 0;
inline constexpr SetId kUnlisted = UINT32_MAX;

class ValueSets {
 public:
  ValueSets() { sets_.emplace_back(); }

  // Call it before each arrival. Returns whether the numbers given so far still stand.
  bool begin();

  // The values of a set, in ascending order.
  [[nodiscard]] std::span<const ValueId> operator[](SetId set) const { return sets_[set]; }
  SetId single(ValueId value) { return intern({&value, 1}); }
  // The values of the newest document.
  SetId newest(const Index& index);
  // All of its values, or kUnlisted if they are many: a large window must cost no more than a small one.
  SetId all(const Index& index);
  // Those of the set that the index has.
  SetId filter(SetId set, const Index& index);
  SetId intersect(SetId left, SetId right);
  SetId unite(SetId left, SetId right);

 private:
  enum class Operation : std::uint8_t { newest, all, filter, intersect, unite };
  using Key = std::pair<std::uint64_t, std::uint64_t>;

  struct ByContent {
    std::size_t operator()(std::span<const ValueId> set) const {
      return boost::hash_range(set.begin(), set.end());
    }
    bool operator()(std::span<const ValueId> a, std::span<const ValueId> b) const {
      return std::ranges::equal(a, b);
    }
  };

  SetId intern(std::span<const ValueId> values);
  template <typename Fill>
  SetId remembered(Operation operation, SetId set, std::uint64_t operand, const Fill& fill);

  std::deque<std::vector<ValueId>> sets_;
  boost::unordered_flat_map<std::span<const ValueId>, SetId, ByContent, ByContent> numbers_;
  boost::unordered_flat_map<Key, SetId> outcomes_;
  std::vector<ValueId> scratch_;
  std::size_t bytes_ = 0;
};

}  // namespace xsift::pubsub
