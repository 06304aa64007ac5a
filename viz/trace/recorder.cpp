#include "viz/trace/recorder.hpp"

#include <utility>

#include "base/unicode.hpp"
#include "transducers/core/step.hpp"

namespace xsift::viz {
namespace {

using runtime::Formula;
using runtime::Formulas;
using runtime::ResultKind;
using EventKind = TraceStep::Event::Kind;

// A step's size is bounded, however deep the input is and however much waits.
constexpr std::size_t kMostListed = 24;
constexpr int kMostFormulaParts = 24;
constexpr std::size_t kLongestText = 80;

std::string node_text(ResultKind kind, std::string_view name) {
  switch (kind) {
    case ResultKind::root: return "the root node";
    case ResultKind::element: return "<" + abridged(name) + ">";
    case ResultKind::attribute: return "@" + abridged(name);
    case ResultKind::comment: return "comment()";
    case ResultKind::instruction: return "<?" + abridged(name) + "?>";
    case ResultKind::namespace_: return "namespace::" + abridged(name);
    default: return "text()";
  }
}

std::string node_text(const runtime::Message& message) {
  return node_text(runtime::result_kind(message.kind), message.qualified_name());
}

std::string more_than_listed(std::size_t count) {
  return "and " + std::to_string(count - kMostListed) + " more";
}

}  // namespace

std::string abridged(std::string_view text) { return shortened(text, kLongestText); }

void Recorder::network_built(const transducers::SharedState& shared,
                             std::span<const std::unique_ptr<transducers::Transducer>> transducers) {
  shared_ = &shared;
  transducers_ = transducers.first(plan_.transducers.size());
}

void Recorder::activation_sent(compiler::Id from, compiler::Id to, transducers::Activation activation) {
  const bool in_tag = (shared_->message.kind & compiler::kInTag) != 0;
  events_.push_back({EventKind::activation, from, to, name_of(activation.variable),
                     text_of(activation.formula), in_tag ? node_text(shared_->message) : ""});
  activated_ = to;
}

void Recorder::variable_made(std::uint32_t variable, std::uint32_t origin) {
  names_[variable] = {++variables_made_, origin == kNone ? "a later witness"
                                                         : qualifier_of(plan_.transducers[origin]) + " at " +
                                                               node_text(shared_->message)};
  undetermined_[variables_made_] = variable;
  events_.push_back({.kind = EventKind::variable, .from = origin, .subject = name_of(variable)});
}

void Recorder::formula_determined(std::uint32_t formula, bool value) {
  const auto named = names_.find(formula);
  if (named == names_.end() || undetermined_.erase(named->second.number) == 0) return;
  const bool by_witness =
      value && activated_ != compiler::kNoId &&
      plan_.transducers[activated_].kind == compiler::TransducerKind::variable_determinant;
  events_.push_back({.kind = EventKind::determination,
                     .from = by_witness ? std::exchange(activated_, compiler::kNoId) : compiler::kNoId,
                     .subject = name_of(formula),
                     .formula = value ? "true" : "false"});
}

void Recorder::formula_freed(std::uint32_t formula) {
  if (const auto named = names_.find(formula);
      named != names_.end() && undetermined_.erase(named->second.number) > 0) {
    events_.push_back({.kind = EventKind::determination, .subject = name_of(formula)});
  }
  names_.erase(formula);
}

void Recorder::candidate_added(std::uint32_t slot, const runtime::Candidate& candidate,
                               std::uint32_t formula) {
  numbers_[slot] = ++candidates_made_;
  const std::string node =
      "#" + std::to_string(candidates_made_) + " " + node_text(candidate.kind, candidate.name);
  held_[candidates_made_] = {slot, node};
  events_.push_back({.kind = EventKind::candidate, .subject = node, .formula = text_of(formula)});
}

void Recorder::candidate_left(std::uint32_t slot, bool released) {
  const auto held = held_.extract(numbers_.extract(slot).mapped());
  events_.push_back({.kind = released ? EventKind::release : EventKind::drop, .subject = held.mapped().node});
}

void Recorder::value_released(std::string_view text) {
  events_.push_back({.kind = EventKind::release, .subject = abridged(text)});
}

std::string Recorder::name_of(Formula variable) const {
  const auto named = names_.find(variable);
  return named == names_.end() ? "" : "co" + std::to_string(named->second.number);
}

std::string Recorder::text_of(Formula formula) const {
  std::string text;
  int allowance = kMostFormulaParts;
  append_formula(text, formula, false, allowance);
  return text;
}

void Recorder::append_formula(std::string& text, Formula formula, bool nested, int& allowance) const {
  const Formulas& formulas = shared_->formulas;
  if (formulas.truth(formula) != runtime::Truth::unknown) {
    text += formulas.is_true(formula) ? "true" : "false";
  } else if (names_.contains(formula)) {
    text += name_of(formula);
  } else if (formulas.gate(formula) == Formulas::Gate::not_) {
    text += "¬";
    append_operands(text, formula, true, allowance);
  } else {
    append_operands(text, formula, nested, allowance);
  }
}

void Recorder::append_operands(std::string& text, Formula gate, bool nested, int& allowance) const {
  const std::vector<Formula> operands = shared_->formulas.operands(gate, kMostFormulaParts + 1);
  const bool several = operands.size() > 1;
  if (several && nested) text += '(';
  for (auto operand = operands.rbegin(); operand != operands.rend(); ++operand) {
    if (operand != operands.rbegin())
      text += shared_->formulas.gate(gate) == Formulas::Gate::and_ ? " ∧ " : " ∨ ";
    if (--allowance < 0) {
      text += "…";
      break;
    }
    // Operands of the same gate need no parentheses.
    const bool alike = shared_->formulas.gate(*operand) == shared_->formulas.gate(gate);
    append_formula(text, *operand, several ? !alike : nested, allowance);
  }
  if (several && nested) text += ')';
}

void Recorder::add_stacks(TraceStep& step) const {
  for (const auto& transducer : transducers_) {
    const auto* with_stacks = dynamic_cast<const transducers::StepTransducer*>(transducer.get());
    if (with_stacks == nullptr || with_stacks->stack().empty()) continue;
    const auto stack = with_stacks->stack();
    TraceStep::Stacks& shown = step.stacks.emplace_back(TraceStep::Stacks{transducer->id()});
    for (const auto& [depth, activation] : stack.last(std::min(stack.size(), kMostListed))) {
      const std::string variable = name_of(activation.variable);
      shown.depths.push_back(depth);
      shown.conditions.push_back(text_of(activation.formula) + (variable.empty() ? "" : " for " + variable));
    }
    if (stack.size() > kMostListed) shown.conditions[0].insert(0, "… ");
  }
}

void Recorder::complete(TraceStep& step) {
  // The network stops looking for witnesses of variables that nothing needs, so their values mean nothing.
  std::size_t looked_at = 0;
  for (auto open = undetermined_.begin(); open != undetermined_.end() && looked_at < kMostListed;) {
    if (shared_->formulas.is_wanted(open->second)) {
      ++open;
      ++looked_at;
    } else {
      events_.push_back({.kind = EventKind::determination, .subject = name_of(open->second)});
      open = undetermined_.erase(open);
    }
  }
  step.events = std::exchange(events_, {});
  activated_ = compiler::kNoId;
  add_stacks(step);
  for (const auto& [number, variable] : undetermined_) {
    if (step.variables.size() == kMostListed) {
      step.variables.push_back({"…", more_than_listed(undetermined_.size())});
      break;
    }
    std::string witnesses;
    int allowance = kMostFormulaParts;
    append_operands(witnesses, variable, false, allowance);
    step.variables.push_back({name_of(variable), names_.at(variable).meaning, witnesses});
  }
  for (const auto& [number, held] : held_) {
    if (step.candidates.size() == kMostListed) {
      step.candidates.push_back({more_than_listed(held_.size()), "…"});
      break;
    }
    step.candidates.push_back({held.node, text_of(shared_->results.formula_of(held.slot))});
  }
}

}  // namespace xsift::viz
