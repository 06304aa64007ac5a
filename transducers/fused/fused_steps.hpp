// Runs the fused steps of a plan (compiler/ir/fusion.hpp) on one depth stack.
//
//   //a[b]/c on <a><b/><c/></a>     <a> gets an entry, <b> sets a bit in it, and <c> leaves with the formula
//   true
//
// A step's entry has the bits of its atoms, and a table gives its verdict. An entry gets a variable and a
// formula only if a node has to leave the group while it is open; nodes that are only counted wait in the
// entry as a number. An element that the start tag refuses, or that has nothing more to wait for, gets no
// entry at all.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "compiler/ir/plan.hpp"
#include "transducers/fused/fused_part.hpp"

namespace xsift::transducers {

class FusedSteps {
 public:
  // `parts` has a FusedPart for each member of the plan's fusion.
  FusedSteps(const compiler::Plan& plan, SharedState& shared,
             std::span<const std::unique_ptr<Transducer>> parts);
  FusedSteps(const FusedSteps&) = delete;
  FusedSteps& operator=(const FusedSteps&) = delete;
  ~FusedSteps();

  void start_input();
  // Matches the element at the message. What leaves the group waits for send_elements() and
  // send_attributes(). Returns false if nothing leaves and no formula was touched.
  bool start_element(std::uint32_t label);
  [[nodiscard]] bool has_elements() const { return !leaving_.empty(); }
  [[nodiscard]] bool has_attributes() const { return !leaving_attributes_.empty(); }
  void send_elements();
  // It changes the message.
  void send_attributes();
  // After the transducers have dealt with the end of this element.
  void end_element(std::uint32_t depth) {
    while (entries_[size_ - 1].depth >= depth) pop();
  }

  // As in xml::Handler.
  bool describe_rest(std::string& out) const;

 private:
  using Atoms = compiler::FusedStep::Atoms;
  using Verdict = compiler::FusedStep::Verdict;
  class Test;

  // More than any depth.
  static constexpr std::int64_t kFar = std::int64_t{1} << 32U;

  struct Step {
    const compiler::FusedStep* plan = nullptr;
    const Verdict* verdicts = nullptr;
    runtime::LabelledTest test{};
    Step* parent = nullptr;
    FusedPart* exit = nullptr;
    std::uint32_t counted = kNone;   // in place of an exit, the query that only counts its nodes
    std::uint32_t top = kNone;       // its innermost entry
    std::int64_t top_depth = -kFar;  // the depth of that entry
    std::int64_t reach = 1;          // how far below its parent's entry it matches
    unsigned shift = 0;              // of the false atoms, in the index of a verdict
    Atoms atom = 0;
    Atoms attribute_atoms = 0;
    Atoms child_atoms = 0;
    Atoms unsure_if_true = 0;  // the tests whose verdict on source text a reference could change
    Atoms unsure_if_false = 0;
    bool takes_unprefixed = false;  // a name with its label and no prefix passes its test
    bool sends = false;             // it or one of its attribute steps has an exit
    bool any_depth = false;
    bool fails_plainly = false;  // a leaf with no true atom fails, whatever references it has
    bool end_may_pass = false;   // its end tag may turn an open verdict into yes
    bool has_steps = false;      // of the main path, to elements
    bool tests_leaves = false;   // its verdict may be taken from the text of a leaf, ahead of the messages
    xml::Interest children = 0;
    xml::Interest descendants = 0;
    xml::Interest child_branches = 0;
    xml::Interest descendant_branches = 0;
    std::vector<Step*> attribute_branches{};
    std::vector<Step*> attribute_steps{};
    std::vector<Step*> counted_attributes{};
    std::vector<std::unique_ptr<Test>> tests{};
    Test* sole_test = nullptr;  // set if it has just one, as most have

    [[nodiscard]] Verdict verdict(Atoms true_atoms, Atoms false_atoms) const {
      return verdicts[true_atoms | static_cast<unsigned>(false_atoms) << shift];
    }
    // When all its other atoms are false.
    [[nodiscard]] Verdict last_verdict(Atoms true_atoms) const {
      return verdict(true_atoms, ~true_atoms & ((1U << shift) - 1));
    }
    [[nodiscard]] bool counts() const { return counted != kNone || !counted_attributes.empty(); }
  };

  struct Entry {
    Step* step;
    std::uint32_t depth;
    std::uint32_t above;  // the innermost entry of the parent step
    std::uint32_t below;  // the entry of the same step that was innermost before
    Atoms true_atoms;
    Atoms false_atoms;
    Verdict verdict;
    bool is_reached;  // whether the steps before it are known to have led here
    bool is_covered;  // whether an entry below it is known to hold
    // Its end can decide nothing but its formula, and is asked for only if it gets one. Otherwise the entry
    // is popped at the first message after its end.
    bool is_unwatched = false;
    // These are kNone until they are needed.
    Formula variable = kNone;
    Formula formula = kNone;
    Formula any = kNone;          // of it and all the entries below it
    std::uint32_t query = kNone;  // whose nodes `waiting` counts
    std::uint64_t waiting = 0;

    [[nodiscard]] bool holds() const { return is_reached && verdict == Verdict::yes; }
  };

  void connect(Step& step, const compiler::Plan& plan, std::span<const std::unique_ptr<Transducer>> parts);
  static void join_parent(Step& step);

  // These two are the work of most tags. What fewer tags need is kept out of line, so that they stay small.
  [[gnu::always_inline]] inline void match(Step& step, std::uint32_t above);
  [[gnu::always_inline]] inline Verdict leaf_verdict(const Step& step, Atoms true_atoms);
  [[gnu::noinline]] void enter(Step& step, std::uint32_t above, Atoms true_atoms, Verdict verdict);
  [[gnu::noinline]] Atoms attribute_witnesses(const Step& step);
  [[nodiscard]] bool passes(const Step& step, const xml::Attribute& attribute) const {
    return (step.test.label == attribute.name->label || step.test.label == runtime::kAnyName) &&
           passes_space(step, *attribute.name);
  }
  // For a name that has the step's label.
  [[nodiscard]] bool passes_space(const Step& step, const xml::Name& name) const {
    return (step.takes_unprefixed && name.local_start == 0) || passes_whole_test(step, name);
  }
  [[nodiscard, gnu::noinline]] bool passes_whole_test(const Step& step, const xml::Name& name) const;
  static Atoms test_all(const Step& step, std::string_view text);
  [[gnu::noinline]] static Atoms test_each(const Step& step, std::string_view text);
  [[gnu::always_inline]] inline std::uint32_t push(Step& step, std::uint32_t above, Atoms true_atoms,
                                                   Verdict verdict);
  [[gnu::noinline]] void grow();
  [[gnu::noinline]] void pop();
  void learn(std::uint32_t entry, Atoms true_atoms, Atoms false_atoms);
  [[gnu::noinline]] void witness(const Step& branch, std::uint32_t above);
  // A new element has no marker until it gets an entry.
  [[nodiscard]] bool has_ended(std::uint32_t depth) const {
    return (cursor_->wanted_children(depth) & runtime::kMarker) == 0;
  }

  // fused_exits.cpp
  [[gnu::noinline]] void count_nodes(const Step& step, std::uint32_t above, std::uint32_t entry);
  void count_after(const Step& step, std::uint32_t above, std::uint32_t query, std::uint64_t count);
  void count_at(std::uint32_t entry, std::uint32_t query, std::uint64_t count);
  [[gnu::noinline]] void leave(const Step& step, Formula formula);
  [[nodiscard]] bool is_reached(const Step& step, std::uint32_t above) const {
    return entries_[above].holds() || (step.any_depth && entries_[above].is_covered);
  }
  Formula formula_to(const Step& step, std::uint32_t above);
  Formula formula_of(std::uint32_t entry);
  Formula formula_of_any(std::uint32_t entry);

  SharedState& shared_;
  runtime::Message& message_;
  xml::Cursor* cursor_ = nullptr;
  bool has_effects_ = false;  // what start_element() will return
  // With one query, nobody can tell whether a leaf's verdict comes at its start tag or a message later.
  bool may_decide_early_;
  std::vector<Step> steps_;
  std::vector<std::vector<Step*>> by_label_;  // children before their parents
  std::vector<Entry> entries_;                // the first is the root node's; those from size_ on are stale
  std::uint32_t size_ = 0;
  std::uint32_t unwatched_depth_ = 0;  // that of the last entry if it is unwatched
  std::vector<std::uint32_t> pending_;
  std::vector<std::pair<const Step*, Formula>> leaving_;
  std::vector<std::pair<const Step*, Formula>> leaving_attributes_;
};

}  // namespace xsift::transducers
