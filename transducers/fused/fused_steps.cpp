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
  [[nodiscard]] Atoms unsure_if(bool verdict) const {
    return reader_.stands_despite_references(verdict) ? 0 : atom;
  }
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
    if (step.any_depth) step.reach = kFar;
    const compiler::NodeTest& test = *step.test.test;
    step.takes_unprefixed = test.space == compiler::NodeTest::Space::any ||
                            (test.space == compiler::NodeTest::Space::prefix && test.space_name.empty());
    for (const auto [id, atom] : fused.tests) {
      step.tests.push_back(std::make_unique<Test>(Place{shared, id, plan.transducers[id]}, *this, atom));
      step.unsure_if_true |= step.tests.back()->unsure_if(true);
      step.unsure_if_false |= step.tests.back()->unsure_if(false);
    }
    step.fails_plainly = step.unsure_if_false == 0 && step.last_verdict(0) == Verdict::no;
    if (step.tests.size() == 1) step.sole_test = step.tests[0].get();
    step.tests_leaves = !step.tests.empty() && (may_decide_early_ || step.atom != 0) &&
                        std::ranges::none_of(step.tests, &Test::may_notice);
    if (fused.last != compiler::kNoId) connect(step, plan, parts);
    step.parent = &steps_[fused.parent];
    join_parent(step);
  }
  for (Step& step : steps_) {
    for (unsigned atoms = 0; atoms < 1U << step.shift; ++atoms) {
      step.end_may_pass =
          step.end_may_pass || (step.verdict(atoms, step.attribute_atoms & ~atoms) == Verdict::open &&
                                step.last_verdict(atoms) == Verdict::yes);
    }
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

void FusedSteps::connect(Step& step, const compiler::Plan& plan,
                         std::span<const std::unique_ptr<Transducer>> parts) {
  const std::vector<compiler::Edge>& out = plan.transducers[step.plan->last].out;
  const compiler::Transducer& next = plan.transducers[out.front().to];
  const auto* output = std::get_if<compiler::Output>(&next.detail);
  if (shared_.results.content() == runtime::Content::none && out.size() == 1 && output != nullptr &&
      next.owner == compiler::kNoId && output->feed == compiler::kNoId) {
    step.counted = output->query;
  } else {
    step.exit = &dynamic_cast<FusedPart&>(*parts[step.plan->last]);
    step.sends = true;
  }
}

void FusedSteps::join_parent(Step& step) {
  Step& parent = *step.parent;
  const bool is_attribute = step.test.kinds == compiler::kAttribute;
  if (is_attribute && step.atom != 0) {
    parent.attribute_branches.push_back(&step);
    parent.attribute_atoms |= step.atom;
  } else if (is_attribute) {
    (step.sends ? parent.attribute_steps : parent.counted_attributes).push_back(&step);
    parent.sends = parent.sends || step.sends;
  } else if (step.atom != 0) {
    parent.child_atoms |= step.atom;
    (step.any_depth ? parent.descendant_branches : parent.child_branches) |= step.test.interest;
  } else {
    parent.has_steps = true;
    (step.any_depth ? parent.descendants : parent.children) |= step.test.interest;
  }
}

void FusedSteps::start_input() {
  cursor_ = message_.cursor;
  Step& root = steps_[0];
  entries_.push_back({&root, 0, kNone, kNone, 0, 0, Verdict::yes, true, false});
  root.top = size_++;
  root.top_depth = 0;
  cursor_->want_children(0, root.children);
  cursor_->want_descendants(root.descendants);
}

bool FusedSteps::start_element(std::uint32_t label) {
  has_effects_ = false;
  while (unwatched_depth_ != 0 && has_ended(unwatched_depth_)) pop();
  for (Step* step : by_label_[label]) {
    if (message_.depth - step->parent->top_depth <= step->reach) match(*step, step->parent->top);
  }
  return has_effects_;
}

void FusedSteps::match(Step& step, std::uint32_t above) {
  const Entry& parent = entries_[above];
  const bool is_branch = step.atom != 0;
  if ((parent.true_atoms & step.atom) != 0) return;
  const bool is_settled = parent.verdict != Verdict::open && (is_branch || parent.verdict == Verdict::no);
  if (is_settled && (!step.any_depth || parent.below == kNone)) return;
  if (!passes_space(step, *message_.name)) return;

  Atoms true_atoms = 0;
  Verdict verdict = step.verdict(0, 0);
  if (step.attribute_atoms != 0) {
    true_atoms = attribute_witnesses(step);
    verdict = step.verdict(true_atoms, step.attribute_atoms & ~true_atoms);
  }
  if (verdict == Verdict::open && step.tests_leaves) verdict = leaf_verdict(step, true_atoms);
  if (verdict == Verdict::no) return;
  if (verdict == Verdict::open || step.has_steps) {
    enter(step, above, true_atoms, verdict);
  } else if (is_branch) {
    witness(step, above);
  } else {
    if (step.counts()) count_nodes(step, above, kNone);
    if (step.sends) leave(step, formula_to(step, above));
  }
}

// Open if the element is not known to be a leaf, or if its verdict has to wait for the messages.
FusedSteps::Verdict FusedSteps::leaf_verdict(const Step& step, Atoms true_atoms) {
  const std::optional<std::string_view> source = cursor_->leaf_source();
  if (!source) return Verdict::open;
  const Atoms passed = test_all(step, *source);
  if ((true_atoms | passed) == 0 && step.fails_plainly) return Verdict::no;
  const bool is_unsure = ((passed & step.unsure_if_true) | (~passed & step.unsure_if_false)) != 0;
  if (is_unsure && cursor_->has_reference(*source)) return Verdict::open;
  const Verdict verdict = step.last_verdict(true_atoms | passed);
  // A witness that fails changes nothing, whenever it fails.
  return may_decide_early_ || verdict == Verdict::no ? verdict : Verdict::open;
}

void FusedSteps::enter(Step& step, std::uint32_t above, Atoms true_atoms, Verdict verdict) {
  const std::uint32_t entry = push(step, above, true_atoms, verdict);
  if (verdict == Verdict::open) {
    for (const std::unique_ptr<Test>& test : step.tests) test->read_for(entry);
  }
  if (step.counts()) count_nodes(step, above, entry);
  if (step.sends) leave(step, formula_of(entry));
}

FusedSteps::Atoms FusedSteps::attribute_witnesses(const Step& step) {
  Atoms witnessed = 0;
  for (const Step* branch : step.attribute_branches) {
    for (const xml::Attribute& attribute : cursor_->attribute_names()) {
      if (!passes(*branch, attribute)) continue;
      const Atoms true_atoms = branch->tests.empty() ? 0 : test_all(*branch, cursor_->value_of(attribute));
      if (branch->last_verdict(true_atoms) == Verdict::yes) witnessed |= branch->atom;
    }
  }
  return witnessed;
}

bool FusedSteps::passes_whole_test(const Step& step, const xml::Name& name) const {
  return step.test.passes({.kind = step.test.kinds, .name = &name, .cursor = cursor_});
}

FusedSteps::Atoms FusedSteps::test_all(const Step& step, std::string_view text) {
  if (step.sole_test == nullptr) return test_each(step, text);
  return step.sole_test->holds_for(text) ? step.sole_test->atom : 0;
}

FusedSteps::Atoms FusedSteps::test_each(const Step& step, std::string_view text) {
  Atoms true_atoms = 0;
  for (const std::unique_ptr<Test>& test : step.tests) true_atoms |= test->holds_for(text) ? test->atom : 0;
  return true_atoms;
}

std::uint32_t FusedSteps::push(Step& step, std::uint32_t above, Atoms true_atoms, Verdict verdict) {
  if (size_ == entries_.size()) grow();
  const std::uint32_t depth = message_.depth;
  const bool is_open = verdict == Verdict::open;
  const bool is_unwatched = !is_open || (!step.end_may_pass && step.tests.empty());
  entries_[size_] = {
      .step = &step,
      .depth = depth,
      .above = above,
      .below = step.top,
      .true_atoms = true_atoms,
      .false_atoms = static_cast<Atoms>(step.attribute_atoms & ~true_atoms),
      .verdict = verdict,
      .is_reached = is_reached(step, above),
      .is_covered = step.top != kNone && (entries_[step.top].holds() || entries_[step.top].is_covered),
      .is_unwatched = is_unwatched};
  if (!is_unwatched) cursor_->want_end(depth);
  cursor_->want_children(depth, runtime::kMarker | step.children | (is_open ? step.child_branches : 0));
  const xml::Interest descendants = step.descendants | (is_open ? step.descendant_branches : 0);
  if (descendants != 0) cursor_->want_descendants(descendants);
  unwatched_depth_ = is_unwatched ? depth : 0;
  step.top_depth = depth;
  return step.top = size_++;
}

void FusedSteps::grow() { entries_.resize(2 * entries_.size()); }

void FusedSteps::pop() {
  const Entry& entry = entries_[--size_];
  if (entry.verdict == Verdict::open && (!entry.is_unwatched || entry.variable != kNone))
    learn(size_, 0, entry.step->child_atoms & ~entry.true_atoms);
  entry.step->top = entry.below;
  entry.step->top_depth = entry.below != kNone ? entries_[entry.below].depth : -kFar;
  unwatched_depth_ = entries_[size_ - 1].is_unwatched ? entries_[size_ - 1].depth : 0;
  if (entry.formula != kNone) shared_.formulas.drop(entry.formula);
  if (entry.any != kNone) shared_.formulas.drop(entry.any);
}

// A verdict in a branch travels up to the main path, where it decides what has waited for it.
void FusedSteps::learn(std::uint32_t index, Atoms true_atoms, Atoms false_atoms) {
  Entry& entry = entries_[index];
  entry.true_atoms |= true_atoms;
  if (entry.verdict != Verdict::open) return;
  entry.false_atoms |= false_atoms;
  entry.verdict = entry.step->verdict(entry.true_atoms, entry.false_atoms);
  if (entry.verdict == Verdict::open) return;
  if (entry.variable != kNone) {
    has_effects_ = true;
    if (entry.verdict == Verdict::yes) shared_.formulas.witness(entry.variable, kTrue);
    shared_.formulas.drop_open(std::exchange(entry.variable, kNone));
  }
  if (entry.verdict == Verdict::no) return;
  if (entry.step->atom != 0) witness(*entry.step, entry.above);
  if (entry.waiting > 0) count_after(*entry.step, entry.above, entry.query, entry.waiting);
}

// A descendant is a witness for all the contexts around it. Where one has the atom already, so have those
// further out, so each entry is visited once.
void FusedSteps::witness(const Step& branch, std::uint32_t above) {
  for (; above != kNone && (entries_[above].true_atoms & branch.atom) == 0; above = entries_[above].below) {
    learn(above, branch.atom, 0);
    if (!branch.any_depth) return;
  }
}

// Entries of a branch matter only while the one of the main path above them is open.
bool FusedSteps::describe_rest(std::string& out) const {
  for (const Entry& entry : std::span(entries_).first(size_)) {
    if (entry.step->atom != 0 || entry.verdict == Verdict::no ||
        (entry.is_unwatched && has_ended(entry.depth)))
      continue;
    if (entry.verdict == Verdict::open) return false;
    if (entry.step->has_steps)
      out += " f" + std::to_string(entry.step - steps_.data()) + '@' + std::to_string(entry.depth);
  }
  return true;
}

}  // namespace xsift::transducers
