#include "transducers/family.hpp"

#include <utility>

namespace xsift::transducers {
namespace {

// About what a candidate takes here for each of its contexts.
constexpr std::size_t kBytesForContext = 64;

}  // namespace

FamilyTransducer::FamilyTransducer(const Place& place)
    : Transducer(place),
      lookup_(place.detail<compiler::Lookup>()),
      holder_(place.plan.argument),
      index_(lookup_.constants),
      next_alike_(lookup_.constants.size(), kNone),
      offered_(lookup_.constants.size()) {
  for (std::uint32_t member = 0; member < next_alike_.size(); ++member) {
    const std::uint32_t key =
        std::visit([this](const auto& value) { return index_.find(value); }, lookup_.constants[member]);
    if (key != member) next_alike_[member] = std::exchange(next_alike_[key], member);
  }
}

void FamilyTransducer::activate(Activation activation) {
  const std::uint32_t context = contexts_.take();
  contexts_[context].holders = 2;  // the two paths
  contexts_[context].complete = false;
  keys_->open(context, false);
  to_keys_->activate({.route = keys_->route_to(context)});
  to_results_->activate({.formula = activation.formula, .route = shared_.routes.open(*this, context)});
}

bool FamilyTransducer::wants_more(std::uint32_t context) const {
  return !contexts_[context].complete || !contexts_[context].found.empty();
}

void FamilyTransducer::add_candidate(Activation activation) {
  Candidate candidate{};
  shared_.routes.follow(activation, candidate.contexts);
  if (candidate.contexts.empty()) return;
  shared_.results.budget().charge(kBytesForContext * candidate.contexts.size(), holder_);
  candidate.captured = shared_.results.capture(shared_.message);
  for (const auto& [context, formula] : candidate.contexts) {
    shared_.formulas.hold(formula);
    ++contexts_[context].holders;
    if (contexts_[context].complete) continue;
    ++candidate.incomplete;
    contexts_[context].candidates.push_back(shared_.serial);
  }
  const auto added = candidates_.emplace_hint(candidates_.end(), shared_.serial, std::move(candidate));
  for (const Routes::Arrival& arrival : added->second.contexts) {
    for (const std::uint32_t key : contexts_[arrival.accumulator].found) offer_through(shared_.serial, key);
  }
  if (added->second.incomplete == 0) forget(added);
}

bool FamilyTransducer::preview(std::uint32_t context, std::uint32_t /*operand*/,
                               const runtime::Contribution& node) {
  const auto* text = std::get_if<std::string>(&node.value);
  const std::uint32_t key = text != nullptr ? index_.find(*text) : index_.find(std::get<double>(node.value));
  if (key == kNone) return false;
  Context& state = contexts_[context];
  const auto [variable, is_new] = state.variables.try_emplace(key, kTrue);
  if (!is_new) {
    if (variable->second == kTrue) return false;
    shared_.formulas.witness(variable->second, kTrue);
    shared_.formulas.drop_open(std::exchange(variable->second, kTrue));
  }
  state.found.push_back(key);
  if (!state.candidates.empty()) offer_through(state.candidates.back(), key);
  return false;
}

void FamilyTransducer::completed(std::uint32_t context) {
  Context& state = contexts_[context];
  state.complete = true;
  for (auto& [key, variable] : state.variables) {
    if (variable != kTrue) shared_.formulas.drop_open(std::exchange(variable, kFalse));
  }
  for (const std::uint64_t serial : state.candidates) {
    const auto candidate = candidates_.find(serial);
    if (--candidate->second.incomplete == 0) forget(candidate);
  }
  state.candidates.clear();
}

Formula FamilyTransducer::has_key(std::uint32_t context, std::uint32_t key) {
  Context& state = contexts_[context];
  if (const auto known = state.variables.find(key); known != state.variables.end()) return known->second;
  if (state.complete) return kFalse;
  const Formula variable = shared_.formulas.variable(id());
  shared_.formulas.hold_open(variable);
  return state.variables[key] = variable;
}

void FamilyTransducer::offer_through(std::uint64_t serial, std::uint32_t key) {
  runtime::Formulas& formulas = shared_.formulas;
  for (auto next = candidates_.upper_bound(offered_[key]); next != candidates_.end() && next->first <= serial;
       ++next) {
    offered_[key] = next->first;
    Formula chosen = kFalse;
    for (const auto& [context, formula] : next->second.contexts) {
      chosen = formulas.either(chosen, formulas.both(formula, has_key(context, key)));
    }
    if (formulas.is_false(chosen)) continue;
    for (std::uint32_t member = key; member != kNone; member = next_alike_[member]) {
      shared_.results.offer_captured(lookup_.queries[member], chosen, next->second.captured);
    }
  }
}

void FamilyTransducer::forget(Candidates::iterator candidate) {
  shared_.results.drop_captured(candidate->second.captured);
  shared_.results.budget().remove(kBytesForContext * candidate->second.contexts.size());
  for (const auto& [context, formula] : candidate->second.contexts) {
    shared_.formulas.drop(formula);
    let_go(context);
  }
  candidates_.erase(candidate);
}

void FamilyTransducer::let_go(std::uint32_t context) {
  Context& state = contexts_[context];
  if (--state.holders > 0) return;
  state.found.clear();
  if (!state.variables.empty()) state.variables = {};
  contexts_.give_back(context);
}

}  // namespace xsift::transducers
