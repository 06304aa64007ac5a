// How dnodes are created and deleted. How they are decided is in dynamic_tree_propagation.cpp.
#include "backends/hlqt/dynamic_tree.hpp"

#include <algorithm>

namespace xsift::hlqt {

using compiler::Axis;
using runtime::Message;

DynamicTree::DynamicTree(const StaticTree& tree, runtime::Results& results)
    : tree_(tree),
      snodes_(tree.snodes()),
      buffers_(tree, results, texts_),
      dlists_(snodes_.size()),
      may_decide_early_(tree.plan().queries.size() == 1) {
  for (const SnodeId id : tree.slist(runtime::kAnyName))
    takes_any_attribute_ = takes_any_attribute_ || (snodes_[id].test.kinds & compiler::kAttribute) != 0;
  for (const ValueTest& test : tree.values()) {
    readers_.emplace_back(test.reading, results,
                          [this, &test](std::uint32_t index, const runtime::Value& value) {
                            decide(test.snode, index, test.leaf, std::get<bool>(value));
                          });
  }
}

void DynamicTree::start_node(const Message& message) {
  const std::size_t begin = open_.size();
  if (message.kind == compiler::kRoot) create(0, {});
  look_up(message);
  if (open_.size() == begin && wanting_deep_attributes_ == 0) return;

  // An element that its attributes decide needs no buffer, but it must be offered before them.
  const bool is_element = message.kind == compiler::kElement;
  const bool selects_first = is_element && tree_.selects_attributes();
  if (selects_first) select(begin, message);
  if (is_element) send_attributes(begin, message);
  for (std::size_t i = open_.size(); i-- > begin;) end_tag(open_[i], message);
  if (!selects_first) select(begin, message);

  while (open_.size() > begin && is_finished(open_.back(), message)) delete_last();
  for (std::size_t i = begin; i < open_.size(); ++i) listen(open_[i], message);
  if (is_element && open_.size() > begin) message.cursor->want_end(message.depth);
}

void DynamicTree::end_node(std::uint32_t depth) {
  texts_.end_node(depth);
  while (!open_.empty() && dlists_[open_.back()].dnodes.back().depth == depth) delete_last();
}

// Snodes are visited in rising order, so a self step finds the dnode that its parent snode got for this node.
void DynamicTree::look_up(const Message& message) {
  const std::vector<SnodeId>& wildcards = tree_.slist(runtime::kAnyName);
  auto wildcard = wildcards.begin();
  if (message.name != nullptr && message.name->label != runtime::kAnyName) {
    for (const SnodeId named : tree_.slist(message.name->label)) {
      for (; wildcard != wildcards.end() && *wildcard < named; ++wildcard) try_snode(*wildcard, message);
      try_snode(named, message);
    }
  }
  for (; wildcard != wildcards.end(); ++wildcard) try_snode(*wildcard, message);
}

void DynamicTree::try_snode(SnodeId id, const Message& message) {
  const Snode& snode = snodes_[id];
  const std::vector<Dnode>& parents = dlists_[snode.parent].dnodes;
  if (parents.empty()) return;
  Dnode dnode{.depth = message.depth, .parent = top(snode.parent)};
  const bool same_node = parents.back().depth == message.depth;
  // An attribute is on no descendant-or-self axis but its own.
  if (snode.axis == Axis::self ||
      (snode.axis == Axis::descendant_or_self && message.kind == compiler::kAttribute)) {
    if (!same_node) return;
    dnode.sole = true;
  } else if (snode.axis == Axis::descendant_or_self) {
    dnode.below_too = true;
    dnode.sole = same_node && !message.is_container();
  } else {
    if (same_node && dnode.parent-- == 0) return;
    dnode.below_too = snode.axis == Axis::descendant;
    if (!dnode.below_too && parents[dnode.parent].depth + 1 != message.depth) return;
  }
  if (snode.test.passes(message) && is_wanted(id, dnode)) create(id, dnode);
}

bool DynamicTree::is_wanted(SnodeId id, const Dnode& dnode) {
  const Snode& snode = snodes_[id];
  if (snode.is_primary()) return flag_above(id, dnode).truth != Truth::no;
  const Dpnode& leaf = dpnode(snode.parent, dnode.parent, snode.leaf);
  if (leaf.truth != Truth::unknown || leaf.claimed) return false;
  return (dnode.below_too && dnode.parent > 0) ||
         dlists_[snode.parent].dnodes[dnode.parent].predicate == Truth::unknown;
}

void DynamicTree::create(SnodeId id, Dnode dnode) {
  const Snode& snode = snodes_[id];
  Dlist& dlist = dlists_[id];
  if (snode.pbt.empty()) dnode.predicate = Truth::yes;
  for (const Spnode& spnode : snode.pbt) dlist.pbts.push_back({spnode.operands});
  Dnode& made = dlist.dnodes.emplace_back(dnode);
  open_.push_back(id);
  if (snode.wants_deep_attributes) ++wanting_deep_attributes_;
  if (snode.is_primary()) {
    made.own.truth = id == 0 ? Truth::yes : own_truth(id, made);
    made.any.truth = any_truth(id, top(id));
  } else if (snode.ends_first) {
    claim(id, top(id));
  } else if (snode.pbt.empty()) {
    bubble_up(id, top(id));
  }
}

void DynamicTree::send_attributes(std::size_t begin, const Message& element) {
  bool wanted = wanting_deep_attributes_ > 0;
  for (std::size_t i = begin; i < open_.size(); ++i) wanted = wanted || snodes_[open_[i]].wants_attributes;
  if (!wanted) return;
  Message message{.kind = compiler::kAttribute, .depth = element.depth + 1, .cursor = element.cursor};
  for (const xml::Attribute& attribute : element.cursor->attribute_names()) {
    const std::uint32_t label = attribute.name->label;
    if (!takes_any_attribute_ && (label == runtime::kAnyName || tree_.slist(label).empty())) continue;
    message.name = attribute.name;
    message.value = element.cursor->value_of(attribute);
    message.attribute = &attribute;
    start_node(message);
  }
}

// Decides the leaves of the newest dnode's PBT that nothing after the start of its node can satisfy.
void DynamicTree::end_tag(SnodeId id, const Message& message) {
  const std::vector<Spnode>& pbt = snodes_[id].pbt;
  const std::uint32_t index = top(id);
  const Dnode& dnode = dlists_[id].dnodes[index];
  for (std::uint32_t place = 0; place < pbt.size() && dnode.predicate == Truth::unknown; ++place) {
    const Spnode& leaf = pbt[place];
    if (leaf.type == Spnode::Type::value) {
      TextReader& reader = readers_[leaf.target];
      if (const auto text = text_at_start(reader, message)) decide(id, index, place, reader.test(*text));
    }
    if (leaf.type != Spnode::Type::path) continue;
    const Snode& step = snodes_[leaf.target];
    const std::vector<Dnode>& matches = dlists_[leaf.target].dnodes;
    const bool is_here = !matches.empty() && matches.back().depth == message.depth && matches.back().sole &&
                         matches.back().predicate == Truth::unknown;
    const bool can_come = message.is_container() && step.axis != Axis::self &&
                          (step.axis != Axis::child || step.test.interest != 0);
    if (!is_here && !can_come) decide(id, index, place, false);
  }
}

// A leaf element's text is compared where it lies in the input block. That decides a predicate ahead of the
// text's own messages, so it is not done where it would move a notice, or one query's results past another's.
std::optional<std::string_view> DynamicTree::text_at_start(const TextReader& reader,
                                                           const Message& message) const {
  if (message.has_value()) return message.value;
  if (message.kind != compiler::kElement || !may_decide_early_ || reader.may_notice()) return std::nullopt;
  return message.cursor->leaf_text();
}

// A node that several primary paths of one query reach is output or buffered once.
void DynamicTree::select(std::size_t begin, const Message& message) {
  selections_.clear();
  for (std::size_t i = begin; i < open_.size(); ++i) {
    const SnodeId id = open_[i];
    if (dlists_[id].dnodes.back().own.truth == Truth::no) continue;
    for (const std::uint32_t query : snodes_[id].outputs) selections_.emplace_back(query, id);
  }
  if (selections_.size() > 1) std::ranges::sort(selections_);
  for (std::size_t from = 0, to = 0; from < selections_.size(); from = to) {
    const std::uint32_t query = selections_[from].first;
    bool satisfied = false;
    for (; to < selections_.size() && selections_[to].first == query; ++to)
      satisfied = satisfied || dlists_[selections_[to].second].dnodes.back().own.truth == Truth::yes;
    if (satisfied) {
      buffers_.output(query, message);
      continue;
    }
    const Buffers::Id buffer = buffers_.buffer(query, message);
    for (std::size_t i = from; i < to; ++i)
      buffers_.put(buffer, dlists_[selections_[i].second].dnodes.back().own.blist);
  }
}

// Whether the newest dnode has nothing to learn from the rest of its node.
bool DynamicTree::is_finished(SnodeId id, const Message& message) {
  const Snode& snode = snodes_[id];
  const Dnode& dnode = dlists_[id].dnodes.back();
  if (message.has_value() || dnode.own.truth == Truth::no) return true;
  if (dnode.predicate == Truth::unknown) return false;
  // Numbers can be added up as they are uploaded only if they have been read by then.
  if (!dnode.own.blist.empty() && texts_.reads_at(message.depth)) return false;
  return !message.is_container() || (snode.for_children.children | snode.for_children.descendants) == 0;
}

void DynamicTree::listen(SnodeId id, const Message& message) {
  const Snode& snode = snodes_[id];
  const Dnode& dnode = dlists_[id].dnodes.back();
  if (dnode.own.truth == Truth::no) return;
  Wishes wishes = snode.for_children;
  if (dnode.predicate == Truth::unknown) {
    wishes.children |= snode.for_predicate.children;
    wishes.descendants |= snode.for_predicate.descendants;
    for (std::uint32_t place = 0; place < snode.pbt.size(); ++place) {
      const Spnode& leaf = snode.pbt[place];
      if (leaf.type == Spnode::Type::value && dpnode(id, top(id), place).truth == Truth::unknown)
        texts_.read(readers_[leaf.target], top(id), message);
    }
  }
  if (!message.is_container()) return;
  message.cursor->want_children(message.depth, wishes.children);
  message.cursor->want_descendants(wishes.descendants);
}

void DynamicTree::delete_last() {
  const SnodeId id = open_.back();
  const Snode& snode = snodes_[id];
  Dlist& dlist = dlists_[id];
  const std::uint32_t index = top(id);
  Dnode& dnode = dlist.dnodes.back();
  for (std::uint32_t place = 0; place < snode.pbt.size() && dnode.predicate == Truth::unknown; ++place) {
    if (snode.pbt[place].type == Spnode::Type::path) decide(id, index, place, false);
  }

  // A blist that is not empty belongs to an undecided flag. It moves to the undecided flags behind that one.
  if (!dnode.any.blist.empty()) {
    Flag* lower = index > 0 ? &dlist.dnodes[index - 1].any : nullptr;
    if (lower == nullptr || lower->truth == Truth::no) {
      buffers_.upload(dnode.any.blist, dnode.own.blist);
    } else if (dnode.own.truth == Truth::no) {
      buffers_.upload(dnode.any.blist, lower->blist);
    } else {
      buffers_.share(dnode.any.blist, lower->blist, dnode.own.blist);
    }
  }
  if (!dnode.own.blist.empty()) buffers_.upload(dnode.own.blist, flag_above(id, dnode).blist);

  if (snode.wants_deep_attributes) --wanting_deep_attributes_;
  dlist.pbts.resize(dlist.pbts.size() - snode.pbt.size());
  dlist.dnodes.pop_back();
  open_.pop_back();
}

}  // namespace xsift::hlqt
