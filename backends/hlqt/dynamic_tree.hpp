// The dynamic query tree (DQT): a dnode for each snode and each open node that matches it.
//
//   //a[f]//c on <a><a><c/>     dlist(a) has two dnodes; the one of dlist(c) hangs from both
//
// A dlist is a stack. On a descendant axis a dnode's parents are a whole lower part of its parent snode's
// dlist, so it points to the top one. A predicate looks only downward and is decided by the end of its node:
// the verdict bubbles up the PBTs to a primary path, and trickles down that to the buffers.
#pragma once

#include <deque>
#include <optional>
#include <string_view>
#include <vector>

#include "backends/hlqt/buffers.hpp"
#include "backends/hlqt/static_tree.hpp"
#include "backends/hlqt/text_readers.hpp"

namespace xsift::hlqt {

class DynamicTree {
 public:
  DynamicTree(const StaticTree& tree, runtime::Results& results);
  DynamicTree(const DynamicTree&) = delete;
  DynamicTree& operator=(const DynamicTree&) = delete;

  // The start of any node, the root node first. Attributes come with their element.
  void start_node(const runtime::Message& message);
  void text(std::string_view piece) { texts_.feed(piece); }
  void end_node(std::uint32_t depth);
  void end_input() { buffers_.end_input(); }

 private:
  using Truth = runtime::Truth;

  // Whether a primary path is satisfied so far, and what waits to know.
  struct Flag {
    Truth truth = Truth::unknown;
    Blist blist;
  };
  struct Dnode {
    std::uint32_t depth = 0;
    std::uint32_t parent = 0;       // in the parent snode's dlist
    std::uint32_t claimed = kNone;  // the lowest parent for which it leads to the first node of a path
    bool below_too = false;         // the dnodes below `parent` are parents as well
    bool sole = false;              // no other node can satisfy its snode for `parent`
    Truth predicate = Truth::unknown;
    Flag own;  // its predicate and those of some chain of ancestors hold
    Flag any;  // `own` holds here or lower in the dlist
  };
  struct Dpnode {
    std::uint32_t undecided = 0;  // how many operands are undecided
    Truth truth = Truth::unknown;
    bool claimed = false;  // the first node of its path has started
  };
  struct Dlist {
    std::vector<Dnode> dnodes;
    std::vector<Dpnode> pbts;  // one after the other
  };

  Dpnode& dpnode(SnodeId id, std::uint32_t index, std::uint32_t place) {
    return dlists_[id].pbts[index * snodes_[id].pbt.size() + place];
  }
  Flag& flag_above(SnodeId id, const Dnode& dnode) {
    Dnode& parent = dlists_[snodes_[id].parent].dnodes[dnode.parent];
    return dnode.below_too ? parent.any : parent.own;
  }
  [[nodiscard]] std::uint32_t top(SnodeId id) const {
    return static_cast<std::uint32_t>(dlists_[id].dnodes.size() - 1);
  }

  void look_up(const runtime::Message& message);
  void try_snode(SnodeId id, const runtime::Message& message);
  bool is_wanted(SnodeId id, const Dnode& dnode);
  void create(SnodeId id, Dnode dnode);
  void send_attributes(std::size_t begin, const runtime::Message& element);
  void end_tag(SnodeId id, const runtime::Message& message);
  [[nodiscard]] std::optional<std::string_view> text_at_start(const TextReader& reader,
                                                              const runtime::Message& message) const;
  void select(std::size_t begin, const runtime::Message& message);
  bool is_finished(SnodeId id, const runtime::Message& message);
  void listen(SnodeId id, const runtime::Message& message);
  void delete_last();

  void claim(SnodeId id, std::uint32_t index);
  void decide(SnodeId id, std::uint32_t index, std::uint32_t place, bool value);
  void bubble_up(SnodeId id, std::uint32_t index);
  void trickle_down(SnodeId id, std::uint32_t index);
  void settle(SnodeId id, std::uint32_t index, Flag& flag, Truth truth);
  Truth own_truth(SnodeId id, const Dnode& dnode);
  Truth any_truth(SnodeId id, std::uint32_t index);

  const StaticTree& tree_;
  const std::vector<Snode>& snodes_;
  TextReaders texts_;
  Buffers buffers_;
  std::deque<TextReader> readers_;                             // as StaticTree::values()
  std::vector<Dlist> dlists_;                                  // by snode
  std::vector<SnodeId> open_;                                  // the snode of each dnode, oldest first
  std::vector<std::pair<std::uint32_t, SnodeId>> selections_;  // queries at the current node
  std::size_t wanting_deep_attributes_ = 0;
  bool may_decide_early_;
  bool takes_any_attribute_ = false;  // some wildcard can match an attribute
};

}  // namespace xsift::hlqt
