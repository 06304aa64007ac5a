#include "transducers/following.hpp"

namespace xsift::transducers {

void FollowingTransducer::activate(Activation activation) {
  const runtime::Message& message = shared_.message;
  if (message.kind == compiler::kRoot || (siblings_only_ && (message.kind & compiler::kInTag) != 0)) return;
  if (!waiting_.empty() && waiting_.back().depth == message.depth) {
    merge_into(waiting_.back(), activation);
    return;
  }
  shared_.hold(activation);
  waiting_.push_back({message.depth, activation});
  shared_.call_at_own_end(*this);
}

void FollowingTransducer::node_ended(std::uint32_t depth) {
  StepTransducer::node_ended(depth);
  if (waiting_.empty() || waiting_.back().depth != depth) return;
  const Activation activation = waiting_.back().activation;
  waiting_.pop_back();
  if (!shared_.is_dead(activation)) begin_matching(siblings_only_ ? depth - 1 : 0, activation);
  shared_.drop(activation);
}

void FollowingTransducer::begin_matching(std::uint32_t depth, Activation activation) {
  runtime::Formulas& formulas = shared_.formulas;
  if (activation.variable != kNone && !formulas.is_true(activation.formula)) {
    // If the activation were held as it is, it would keep its variable open after its formula had turned
    // false.
    const Formula later = formulas.variable();
    formulas.witness(activation.variable, formulas.both(activation.formula, later));
    activation = {.variable = later};
  }
  if (!push(depth, activation)) return;
  shared_.call_at_end(depth, *this);
  if (siblings_only_) {
    shared_.message.cursor->want_children(depth, interest());
  } else {
    shared_.message.cursor->want_everywhere(interest());
  }
}

}  // namespace xsift::transducers
