#include "messaging/pubsub/join_tree.hpp"

#include <algorithm>
#include <tuple>

namespace xsift::pubsub {

void JoinTree::clear() {
  for (Stream* stream : streams_) stream->audience.reset();
  streams_.clear();
  branch_numbers_.clear();
  steps_.clear();
  steps_.emplace_back();
}

void JoinTree::add(Subscription& subscription) {
  std::vector<const Index*> path;
  for (std::size_t part = 0; part < subscription.parts.size(); ++part) {
    if (!optimisations_.join_tree || (subscription.joined & only(part)) == 0) {
      add_to_stream(subscription, part);
      continue;
    }
    path.push_back(std::ranges::find(subscription.keys_of(part), subscription.shared_class,
                                     &Subscription::Key::key_class)
                       ->index.get());
  }
  if (path.empty()) return;
  if (optimisations_.normalisation || optimisations_.reordering) {
    std::ranges::sort(path, {}, [](const Index* index) {
      return std::tie(index->type->rank, index->type->name, index->id);
    });
  }

  Step* step = &steps_.front();
  for (auto index = path.begin(); index != path.end(); ++index) {
    const auto [entry, is_new] = branch_numbers_.try_emplace({step, *index}, step->branches.size());
    if (is_new)
      step->branches.push_back({*index, (*index)->type, 0, &steps_.emplace_back(Step{step, *index})});
    Branch& branch = step->branches[entry->second];
    for (const Index* below : std::span(index, path.end())) branch.types |= below->type->bit;
    step = branch.step;
  }
  add_to_step(subscription, *step);
}

void JoinTree::add_to_stream(Subscription& subscription, std::size_t part) {
  Stream& stream = *subscription.parts[part].stream;
  if (!stream.audience) {
    streams_.push_back(&stream);
    stream.audience = std::make_shared<Audience>();
  }
  for (const Subscription::Key& key : subscription.keys_of(part)) {
    if (optimisations_.constraint_table && subscription.constants[key.key_class] != kNoValue) {
      stream.audience->add_constrained(subscription, key, nullptr);
      return;
    }
  }
  stream.audience->add(subscription);
}

void JoinTree::add_to_step(Subscription& subscription, Step& step) const {
  if (!step.audience) step.audience = std::make_unique<Audience>();
  for (std::size_t part = 0; optimisations_.constraint_table && part < subscription.parts.size(); ++part) {
    const auto keys = subscription.keys_of(part);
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

bool JoinTree::has_value(const Step* step, ValueId value) {
  for (; step->parent != nullptr; step = step->parent) {
    if (step->is_listed) return std::ranges::binary_search(step->partition, value);
    if (!step->index->chains.contains(value)) return false;
  }
  return true;
}

void JoinTree::list_values(Step& step, std::uint64_t changed) const {
  step.is_listed = true;
  if (optimisations_.buffer_pool && step.is_pooled && step.pooled_at >= changed) return;
  const auto& chains = step.index->chains;
  step.partition.clear();
  if (step.parent->is_listed) {
    for (const ValueId value : step.parent->partition) {
      if (chains.contains(value)) step.partition.push_back(value);
    }
  } else if (chains.size() <= kLargestPartition) {
    for (const auto& chain : chains) {
      if (has_value(step.parent, chain.first)) step.partition.push_back(chain.first);
    }
    std::ranges::sort(step.partition);
  } else {
    step.is_listed = false;
  }
  step.is_pooled = step.is_listed;
  step.pooled_at = arrived_->changed;
}

void JoinTree::wake(const DocumentType& arrived, Agenda& agenda) {
  arrived_ = &arrived;
  stack_.clear();
  visit(steps_.front(), 0, 0, agenda);
}

// The step's entry is the top of the stack, from `entry` on. `changed` is the last arrival that changed the
// window of a step on its path.
void JoinTree::visit(const Step& step, std::size_t entry, std::uint64_t changed, Agenda& agenda) {
  const std::size_t top = stack_.size();
  if (top > entry && step.audience) step.audience->wake(std::span(stack_).subspan(entry), agenda);
  for (const Branch& branch : step.branches) {
    if (top == entry && (branch.types & arrived_->bit) == 0) continue;
    const Index& index = *branch.index;
    if (index.chains.empty()) continue;
    const bool is_new = branch.type == arrived_;
    for (std::size_t i = entry; i < top; ++i) {
      const ValueId value = stack_[i];
      if (index.chains.contains(value) && !(is_new && std::ranges::binary_search(index.newest, value)))
        stack_.push_back(value);
    }
    if (is_new) {
      for (const ValueId value : index.newest) {
        if (has_value(&step, value)) stack_.push_back(value);
      }
    }
    Step& child = *branch.step;
    const std::uint64_t child_changed = std::max(changed, branch.type->changed);
    child.is_listed = false;
    // What the new document has changed is out of date by the next one of its type, and not worth listing.
    if (top == entry && !is_new) list_values(child, child_changed);
    if (!child.is_listed || !child.partition.empty()) visit(child, top, child_changed, agenda);
    stack_.resize(top);
  }
}

}  // namespace xsift::pubsub
