#include "transducers/position.hpp"

#include <cmath>
#include <utility>

#include "compiler/rewrite/streamability.hpp"

namespace xsift::transducers {

using compiler::Comparison;

PositionTransducer::PositionTransducer(const Place& place, std::vector<const Transducer*> members)
    : Transducer(place),
      ExpressionEvaluator(place.shared.results.rules()),
      test_(*place.detail<compiler::Counting>().test),
      members_(std::move(members)),
      among_siblings_(place.detail<compiler::Counting>().among_siblings),
      against_last_(compiler::is_position_against_last(test_)) {
  if (compiler::is_position_bound(test_))
    constant_ = runtime::to_number(evaluate(test_.args[1]), rules_.strict());
}

void PositionTransducer::activate(Activation activation) {
  runtime::Formulas& formulas = shared_.formulas;
  Formula member = kTrue;
  for (const Transducer* earlier : members_) member = formulas.both(member, earlier->verdict());
  Counter& counted = counter();
  if (against_last_) {
    send_if(activation, against_last(counted, member));
    return;
  }
  add(counted, formulas.reduced(counted.latest));
  formulas.hold(member);
  formulas.drop(std::exchange(counted.latest, member));
  if (constant_) {
    send_if(activation, against_constant(counted));
  } else {
    send_if(activation, std::get<bool>(evaluate(test_)) ? kTrue : kFalse);
  }
}

std::optional<runtime::Value> PositionTransducer::supply(const compiler::Expr& expr) {
  if (!expr.is_call(compiler::Function::position)) return std::nullopt;
  return static_cast<double>(counters_.back().certain + 1);
}

PositionTransducer::Counter& PositionTransducer::counter() {
  const runtime::Message& message = shared_.message;
  const std::uint32_t depth = among_siblings_ ? message.depth - 1 : 0;
  if (counters_.empty() || counters_.back().depth != depth) {
    counters_.push_back({.depth = depth});
    shared_.formulas.hold(counters_.back().latest);
    if (among_siblings_ && (message.kind & compiler::kInTag) != 0) {
      shared_.call_at_tag_end(*this);
    } else {
      shared_.call_at_end(depth, *this);
    }
  }
  return counters_.back();
}

void PositionTransducer::pop() {
  const Counter& counted = counters_.back();
  for (const Run& run : counted.uncertain) shared_.formulas.drop(run.formula);
  shared_.formulas.drop(counted.latest);
  if (counted.later != kNone) shared_.formulas.drop_open(counted.later);
  counters_.pop_back();
}

// At least k have come if k had before, or k - 1 had and this one counts.
void PositionTransducer::add(Counter& counter, Formula member) {
  runtime::Formulas& formulas = shared_.formulas;
  if (member == kTrue) ++counter.certain;
  const bool is_open = member != kTrue && member != kFalse;
  if (!is_open && counter.uncertain.empty()) return;

  std::vector<Run> runs;
  std::uint64_t total = counter.certain;
  const auto append = [&](Formula formula, std::uint64_t length) {
    if (length == 0 || formulas.is_false(formula) || static_cast<double>(total) > constant_.value_or(0))
      return;
    total += length;
    if (formulas.is_true(formula) && runs.empty()) {
      counter.certain += length;
    } else if (!runs.empty() && runs.back().formula == formula) {
      runs.back().length += length;
    } else {
      formulas.hold(formula);
      runs.push_back({formula, length});
    }
  };
  Formula one_fewer = kTrue;
  for (const Run& run : counter.uncertain) {
    const Formula formula = formulas.reduced(run.formula);
    append(is_open ? formulas.either(formula, formulas.both(one_fewer, member)) : formula, 1);
    append(formula, run.length - 1);
    one_fewer = formula;
  }
  if (is_open) append(formulas.both(one_fewer, member), 1);
  for (const Run& run : counter.uncertain) formulas.drop(run.formula);
  counter.uncertain = std::move(runs);
}

// The formula of "position() >= position", for a whole number.
Formula PositionTransducer::position_from(const Counter& counter, double position) const {
  std::uint64_t reached = counter.certain + 1;
  if (position <= static_cast<double>(reached)) return kTrue;
  for (const Run& run : counter.uncertain) {
    reached += run.length;
    if (position <= static_cast<double>(reached)) return run.formula;
  }
  return kFalse;
}

Formula PositionTransducer::against_constant(const Counter& counter) {
  runtime::Formulas& formulas = shared_.formulas;
  if (std::isnan(*constant_)) return test_.comparison == Comparison::not_equal ? kTrue : kFalse;
  const Formula at_least = position_from(counter, std::ceil(*constant_));
  const Formula beyond = position_from(counter, std::floor(*constant_) + 1);
  switch (test_.comparison) {
    case Comparison::greater: return beyond;
    case Comparison::greater_equal: return at_least;
    case Comparison::less: return formulas.negation(at_least);
    case Comparison::less_equal: return formulas.negation(beyond);
    default: break;
  }
  const Formula equal = at_least == beyond ? kFalse : formulas.both(at_least, formulas.negation(beyond));
  return test_.comparison == Comparison::equal ? equal : formulas.negation(equal);
}

Formula PositionTransducer::against_last(Counter& counter, Formula member) {
  runtime::Formulas& formulas = shared_.formulas;
  const Formula later = formulas.variable(id());
  formulas.hold_open(later);
  if (const Formula earlier = std::exchange(counter.later, later); earlier != kNone) {
    formulas.witness(earlier, member);
    formulas.witness(earlier, later);
    formulas.drop_open(earlier);
  }
  switch (test_.comparison) {
    case Comparison::less_equal: return kTrue;
    case Comparison::greater: return kFalse;
    case Comparison::less:
    case Comparison::not_equal: return later;
    default: return formulas.negation(later);
  }
}

}  // namespace xsift::transducers
