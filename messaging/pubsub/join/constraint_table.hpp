// The subscriptions that wait at one place: a node of the Join Tree, or a stream.
//
// Those that compare a column with a constant are in the constraint table, under that constant. So a hundred
// thousand that differ only there cost one look-up for each value, and only the few that fit are woken.
#pragma once

#include <boost/container/small_vector.hpp>
#include <boost/unordered/unordered_flat_map.hpp>
#include <span>
#include <vector>

#include "messaging/pubsub/join/subscription.hpp"
#include "messaging/pubsub/store/value_sets.hpp"

namespace xsift::pubsub {

// The subscriptions that one arrival may concern.
struct Agenda {
  struct Call {
    std::uint64_t order;
    Subscription* subscription;
    // The values of its shared class that the Join Tree found. None for a call from a stream.
    SetId values = kEmptySet;
  };

  std::vector<Call> calls;
  ValueSets sets;
};

class ConstraintTable {
 public:
  void add(Subscription& subscription) { others_.push_back({subscription.order, &subscription}); }
  // `joined` is the same side's key in the shared class. It is null at a stream, or if that class has the
  // constant.
  void add_constrained(Subscription& subscription, const Subscription::Key& constrained, const Index* joined);

  // Wakes the subscriptions at a stream that has new rows.
  void wake(Agenda& agenda) const;
  // At a node of the Join Tree, with the values that all its steps have and the new document is among.
  void wake(SetId values, Agenda& agenda) const;

 private:
  struct Member {
    std::uint64_t order;
    Subscription* subscription;
  };

  struct Constraints {
    const Index* constrained;
    const Index* joined;
    boost::unordered_flat_map<ValueId, std::vector<Member>> by_constant{};

    // `value` is that of the shared class, or kNoValue at a stream.
    void wake(ValueId constant, ValueId value, Agenda& agenda) const;
  };

  boost::container::small_vector<Member, 1> others_;
  std::vector<Constraints> tables_;
};

}  // namespace xsift::pubsub
