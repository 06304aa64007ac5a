// Bubble-up and trickle-down. Each flag and each dpnode is decided once. Calls nest along the static tree
// only; along a dlist they loop.
#include <algorithm>

#include "backends/hlqt/dynamic_tree.hpp"

namespace xsift::hlqt {

using runtime::Truth;

// The dnode leads to the first node of a path for those of its parents that have none yet.
void DynamicTree::claim(SnodeId id, std::uint32_t index) {
  const Snode& snode = snodes_[id];
  Dnode& dnode = dlists_[id].dnodes[index];
  for (std::uint32_t parent = dnode.parent;; --parent) {
    Dpnode& leaf = dpnode(snode.parent, parent, snode.leaf);
    if (leaf.claimed) return;
    leaf.claimed = true;
    dnode.claimed = parent;
    if (snodes_[snode.parent].first) claim(snode.parent, parent);
    if (!dnode.below_too || parent == 0) return;
  }
}

// Sets a dpnode, and those above it in the PBT that this decides.
void DynamicTree::decide(SnodeId id, std::uint32_t index, std::uint32_t place, bool value) {
  const Snode& snode = snodes_[id];
  while (place != kNone) {
    Dpnode& decided = dpnode(id, index, place);
    if (decided.truth != Truth::unknown) return;
    decided.truth = value ? Truth::yes : Truth::no;
    value = value != snode.pbt[place].negated;
    place = snode.pbt[place].parent;
    if (place == kNone) break;
    const bool is_enough = value == (snode.pbt[place].type == Spnode::Type::or_);
    if (!is_enough && --dpnode(id, index, place).undecided > 0) return;
  }
  dlists_[id].dnodes[index].predicate = value ? Truth::yes : Truth::no;
  if (snode.is_primary()) {
    trickle_down(id, index);
  } else {
    bubble_up(id, index);
  }
}

void DynamicTree::bubble_up(SnodeId id, std::uint32_t index) {
  const Snode& snode = snodes_[id];
  const Dnode& dnode = dlists_[id].dnodes[index];
  const bool satisfied = dnode.predicate == Truth::yes;
  if (dnode.claimed != kNone) {
    for (std::uint32_t parent = dnode.claimed; parent <= dnode.parent; ++parent)
      decide(snode.parent, parent, snode.leaf, satisfied);
  } else if (!satisfied) {
    if (dnode.sole) decide(snode.parent, dnode.parent, snode.leaf, false);
  } else if (!snode.first) {
    // What satisfied the leaf of one parent has satisfied it for all below.
    for (std::uint32_t parent = dnode.parent; dpnode(snode.parent, parent, snode.leaf).truth != Truth::yes;
         --parent) {
      decide(snode.parent, parent, snode.leaf, true);
      if (!dnode.below_too || parent == 0) break;
    }
  }
}

Truth DynamicTree::own_truth(SnodeId id, const Dnode& dnode) {
  const Truth above = flag_above(id, dnode).truth;
  if (above == Truth::no || dnode.predicate == Truth::no) return Truth::no;
  return above == Truth::yes ? dnode.predicate : Truth::unknown;
}

Truth DynamicTree::any_truth(SnodeId id, std::uint32_t index) {
  const std::vector<Dnode>& dnodes = dlists_[id].dnodes;
  const Truth own = dnodes[index].own.truth;
  const Truth lower = index > 0 ? dnodes[index - 1].any.truth : Truth::no;
  if (own == Truth::yes || lower == Truth::yes) return Truth::yes;
  return lower == Truth::no ? own : Truth::unknown;
}

void DynamicTree::trickle_down(SnodeId id, std::uint32_t index) {
  std::vector<Dnode>& dnodes = dlists_[id].dnodes;
  if (dnodes[index].own.truth != Truth::unknown) return;
  const Truth own = own_truth(id, dnodes[index]);
  if (own == Truth::unknown) return;
  settle(id, index, dnodes[index].own, own);
  for (; index < dnodes.size() && dnodes[index].any.truth == Truth::unknown; ++index) {
    const Truth any = any_truth(id, index);
    if (any == Truth::unknown) return;
    settle(id, index, dnodes[index].any, any);
  }
}

void DynamicTree::settle(SnodeId id, std::uint32_t index, Flag& flag, Truth truth) {
  flag.truth = truth;
  buffers_.settle(flag.blist, truth == Truth::yes);
  for (const SnodeId child : snodes_[id].children) {
    // Along a dlist, the index of the parent never decreases.
    const std::vector<Dnode>& dnodes = dlists_[child].dnodes;
    auto at = std::ranges::lower_bound(dnodes, index, {}, &Dnode::parent);
    for (; at != dnodes.end() && at->parent == index; ++at)
      trickle_down(child, static_cast<std::uint32_t>(at - dnodes.begin()));
  }
}

}  // namespace xsift::hlqt
