// How nodes leave the fused steps: under a formula, or as a number if they are only counted.
#include "transducers/fused/fused_steps.hpp"

namespace xsift::transducers {

// `entry` is the element's own, or kNone if its qualifiers hold and it needs none.
void FusedSteps::count_nodes(const Step& step, std::uint32_t above, std::uint32_t entry) {
  const auto add = [&](std::uint32_t query, std::uint64_t count) {
    entry != kNone ? count_at(entry, query, count) : count_after(step, above, query, count);
  };
  if (step.counted != kNone) add(step.counted, 1);
  for (const Step* attributes : step.counted_attributes) {
    std::uint64_t count = 0;
    for (const xml::Attribute& attribute : cursor_->attribute_names())
      count += passes(*attributes, attribute) ? 1 : 0;
    if (count > 0) add(attributes->counted, count);
  }
}

// Counts nodes that are results if the steps before this one lead to its element. They wait in one undecided
// entry at a time. A choice among several entries takes a formula.
void FusedSteps::count_after(const Step& step, std::uint32_t above, std::uint32_t query,
                             std::uint64_t count) {
  if (is_reached(step, above)) {
    shared_.results.offer_count(query, kTrue, count);
  } else if (step.any_depth && entries_[above].below != kNone) {
    has_effects_ = true;
    shared_.results.offer_count(query, formula_of_any(above), count);
  } else {
    count_at(above, query, count);
  }
}

void FusedSteps::count_at(std::uint32_t index, std::uint32_t query, std::uint64_t count) {
  Entry& entry = entries_[index];
  if (entry.verdict == Verdict::no) return;
  if (entry.verdict == Verdict::yes) {
    count_after(*entry.step, entry.above, query, count);
  } else if (entry.waiting == 0 || entry.query == query) {
    entry.query = query;
    entry.waiting += count;
  } else {
    has_effects_ = true;
    shared_.results.offer_count(query, formula_of(index), count);
  }
}

void FusedSteps::leave(const Step& step, Formula formula) {
  has_effects_ = true;
  if (shared_.formulas.is_false(formula)) return;
  if (step.exit != nullptr) leaving_.emplace_back(&step, formula);
  if (step.attribute_steps.empty()) return;
  // It must outlast the element's own message.
  shared_.formulas.hold(formula);
  leaving_attributes_.emplace_back(&step, formula);
}

void FusedSteps::send_elements() {
  for (const auto& [step, formula] : leaving_) step->exit->emit(formula);
  leaving_.clear();
}

void FusedSteps::send_attributes() {
  message_.kind = compiler::kAttribute;
  ++message_.depth;
  for (const auto& [owner, formula] : leaving_attributes_) {
    for (const xml::Attribute& attribute : cursor_->attribute_names()) {
      for (const Step* step : owner->attribute_steps) {
        if (!passes(*step, attribute)) continue;
        message_.name = attribute.name;
        message_.attribute = &attribute;
        // Only an OU follows, which reads no value if it counts.
        if (shared_.results.content() != runtime::Content::none)
          message_.value = cursor_->value_of(attribute);
        step->exit->emit(formula);
      }
    }
    shared_.formulas.drop(formula);
  }
  leaving_attributes_.clear();
}

// The formula under which the steps before this one lead to the element.
Formula FusedSteps::formula_to(const Step& step, std::uint32_t above) {
  if (is_reached(step, above)) return kTrue;
  return step.any_depth ? formula_of_any(above) : formula_of(above);
}

Formula FusedSteps::formula_of(std::uint32_t index) {
  Entry& entry = entries_[index];
  if (entry.holds()) return kTrue;
  if (entry.verdict == Verdict::no) return kFalse;
  runtime::Formulas& formulas = shared_.formulas;
  if (entry.formula == kNone) {
    cursor_->want_end(entry.depth);
    if (entry.verdict == Verdict::open)
      formulas.hold_open(entry.variable = formulas.variable(entry.step->plan->qualifier));
    entry.formula =
        formulas.both(formula_to(*entry.step, entry.above), entry.variable != kNone ? entry.variable : kTrue);
    formulas.hold(entry.formula);
  }
  entry.is_reached = entry.is_reached || formulas.is_true(entry.formula);
  return entry.formula;
}

// The entries of one step may be as many as the input is deep, so this does not recurse over them.
Formula FusedSteps::formula_of_any(std::uint32_t index) {
  const std::size_t outer = pending_.size();
  for (; index != kNone && entries_[index].any == kNone; index = entries_[index].below)
    pending_.push_back(index);
  Formula any = index != kNone ? entries_[index].any : kFalse;
  for (; pending_.size() > outer; pending_.pop_back()) {
    const std::uint32_t entry = pending_.back();
    any = entries_[entry].any = shared_.formulas.either(any, formula_of(entry));
    shared_.formulas.hold(any);
  }
  return any;
}

}  // namespace xsift::transducers
