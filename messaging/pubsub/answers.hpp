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

#include "messaging/pubsub/subscription.hpp"
#include "messaging/pubsub/value_sets.hpp"
#include "xsift/broker.hpp"

namespace xsift::pubsub {

class Answers {
 public:
  using Results = std::span<const Notification::Result>;

  void clear() {
    places_.clear();
    results_.clear();
  }

  // They last until the next call.
  template <typename Solve>
  Results find(const Subscription& subscription, SetId values, const Solve& solve) {
    const Key key{subscription.answer_index, subscription.answer_column, values};
    if (const auto known = places_.find(key); known != places_.end())
      return std::span(results_).subspan(known->second.first, known->second.second);
    const Results solved = solve();
    if (results_.size() + solved.size() <= kMostResults) {
      results_.insert(results_.end(), solved.begin(), solved.end());
      places_.try_emplace(key, results_.size() - solved.size(), solved.size());
    }
    return solved;
  }

 private:
  using Key = std::tuple<const Index*, ColumnId, SetId>;
  static constexpr std::size_t kMostResults = std::size_t{1} << 20U;

  boost::unordered_flat_map<Key, std::pair<std::size_t, std::size_t>> places_;
  std::vector<Notification::Result> results_;
};

}  // namespace xsift::pubsub
