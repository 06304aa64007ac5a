// The Join Tree. A subscription whose parts are joined on one value is a path from the root, a step for each
// part, and subscriptions that begin alike share their first joins.
//
//   a.x = b.y = c.z   and   a.x = b.y = c.w        root - a.x - b.y - c.z
//                                                                   \ c.w
//
// An entry of the Join Stack is the set of values that every step so far has, and that the new document gives
// to at least one of them. The buffer pool keeps, for a node, the values that all its steps have, until one
// of their windows changes. Reordering puts the frequent types at the leaves, so that this is seldom.
#pragma once

#include <boost/unordered/unordered_flat_map.hpp>
#include <deque>
#include <memory>
#include <vector>

#include "messaging/pubsub/audience.hpp"
#include "messaging/pubsub/exchange.hpp"

namespace xsift::pubsub {

class JoinTree {
 public:
  explicit JoinTree(Optimisations optimisations) : optimisations_(optimisations) { clear(); }
  JoinTree(const JoinTree&) = delete;
  JoinTree& operator=(const JoinTree&) = delete;

  // It also joins the audience of each stream that the tree does not join for it. It must outlast the next
  // clear().
  void add(Subscription& subscription);
  void clear();

  // Finds those whose joins the newest document of this type takes part in.
  void wake(const DocumentType& arrived, Agenda& agenda);

 private:
  // Beyond this, a node's values are not listed but looked up step by step, so large windows cost no more.
  static constexpr std::size_t kLargestPartition = 64;

  struct Step;

  // Kept in the parent, so that most children are ruled out without a visit.
  struct Branch {
    const Index* index;
    const DocumentType* type;
    std::uint64_t types;  // its own and those below it
    Step* step;
  };

  struct Step {
    const Step* parent = nullptr;
    const Index* index = nullptr;
    std::vector<Branch> branches{};
    std::unique_ptr<Audience> audience{};
    bool is_listed = false;  // `partition` holds for this arrival
    bool is_pooled = false;  // it held at the arrival `pooled_at`
    std::uint64_t pooled_at = 0;
    std::vector<ValueId> partition{};  // ascending
  };

  void add_to_stream(Subscription& subscription, std::size_t part);
  void add_to_step(Subscription& subscription, Step& step) const;
  void visit(const Step& step, std::size_t entry, std::uint64_t changed, Agenda& agenda);
  void list_values(Step& step, std::uint64_t changed) const;
  [[nodiscard]] static bool has_value(const Step* step, ValueId value);

  Optimisations optimisations_;
  std::deque<Step> steps_;  // the root is first
  boost::unordered_flat_map<std::pair<const Step*, const Index*>, std::uint32_t> branch_numbers_;
  std::vector<Stream*> streams_;  // that have an audience
  std::vector<ValueId> stack_;
  const DocumentType* arrived_ = nullptr;
};

}  // namespace xsift::pubsub
