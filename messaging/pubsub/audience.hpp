// The subscriptions that wait at one place: a node of the Join Tree, or a stream.
//
// Those that compare a column with a constant are in the constraint table, under that constant. So a hundred
// thousand that differ only there cost one look-up for each value, and only the few that fit are woken.
#pragma once

#include <boost/unordered/unordered_flat_map.hpp>
#include <span>
#include <vector>

#include "messaging/pubsub/subscription.hpp"

namespace xsift::pubsub {

// The subscriptions that one arrival may concern.
struct Agenda {
  struct Call {
    std::uint64_t order;
    Subscription* subscription;
    // The values of its shared class that the Join Tree found, in `values`. None for a call from a stream.
    std::uint32_t first = 0;
    std::uint32_t count = 0;
  };

  std::vector<Call> calls;
  std::vector<ValueId> values;
};

class Audience {
 public:
  void add(Subscription& subscription) { others_.push_back({subscription.order, &subscription}); }
  // `joined` is the same part's key in the shared class. It is null at a stream, or if that class has the
  // constant.
  void add_constrained(Subscription& subscription, const Subscription::Key& constrained, const Index* joined);

  // At a stream that has new rows.
  void wake(Agenda& agenda) const;
  // At a node of the Join Tree, with the values that all its steps have and the new document is among.
  void wake(std::span<const ValueId> values, Agenda& agenda) const;

 private:
  struct Member {
    std::uint64_t order;
    Subscription* subscription;
  };

  struct Constraints {
    const Index* constrained;
    const Index* joined;
    boost::unordered_flat_map<ValueId, std::vector<Member>> by_constant{};

    void wake(ValueId constant, std::uint32_t first, std::uint32_t count, Agenda& agenda) const;
  };

  std::vector<Member> others_;
  std::vector<Constraints> tables_;
};

}  // namespace xsift::pubsub
