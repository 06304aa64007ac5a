#include "messaging/pubsub/join/join_tree.hpp"

#include <algorithm>
#include <tuple>

namespace xsift::pubsub {

void JoinTree::clear() {
  for (Stream* stream : streams_) stream->audience.reset();
  streams_.clear();
  children_.clear();
  stops_.clear();
  steps_.clear();
  steps_.emplace_back();
}

void JoinTree::add(Subscription& subscription) {
  std::vector<const Index*> path;
  for (std::size_t side = 0; side < subscription.sides.size(); ++side) {
    if (!optimisations_.join_tree || (subscription.joined & only(side)) == 0) {
      add_to_stream(subscription, side);
      continue;
    }
    path.push_back(std::ranges::find(subscription.keys_of(side), subscription.shared_class,
                                     &Subscription::Key::key_class)
                       ->index.get());
  }
  if (path.empty()) return;
  if (optimisations_.normalisation || optimisations_.reordering) {
    std::ranges::sort(path, {}, [](const Index* index) {
      return std::tie(index->type->rank, index->type->name, index->id);
    });
  }

  std::uint32_t step = 0;
  bool is_changed = false;
  for (auto index = path.begin(); index != path.end(); ++index) {
    const auto [entry, is_new] = children_.try_emplace({step, *index}, steps_.size());
    if (is_new) steps_.push_back({.index = *index, .parent = step});
    step = entry->second;
    is_changed = is_new || !steps_[step].audience;
    for (const Index* below : std::span(index, path.end())) steps_[step].types |= below->type->bit;
  }
  if (is_changed) stops_.clear();
  add_to_step(subscription, steps_[step]);
}

void JoinTree::add_to_stream(Subscription& subscription, std::size_t side) {
  Stream& stream = *subscription.sides[side].stream;
  if (!stream.audience) {
    streams_.push_back(&stream);
    stream.audience = std::make_shared<ConstraintTable>();
  }
  for (const Subscription::Key& key : subscription.keys_of(side)) {
    if (optimisations_.constraint_table && subscription.constants[key.key_class] != kNoValue) {
      stream.audience->add_constrained(subscription, key, nullptr);
      return;
    }
  }
  stream.audience->add(subscription);
}

void JoinTree::add_to_step(Subscription& subscription, Step& step) const {
  if (!step.audience) step.audience = std::make_unique<ConstraintTable>();
  for (std::size_t side = 0; optimisations_.constraint_table && side < subscription.sides.size(); ++side) {
    const auto keys = subscription.keys_of(side);
    const auto joined = std::ranges::find(keys, subscription.shared_class, &Subscription::Key::key_class);
    if (joined == keys.end()) continue;
    for (const Subscription::Key& key : keys) {
      if (subscription.constants[key.key_class] == kNoValue) continue;
      step.audience->add_constrained(
          subscription, key, key.key_class == subscription.shared_class ? nullptr : joined->index.get());
      return;
    }
  }
  step.audience->add(subscription);
}

void JoinTree::lay_out() {
  std::vector<std::uint32_t> sizes(steps_.size(), 1);
  for (std::size_t step = steps_.size() - 1; step > 0; --step) sizes[steps_[step].parent] += sizes[step];
  std::vector<std::uint32_t> vacant(steps_.size(), 1);  // the place of each step's next child
  stops_.assign(steps_.size(), {.end = sizes[0]});
  for (std::size_t number = 1; number < steps_.size(); ++number) {
    const Step& step = steps_[number];
    const std::uint32_t place = vacant[step.parent];
    vacant[step.parent] += sizes[number];
    vacant[number] = place + 1;
    stops_[place] = {.index = step.index,
                     .type = step.index->type,
                     .types = step.types,
                     .audience = step.audience.get(),
                     .end = place + sizes[number]};
  }
}

// Those of the values that every step on the stack has.
SetId JoinTree::among_stack(SetId values, ValueSets& sets) const {
  for (std::size_t depth = stack_.size() - 1; depth > 0; --depth) {
    if (stack_[depth].partition != kUnlisted) return sets.intersect(values, stack_[depth].partition);
    values = sets.filter(values, *stack_[depth].stop->index);
  }
  return values;
}

JoinTree::Entry JoinTree::enter(Stop& stop, const DocumentType& arrived, ValueSets& sets) const {
  const Entry& top = stack_.back();
  Entry entry{&stop, sets.filter(top.fresh, *stop.index), kUnlisted,
              std::max(top.changed, stop.type->changed)};
  if (stop.type == &arrived)
    entry.fresh = sets.unite(entry.fresh, among_stack(sets.newest(*stop.index), sets));
  // What the new document has changed is out of date by the next one of its type, and not worth listing.
  if (entry.changed == arrived.changed) return entry;
  if (!optimisations_.buffer_pool || stop.pooled_at < std::max(entry.changed, pool_from_) ||
      stop.pooled_at == 0) {
    stop.pooled_at = arrived.changed;
    stop.partition =
        top.partition != kUnlisted ? sets.filter(top.partition, *stop.index) : sets.all(*stop.index);
    if (top.partition == kUnlisted && stop.partition != kUnlisted)
      stop.partition = among_stack(stop.partition, sets);
  }
  entry.partition = stop.partition;
  return entry;
}

void JoinTree::wake(const DocumentType& arrived, Agenda& agenda) {
  // Indexes and audiences lie all over the heap, so each is asked for before it is needed.
  constexpr std::size_t kAhead = 8;
  if (stops_.empty()) lay_out();
  stack_.assign(1, {stops_.data(), kEmptySet, kUnlisted, 0});
  reached_.clear();
  for (std::uint32_t place = 1; place < stops_.size();) {
    while (stack_.back().stop->end <= place) stack_.pop_back();
    Stop& stop = stops_[place];
    if (place + kAhead < stops_.size()) __builtin_prefetch(stops_[place + kAhead].index);
    const bool is_concerned = stack_.back().fresh != kEmptySet || (stop.types & arrived.bit) != 0;
    const Entry entry =
        is_concerned ? enter(stop, arrived, agenda.sets) : Entry{&stop, kEmptySet, kEmptySet, 0};
    if (entry.partition == kEmptySet) {
      place = stop.end;
      continue;
    }
    if (entry.fresh != kEmptySet && stop.audience != nullptr)
      reached_.emplace_back(stop.audience, entry.fresh);
    stack_.push_back(entry);
    ++place;
  }

  for (std::size_t i = 0; i < reached_.size(); ++i) {
    if (i + kAhead < reached_.size()) __builtin_prefetch(reached_[i + kAhead].first);
    reached_[i].first->wake(reached_[i].second, agenda);
  }
}

}  // namespace xsift::pubsub
