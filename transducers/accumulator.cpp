#include "transducers/accumulator.hpp"

#include <map>
#include <utility>

namespace xsift::transducers {

using runtime::Contribution;
using runtime::Fold;

AccumulatorTransducer::AccumulatorTransducer(const Place& place, Consumer& consumer)
    : ReadingTransducer(place, place.detail<compiler::Accumulation>().reading),
      consumer_(consumer),
      holder_(place.plan.argument),
      fold_(place.detail<compiler::Accumulation>().fold),
      operand_(place.detail<compiler::Accumulation>().operand),
      watcher_(shared_.formulas.add_watcher(*this)) {}

void AccumulatorTransducer::open(std::uint32_t context, bool ordered) {
  if (context >= contexts_.size()) contexts_.resize(context + 1);
  Context& state = contexts_[context];
  state.gathered.reset(fold_, ordered);
  state.open = true;
  state.satisfied = state.complete = false;
}

void AccumulatorTransducer::discard(std::uint32_t context) {
  contexts_[context].gathered.reset(fold_, false);
  shared_.results.budget().remove(std::exchange(contexts_[context].charged, 0));
}

runtime::Value AccumulatorTransducer::value(std::uint32_t context) {
  const runtime::Accumulator& gathered = contexts_[context].gathered;
  return fold_ == Fold::first && gathered.empty() ? reader_.read("")
                                                  : gathered.value(shared_.results.rules());
}

// Near the limit on memory, a list is left to one run, which fails at the right place.
bool AccumulatorTransducer::top_rests() const {
  const Context& top = contexts_[0];
  return fold_ != Fold::first && fold_ != Fold::exists && top.open && top.unsettled == 0 &&
         rounds_as_one_run() && !shared_.results.budget().is_half_used();
}

void AccumulatorTransducer::begin_top_chunk() {
  discard(0);
  contexts_[0].gathered.begin_chunk();
}

bool AccumulatorTransducer::rounds_as_one_run() const {
  return (fold_ != Fold::sum && fold_ != Fold::avg) || !shared_.formulas.has_been_crowded();
}

void AccumulatorTransducer::follow_top(AccumulatorTransducer& earlier) {
  Context& top = contexts_[0];
  top.gathered.follow(std::move(earlier.contexts_[0].gathered));
  shared_.results.budget().remove(std::exchange(top.charged, top.gathered.bytes()));
  shared_.results.budget().add(top.charged);
}

bool AccumulatorTransducer::wants_more(std::uint32_t context) const {
  return !contexts_[context].satisfied && consumer_.is_undecided(context);
}

void AccumulatorTransducer::activate(Activation activation) {
  open_nodes_.resize(next_index());
  const std::size_t begin = open_nodes_.empty() ? 0 : open_nodes_.back().end;
  arrivals_.resize(begin);
  if (activation.route == kNone) {
    arrivals_.push_back({0, activation.formula});
  } else {
    shared_.routes.follow(activation, arrivals_);
  }
  const auto unwanted = [&](const Routes::Arrival& arrival) { return !wants_more(arrival.accumulator); };
  arrivals_.erase(
      std::remove_if(arrivals_.begin() + static_cast<std::ptrdiff_t>(begin), arrivals_.end(), unwanted),
      arrivals_.end());
  const OpenNode node{shared_.serial, begin, arrivals_.size()};
  if (node.begin == node.end) return;

  shared_.results.budget().charge((node.end - node.begin) * sizeof(Routes::Arrival), holder_);
  for (std::size_t i = node.begin; i < node.end; ++i) {
    Context& state = contexts_[arrivals_[i].accumulator];
    ++state.unsettled;
    state.satisfied = fold_ == Fold::first && shared_.formulas.is_true(arrivals_[i].formula);
    shared_.formulas.hold(arrivals_[i].formula);
  }
  if (reader_.is_immediate(shared_.message)) {
    distribute(node, reader_.read(shared_.message));
  } else {
    open_nodes_.push_back(node);
    start_reading();
  }
}

void AccumulatorTransducer::value_read(std::size_t index, runtime::Value&& value) {
  distribute(open_nodes_[index], std::move(value));
}

void AccumulatorTransducer::distribute(const OpenNode& node, runtime::Value&& value) {
  shared_.results.budget().remove((node.end - node.begin) * sizeof(Routes::Arrival));
  for (std::size_t i = node.begin; i + 1 < node.end; ++i) offer(arrivals_[i], {node.serial, 1, value});
  offer(arrivals_[node.end - 1], {node.serial, 1, std::move(value)});
}

void AccumulatorTransducer::offer(Routes::Arrival arrival, Contribution&& node) {
  runtime::Formulas& formulas = shared_.formulas;
  if (formulas.truth(arrival.formula) == runtime::Truth::unknown) {
    shared_.results.budget().charge(node.bytes(), holder_);
    const std::uint32_t slot = waiting_.take();
    waiting_[slot] = {std::move(node), arrival.accumulator, formulas.watch(arrival.formula, watcher_, slot)};
  } else {
    settle(arrival.accumulator, formulas.is_true(arrival.formula) ? &node : nullptr);
  }
  formulas.drop(arrival.formula);
}

Contribution AccumulatorTransducer::stop_waiting(std::uint32_t slot) {
  Waiting& waiting = waiting_[slot];
  waiting.watch = kNone;
  waiting_.give_back(slot);
  shared_.results.budget().remove(waiting.node.bytes());
  return std::move(waiting.node);
}

void AccumulatorTransducer::determined(std::uint32_t token, bool value) {
  Contribution node = stop_waiting(token);
  settle(waiting_[token].context, value ? &node : nullptr);
}

void AccumulatorTransducer::regroup() {
  if (fold_ == Fold::list || fold_ == Fold::distinct) return;
  std::vector<std::uint32_t> slots;
  for (std::uint32_t slot = 0; slot < waiting_.slots(); ++slot) {
    if (waiting_[slot].watch != kNone) slots.push_back(slot);
  }
  std::ranges::sort(slots, {}, [&](std::uint32_t slot) { return waiting_[slot].node.serial; });
  std::map<std::pair<std::uint32_t, Formula>, std::uint32_t> groups;
  for (const std::uint32_t slot : slots) {
    const Waiting& waiting = waiting_[slot];
    const auto [group, is_new] =
        groups.try_emplace({waiting.context, shared_.formulas.watched(waiting.watch)}, slot);
    if (is_new) continue;
    shared_.formulas.cancel(waiting.watch);
    --contexts_[waiting.context].unsettled;
    Contribution& kept = waiting_[group->second].node;
    shared_.results.budget().remove(kept.bytes());
    kept.absorb(fold_, stop_waiting(slot));
    shared_.results.budget().add(kept.bytes());
  }
}

void AccumulatorTransducer::settle(std::uint32_t context, Contribution* accepted) {
  Context& state = contexts_[context];
  --state.unsettled;
  if (accepted != nullptr && consumer_.is_undecided(context) &&
      consumer_.preview(context, operand_, *accepted)) {
    state.gathered.add(std::move(*accepted), state.unsettled == 0);
    state.satisfied = fold_ == Fold::first || fold_ == Fold::exists;
  } else if (state.unsettled == 0) {
    state.gathered.catch_up();
  }
  if (state.gathered.bytes() != state.charged) {
    runtime::Budget& budget = shared_.results.budget();
    budget.remove(std::exchange(state.charged, state.gathered.bytes()));
    budget.charge(state.charged, holder_);
  }
  update(context);
}

void AccumulatorTransducer::closed(std::uint32_t context) {
  contexts_[context].open = false;
  update(context);
}

void AccumulatorTransducer::update(std::uint32_t context) {
  Context& state = contexts_[context];
  const bool finished = !state.open && state.unsettled == 0;
  const bool known_early = state.satisfied && (fold_ == Fold::exists || state.unsettled == 0);
  if (!state.complete && (finished || known_early)) {
    state.complete = true;
    consumer_.completed(context);
  }
  if (finished) consumer_.retired(context);
}

}  // namespace xsift::transducers
