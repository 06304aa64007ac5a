#include "transducers/fused/fused_steps.hpp"

#include <algorithm>
#include <utility>

#include "transducers/core/value_reading.hpp"

namespace xsift::transducers {

// A fused VT. Its answer for an element is an atom of that element's entry.
class FusedSteps::Test final : public ReadingTransducer {
 public:
  Test(const Place& place, FusedSteps& group, Atoms bit)
      : ReadingTransducer(place, place.detail<compiler::Reading>()), atom(bit), group_(group) {}

  void activate(Activation /*activation*/) override {}
  bool holds_for(std::string_view text) { return reader_.test(text); }
  [[nodiscard]] bool may_notice() const { return reader_.may_notice(); }
  void read_for(std::uint32_t entry) {
    entries_.resize(next_index());
    entries_.push_back(entry);
    start_reading();
  }

  const Atoms atom;

 private:
  void value_read(std::size_t index, runtime::Value&& value) override {
    const bool holds = std::get<bool>(value);
    group_.learn(entries_[index], holds ? atom : 0, holds ? 0 : atom);
  }

  FusedSteps& group_;
  std::vector<std::uint32_t> entries_;
};

FusedSteps::FusedSteps(const compiler::Plan& plan, SharedState& shared,
                       std::span<const std::unique_ptr<Transducer>> parts)
    : shared_(shared),
      message_(shared.message),
      may_decide_early_(plan.queries.size() == 1),
      steps_(plan.fusion.steps.size()) {
  for (std::size_t index = 0; index < steps_.size(); ++index) {
    const compiler::FusedStep& fused = plan.fusion.steps[index];
    Step& step = steps_[index];
    step.plan = &fused;
    step.verdicts = fused.verdicts.data();
    if (index == 0) continue;
    const compiler::Transducer& transducer = plan.transducers[fused.transducer];
    step.test = shared.labels.add(std::get<compiler::NodeTest>(transducer.detail));
    step.shift = fused.atoms;
    step.atom = fused.atom;
    step.any_depth = transducer.kind == compiler::TransducerKind::descendant;
    if (fused.last != compiler::kNoId) step.exit = &dynamic_cast<FusedPart&>(*parts[fused.last]);
    for (const auto [id, atom] : fused.tests)
      step.tests.push_back(std::make_unique<Test>(Place{shared, id, plan.transducers[id]}, *this, atom));
    step.tests_leaves = !step.tests.empty() && (may_decide_early_ || step.atom != 0) &&
                        std::ranges::none_of(step.tests, &Test::may_notice);
    Step& parent = *(step.parent = &steps_[fused.parent]);
    const bool is_attribute = step.test.kinds == compiler::kAttribute;
    if (is_attribute) (step.atom != 0 ? parent.attribute_branches : parent.attribute_steps).push_back(&step);
    (is_attribute ? parent.attribute_atoms : parent.child_atoms) |= step.atom;
    (step.atom != 0   ? parent.branches
     : step.any_depth ? parent.descendants
                      : parent.children) |= step.test.interest;
    parent.has_steps = parent.has_steps || (step.atom == 0 && !is_attribute);
  }
  by_label_.resize(shared.labels.size());
  for (Step* step = &steps_.back(); step != steps_.data(); --step) {
    for (std::uint32_t label = 0; step->test.kinds == compiler::kElement && label < by_label_.size();
         ++label) {
      if (step->test.label == label || step->test.label == runtime::kAnyName)
        by_label_[label].push_back(step);
    }
  }
}

FusedSteps::~FusedSteps() = default;

void FusedSteps::start_input() {
  Step& root = steps_[0];
  entries_.push_back({&root, 0, kNone, kNone, 0, 0, Verdict::yes, true, false, kNone, kNone, kNone});
  root.top = size_++;
  message_.cursor->want_children(0, root.children);
  message_.cursor->want_descendants(root.descendants);
}

void FusedSteps::match(Step& step, std::uint32_t above) {
  const Entry& parent = entries_[above];
  const bool is_branch = step.atom != 0;
  const bool is_needless = is_branch
                               ? parent.verdict != Verdict::open || (parent.true_atoms & step.atom) != 0
                               : parent.verdict == Verdict::no && (!step.any_depth || parent.below == kNone);
  if (is_needless || !step.test.passes(message_)) return;

  Atoms true_atoms = step.attribute_atoms != 0 ? attribute_witnesses(step) : 0;
  Atoms false_atoms = step.attribute_atoms & ~true_atoms;
  Verdict verdict = step.verdict(true_atoms, false_atoms);
  if (verdict == Verdict::open && step.tests_leaves) {
    if (const std::optional<std::string_view> text = message_.cursor->leaf_text()) {
      const Atoms all_true = true_atoms | test_all(step, *text);
      const Verdict last = step.verdict(all_true, ~all_true & ((1U << step.shift) - 1));
      // A witness that fails changes nothing, whenever it fails.
      if (may_decide_early_ || last == Verdict::no) verdict = last;
    }
  }
  if (verdict == Verdict::no) return;
  if (verdict == Verdict::yes && is_branch) {
    learn(above, step.atom, 0);
    return;
  }
  if (verdict == Verdict::yes && !step.has_steps) {
    leave(step, formula_to(step, above));
    return;
  }
  const std::uint32_t entry = push(step, above, true_atoms, false_atoms, verdict);
  if (verdict == Verdict::open) {
    for (const std::unique_ptr<Test>& test : step.tests) test->read_for(entry);
  }
  if (step.exit != nullptr || !step.attribute_steps.empty()) leave(step, formula_of(entry));
}

FusedSteps::Atoms FusedSteps::attribute_witnesses(const Step& step) {
  Atoms witnessed = 0;
  for (const xml::Attribute& attribute : message_.cursor->attribute_names()) {
    for (const Step* branch : step.attribute_branches) {
      if (!passes(*branch, attribute)) continue;
      const Atoms true_atoms =
          branch->tests.empty() ? 0 : test_all(*branch, message_.cursor->value_of(attribute));
      if (branch->verdict(true_atoms, ~true_atoms & ((1U << branch->shift) - 1)) == Verdict::yes)
        witnessed |= branch->atom;
    }
  }
  return witnessed;
}

bool FusedSteps::passes(const Step& step, const xml::Attribute& attribute) {
  if (step.test.label != runtime::kAnyName && step.test.label != attribute.name->label) return false;
  return step.test.passes({.kind = compiler::kAttribute, .name = attribute.name, .cursor = message_.cursor});
}

FusedSteps::Atoms FusedSteps::test_all(const Step& step, std::string_view text) {
  Atoms true_atoms = 0;
  for (const std::unique_ptr<Test>& test : step.tests) true_atoms |= test->holds_for(text) ? test->atom : 0;
  return true_atoms;
}

std::uint32_t FusedSteps::push(Step& step, std::uint32_t above, Atoms true_atoms, Atoms false_atoms,
                               Verdict verdict) {
  if (size_ == entries_.size()) entries_.resize(2 * entries_.size());
  const bool is_covered = step.top != kNone && (entries_[step.top].holds() || entries_[step.top].is_covered);
  entries_[size_] = {&step,   message_.depth,          above,      step.top, true_atoms, false_atoms,
                     verdict, is_reached(step, above), is_covered, kNone,    kNone,      kNone};
  xml::Cursor& cursor = *message_.cursor;
  cursor.want_end(message_.depth);
  cursor.want_children(message_.depth, step.children | (verdict == Verdict::open ? step.branches : 0));
  if (step.descendants != 0) cursor.want_descendants(step.descendants);
  return step.top = size_++;
}

void FusedSteps::pop() {
  const Entry& entry = entries_[--size_];
  if (entry.verdict == Verdict::open) learn(size_, 0, entry.step->child_atoms & ~entry.true_atoms);
  entry.step->top = entry.below;
  if (entry.formula != kNone) shared_.formulas.drop(entry.formula);
  if (entry.any != kNone) shared_.formulas.drop(entry.any);
}

// A verdict in a branch travels up to the main path, where it sets the variable if there is one.
void FusedSteps::learn(std::uint32_t index, Atoms true_atoms, Atoms false_atoms) {
  for (;;) {
    Entry& entry = entries_[index];
    if (entry.verdict != Verdict::open) return;
    entry.true_atoms |= true_atoms;
    entry.false_atoms |= false_atoms;
    entry.verdict = entry.step->verdict(entry.true_atoms, entry.false_atoms);
    if (entry.verdict == Verdict::open) return;
    if (entry.variable != kNone) {
      if (entry.verdict == Verdict::yes) shared_.formulas.witness(entry.variable, kTrue);
      shared_.formulas.drop_open(std::exchange(entry.variable, kNone));
    }
    if (entry.verdict == Verdict::no || entry.step->atom == 0) return;
    true_atoms = entry.step->atom;
    false_atoms = 0;
    index = entry.above;
  }
}

void FusedSteps::leave(const Step& step, Formula formula) {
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
    for (const xml::Attribute& attribute : message_.cursor->attribute_names()) {
      for (const Step* step : owner->attribute_steps) {
        if (!passes(*step, attribute)) continue;
        message_.name = attribute.name;
        message_.attribute = &attribute;
        // Only an OU follows, which reads no value if it counts.
        if (shared_.results.content() != runtime::Content::none)
          message_.value = message_.cursor->value_of(attribute);
        step->exit->emit(formula);
      }
    }
    shared_.formulas.drop(formula);
  }
  leaving_attributes_.clear();
}

bool FusedSteps::is_reached(const Step& step, std::uint32_t above) const {
  return entries_[above].holds() || (step.any_depth && entries_[above].is_covered);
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

// Entries of a branch matter only while the one of the main path above them is open.
bool FusedSteps::describe_rest(std::string& out) const {
  for (const Entry& entry : std::span(entries_).first(size_)) {
    if (entry.step->atom != 0 || entry.verdict == Verdict::no) continue;
    if (entry.verdict == Verdict::open) return false;
    if (entry.step->has_steps)
      out += " f" + std::to_string(entry.step - steps_.data()) + '@' + std::to_string(entry.depth);
  }
  return true;
}

}  // namespace xsift::transducers
