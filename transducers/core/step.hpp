// What the steps along the four forward relations share: a depth stack with a condition stack beside it.
//
// A step has two halves. Activated, it pushes. Later, while its stack is not empty, the router shows it
// stream messages, and on a match it sends the activation from the top of its stack.
#pragma once

#include <span>
#include <vector>

#include "transducers/core/shared_state.hpp"

namespace xsift::transducers {

class StepTransducer : public Transducer {
 public:
  struct Entry {
    std::uint32_t depth;  // matches are children of the node at this depth, or anywhere below it
    Activation activation;
  };

  // Null if the step does not match the message.
  [[nodiscard]] const Activation* match(const runtime::Message& message) const {
    const Entry& top = stack_.back();
    if ((!any_depth_ && top.depth + 1 != message.depth) || !test_.passes(message)) return nullptr;
    return shared_.is_dead(top.activation) ? nullptr : &top.activation;
  }
  [[nodiscard]] std::span<const Entry> stack() const { return stack_; }
  virtual void matched(Activation activation) { send(activation); }

  void node_ended(std::uint32_t depth) override {
    if (is_at(depth)) pop();
  }

  [[nodiscard]] runtime::Truth activated_at(std::uint32_t depth) const override {
    const auto entry = std::ranges::lower_bound(stack_, depth, {}, &Entry::depth);
    const bool plain = entry != stack_.end() && entry->depth == depth &&
                       entry->activation.variable == kNone && entry->activation.route == kNone;
    return plain ? shared_.formulas.truth(entry->activation.formula) : runtime::Truth::unknown;
  }

 protected:
  StepTransducer(const Place& place, bool any_depth)
      : Transducer(place),
        test_(place.shared.labels.add(place.detail<compiler::NodeTest>())),
        any_depth_(any_depth) {}

  [[nodiscard]] bool is_at(std::uint32_t depth) const {
    return !stack_.empty() && stack_.back().depth == depth;
  }
  // What the tokenizer must deliver. Attributes are seen only on an element that is delivered.
  [[nodiscard]] xml::Interest interest() const {
    return test_.interest | (any_depth_ && (test_.kinds & compiler::kInTag) != 0 ? xml::kAnyElement : 0);
  }

  // A second activation at one depth is merged with the first. Returns whether the entry is new.
  bool push(std::uint32_t depth, Activation activation) {
    if (is_at(depth)) {
      merge_into(stack_.back(), activation);
      return false;
    }
    if (stack_.empty()) shared_.router.add(*this);
    shared_.hold(activation);
    stack_.push_back({depth, activation});
    return true;
  }
  void pop() {
    shared_.drop(stack_.back().activation);
    stack_.pop_back();
    if (stack_.empty()) shared_.router.remove(*this);
  }
  void merge_into(Entry& entry, Activation activation) {
    const Activation merged = shared_.merge(entry.activation, activation);
    shared_.hold(merged);
    shared_.drop(entry.activation);
    entry.activation = merged;
  }

  std::vector<Entry> stack_;

 private:
  friend class Router;

  runtime::LabelledTest test_;
  bool any_depth_;
  std::size_t place_in_router_ = 0;
};

}  // namespace xsift::transducers
