// Runs the fused steps of a plan (compiler/ir/fusion.hpp) on one depth stack.
//
//   //a[b]/c on <a><b/><c/></a>     <a> gets an entry, <b> sets a bit in it, and <c> leaves with the formula
//   true
//
// A step's entry has the bits of its atoms, and a table gives its verdict. An entry gets a variable and a
// formula only if a node has to leave the group while it is open. An element that the start tag refuses, or
// that has nothing more to wait for, gets no entry at all.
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
  // send_attributes().
  void start_element(std::uint32_t label) {
    for (Step* step : by_label_[label < by_label_.size() ? label : runtime::kAnyName]) {
      const std::uint32_t above = step->parent->top;
      if (above != kNone && (step->any_depth || entries_[above].depth + 1 == message_.depth))
        match(*step, above);
    }
  }
  [[nodiscard]] bool has_elements() const { return !leaving_.empty(); }
  [[nodiscard]] bool has_attributes() const { return !leaving_attributes_.empty(); }
  void send_elements();
  // It changes the message.
  void send_attributes();
  // After the transducers have dealt with the end of this element.
  void end_element(std::uint32_t depth) {
    while (entries_[size_ - 1].depth == depth) pop();
  }

  // As in xml::Handler.
  bool describe_rest(std::string& out) const;

 private:
  using Atoms = compiler::FusedStep::Atoms;
  using Verdict = compiler::FusedStep::Verdict;
  class Test;

  struct Step {
    const compiler::FusedStep* plan = nullptr;
    const Verdict* verdicts = nullptr;
    runtime::LabelledTest test{};
    Step* parent = nullptr;
    FusedPart* exit = nullptr;
    std::uint32_t top = kNone;  // its innermost entry
    unsigned shift = 0;         // of the false atoms, in the index of a verdict
    Atoms atom = 0;
    Atoms attribute_atoms = 0;
    Atoms child_atoms = 0;
    bool any_depth = false;
    bool has_steps = false;     // of the main path, to elements
    bool tests_leaves = false;  // its verdict may be taken from the text of a leaf, ahead of the messages
    xml::Interest children = 0;
    xml::Interest descendants = 0;
    xml::Interest branches = 0;
    std::vector<Step*> attribute_branches{};
    std::vector<Step*> attribute_steps{};
    std::vector<std::unique_ptr<Test>> tests{};

    [[nodiscard]] Verdict verdict(Atoms true_atoms, Atoms false_atoms) const {
      return verdicts[true_atoms | static_cast<unsigned>(false_atoms) << shift];
    }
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
    // These are kNone until they are needed.
    Formula variable;
    Formula formula;
    Formula any;  // of it and all the entries below it

    [[nodiscard]] bool holds() const { return is_reached && verdict == Verdict::yes; }
  };

  void match(Step& step, std::uint32_t above);
  Atoms attribute_witnesses(const Step& step);
  bool passes(const Step& step, const xml::Attribute& attribute);
  static Atoms test_all(const Step& step, std::string_view text);
  std::uint32_t push(Step& step, std::uint32_t above, Atoms true_atoms, Atoms false_atoms, Verdict verdict);
  void pop();
  void learn(std::uint32_t entry, Atoms true_atoms, Atoms false_atoms);
  void leave(const Step& step, Formula formula);
  [[nodiscard]] bool is_reached(const Step& step, std::uint32_t above) const;
  Formula formula_to(const Step& step, std::uint32_t above);
  Formula formula_of(std::uint32_t entry);
  Formula formula_of_any(std::uint32_t entry);

  SharedState& shared_;
  runtime::Message& message_;
  // With one query, nobody can tell whether a leaf's verdict comes at its start tag or a message later.
  bool may_decide_early_;
  std::vector<Step> steps_;
  std::vector<std::vector<Step*>> by_label_;  // children before their parents
  std::vector<Entry> entries_;                // the first is the root node's; those from size_ on are stale
  std::uint32_t size_ = 0;
  std::vector<std::uint32_t> pending_;
  std::vector<std::pair<const Step*, Formula>> leaving_;
  std::vector<std::pair<const Step*, Formula>> leaving_attributes_;
};

}  // namespace xsift::transducers
