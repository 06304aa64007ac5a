// The answers of one arrival that subscriptions can share.
//
// Where the Join Tree has done all of a subscription's work, its results are the nodes of one column in the
// rows with the values that the tree found. Every subscription that ends with those three has the same
// results.
#pragma once

#include <boost/unordered/unordered_flat_map.hpp>
#include <span>
#include <tuple>
#include <vector>

#include "messaging/pubsub/join/subscription.hpp"
#include "messaging/pubsub/store/value_sets.hpp"
#include "xsift/broker.hpp"

namespace xsift::pubsub {

class AnswerCache {
 public:
  using Results = std::span<const Notification::Result>;

  void clear() {
    places_.clear();
    results_.clear();
  }

  // For a subscription with an `answer_index`, that sees the whole windows. They last until the next call.
  Results find(const Subscription& subscription, SetId values, const DocumentType& arrived,
               const ValueSets& sets);

 private:
  using Key = std::tuple<std::uint64_t, ColumnId, SetId>;

  void collect(const Index& index, ColumnId column, std::span<const ValueId> values, bool is_new);

  boost::unordered_flat_map<Key, std::pair<std::size_t, std::size_t>> places_;
  std::vector<Notification::Result> results_;
  std::vector<const Node*> nodes_;
};

}  // namespace xsift::pubsub
