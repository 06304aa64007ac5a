// The Join Tree. A subscription whose sides are joined on one value is a path from the root, a step for each
// side, and subscriptions that begin alike share their first joins.
//
//   a.x = b.y = c.z   and   a.x = b.y = c.w        root - a.x - b.y - c.z
//                                                                   \ c.w
//
// An entry of the Join Stack is the set of values that every step so far has, and that the new document gives
// to at least one of them. The buffer pool keeps, for a node, the values that all its steps have, until one
// of their windows changes. Reordering puts the frequent types at the leaves, so that this is seldom.
#pragma once

#include <boost/unordered/unordered_flat_map.hpp>
#include <memory>
#include <vector>

#include "messaging/pubsub/join/constraint_table.hpp"
#include "messaging/pubsub/store/optimisations.hpp"

namespace xsift::pubsub {

class JoinTree {
 public:
  explicit JoinTree(Optimisations optimisations) : optimisations_(optimisations) { clear(); }
  JoinTree(const JoinTree&) = delete;
  JoinTree& operator=(const JoinTree&) = delete;

  // Also adds the subscription to the audience of each stream that the tree does not join for it. The
  // subscription must outlive the next clear().
  void add(Subscription& subscription);
  void clear();

  // Finds those whose joins the newest document of this type takes part in.
  void wake(const DocumentType& arrived, Agenda& agenda);
  // The agenda's sets have been numbered anew.
  void drain_pool(std::uint64_t arrival) { pool_from_ = arrival; }

 private:
  // A node of the tree while it is built.
  struct Step {
    const Index* index = nullptr;
    std::uint64_t types = 0;  // its own and those below it
    std::uint32_t parent = 0;
    std::unique_ptr<ConstraintTable> audience{};
  };

  // A node of the tree as it is walked. The nodes are in preorder, so that memory is read in order.
  struct Stop {
    const Index* index = nullptr;
    const DocumentType* type = nullptr;
    std::uint64_t types = 0;
    const ConstraintTable* audience = nullptr;
    std::uint64_t pooled_at = 0;  // the arrival at which `partition` was worked out
    SetId partition = kUnlisted;
    std::uint32_t end = 0;  // of its subtree
  };

  // An entry of the Join Stack.
  struct Entry {
    const Stop* stop;
    SetId fresh;            // the values of every step so far that the new document gives to one of them
    SetId partition;        // all the values of every step so far, if they are listed
    std::uint64_t changed;  // the last arrival that changed the window of one of them
  };

  void add_to_stream(Subscription& subscription, std::size_t side);
  void add_to_step(Subscription& subscription, Step& step) const;
  void lay_out();
  Entry enter(Stop& stop, const DocumentType& arrived, ValueSets& sets) const;
  SetId among_stack(SetId values, ValueSets& sets) const;

  Optimisations optimisations_;
  std::vector<Step> steps_;  // the root is first, and a parent precedes its children
  boost::unordered_flat_map<std::pair<std::uint32_t, const Index*>, std::uint32_t> children_;
  std::vector<Stop> stops_;       // empty if they are out of date
  std::vector<Stream*> streams_;  // that have an audience
  std::vector<Entry> stack_;
  std::vector<std::pair<const ConstraintTable*, SetId>> reached_;
  std::uint64_t pool_from_ = 0;  // the sets of earlier arrivals are forgotten
};

}  // namespace xsift::pubsub
