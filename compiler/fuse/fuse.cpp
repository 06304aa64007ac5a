#include "compiler/fuse/fuse.hpp"

#include <algorithm>
#include <optional>
#include <utility>

namespace xsift::compiler {
namespace {

// A tag costs a look at each fused step that tests for its name, active or not, where the router costs
// nothing for one that is idle. So the steps of a large query set are left to the router.
constexpr std::size_t kMostFusedSteps = 64;

using Verdict = FusedStep::Verdict;

// The qualifiers of one step, in postfix order.
struct Program {
  struct Instruction {
    Condition::Gate gate;
    FusedStep::Atoms atom = 0;
  };

  // Kleene's logic, which is also that of formulas.
  [[nodiscard]] Verdict run(unsigned true_atoms, unsigned false_atoms, std::vector<Verdict>& stack) const {
    stack.clear();
    for (const auto [gate, atom] : instructions) {
      if (gate == Condition::Gate::variable) {
        stack.push_back((true_atoms & atom) != 0    ? Verdict::yes
                        : (false_atoms & atom) != 0 ? Verdict::no
                                                    : Verdict::open);
      } else if (gate == Condition::Gate::not_) {
        if (stack.back() != Verdict::open)
          stack.back() = stack.back() == Verdict::yes ? Verdict::no : Verdict::yes;
      } else {
        const Verdict right = stack.back();
        stack.pop_back();
        const Verdict decisive = gate == Condition::Gate::and_ ? Verdict::no : Verdict::yes;
        if (stack.back() != decisive && (right == decisive || right == Verdict::open)) stack.back() = right;
      }
    }
    if (std::ranges::count(stack, Verdict::no) > 0) return Verdict::no;
    return std::ranges::count(stack, Verdict::open) > 0 ? Verdict::open : Verdict::yes;
  }

  std::vector<Instruction> instructions;  // each qualifier leaves one verdict on the stack
};

class Fuser {
 public:
  explicit Fuser(const std::vector<Transducer>& plan) : plan_(plan), counted_(plan.size()) {
    for (const Transducer& transducer : plan) {
      if (const auto* counting = std::get_if<Counting>(&transducer.detail)) {
        for (const Id member : counting->members) counted_[member] = true;
      }
    }
  }

  Fusion run() {
    draft_.steps.emplace_back();
    draft_.programs.emplace_back();
    if (!plan_.empty()) follow_main(0, 0);
    if (draft_.steps.size() == 1) return {};
    drop_unread_steps();
    Fusion fusion{std::move(draft_.steps), std::vector<bool>(plan_.size())};
    for (const Id member : draft_.members) fusion.members[member] = true;
    std::vector<Verdict> stack;
    for (std::size_t index = 0; index < fusion.steps.size(); ++index) {
      FusedStep& step = fusion.steps[index];
      step.verdicts.assign(std::size_t{1} << (2 * step.atoms), Verdict::open);
      for (unsigned state = 0; state < step.verdicts.size(); ++state) {
        const unsigned true_atoms = state & ((1U << step.atoms) - 1);
        if ((true_atoms & (state >> step.atoms)) == 0)
          step.verdicts[state] = draft_.programs[index].run(true_atoms, state >> step.atoms, stack);
      }
    }
    return fusion;
  }

 private:
  // What has been taken so far. A copy is kept while a qualifier is tried, since its last part may not fit.
  struct Draft {
    std::vector<FusedStep> steps;
    std::vector<Program> programs;
    std::vector<Id> members;
  };

  [[nodiscard]] std::optional<Id> only_next(Id id) const {
    const std::vector<Edge>& out = plan_[id].out;
    return out.size() == 1 && out[0].role == Edge::Role::activation ? std::optional(out[0].to) : std::nullopt;
  }

  [[nodiscard]] Kinds kinds_of(Id id) const {
    const auto* test = std::get_if<NodeTest>(&plan_[id].detail);
    return test == nullptr || test->ids ? 0 : test->kinds;
  }

  [[nodiscard]] bool goes_down(Id id) const {
    return plan_[id].kind == TransducerKind::child || plan_[id].kind == TransducerKind::descendant;
  }

  std::uint32_t add_step(Id id, std::uint32_t parent, FusedStep::Atoms atom) {
    draft_.steps.push_back({.transducer = id, .parent = parent, .atom = atom});
    draft_.programs.emplace_back();
    draft_.members.push_back(id);
    return static_cast<std::uint32_t>(draft_.steps.size() - 1);
  }

  // 0 if the step has no room for another.
  FusedStep::Atoms add_atom(std::uint32_t step) {
    unsigned& atoms = draft_.steps[step].atoms;
    if (atoms == FusedStep::kMostAtoms) return 0;
    draft_.programs[step].instructions.push_back(
        {Condition::Gate::variable, static_cast<FusedStep::Atoms>(1U << atoms)});
    return static_cast<FusedStep::Atoms>(1U << atoms++);
  }

  // Takes what it can of all that reads the tape after `last`, the last transducer of this step.
  void follow_main(std::uint32_t step, Id last) {
    const std::optional<Id> next = only_next(last);
    if (next && step != 0) {
      if (const std::optional<Id> end = try_qualifier(step, *next)) {
        follow_main(step, *end);
        return;
      }
    }
    const bool splits = next && plan_[*next].kind == TransducerKind::split && plan_[*next].owner == kNoId;
    bool leaves = false;
    for (const Edge& edge : plan_[splits ? *next : last].out) {
      const bool taken = edge.role == Edge::Role::activation &&
                         (take_main_step(step, edge.to) || (splits && take_twin(step, edge.to)));
      leaves = leaves || !taken;
    }
    if (step == 0) return;
    if (leaves) draft_.steps[step].last = last;
    if (splits && !leaves) draft_.members.push_back(*next);
  }

  bool take_main_step(std::uint32_t parent, Id id) {
    const TransducerKind kind = plan_[id].kind;
    if (draft_.steps.size() >= kMostFusedSteps || !goes_down(id)) return false;
    if (kinds_of(id) == kElement) {
      follow_main(add_step(id, parent, 0), id);
      return true;
    }
    // Anything but an OU might need its attributes in one order with other nodes.
    const std::optional<Id> next = only_next(id);
    if (parent == 0 || kind != TransducerKind::child || kinds_of(id) != kAttribute || !next ||
        plan_[*next].kind != TransducerKind::output || plan_[*next].owner != kNoId)
      return false;
    draft_.steps[add_step(id, parent, 0)].last = id;
    return true;
  }

  // Where queries share a step but not its qualifiers, the step is fused once more for each.
  bool take_twin(std::uint32_t step, Id qualifier) {
    const bool is_qualifier = plan_[qualifier].kind == TransducerKind::variable_creator ||
                              plan_[qualifier].kind == TransducerKind::value_test;
    if (!is_qualifier || step == 0 || draft_.steps[step].atoms > 0 || draft_.steps.size() >= kMostFusedSteps)
      return false;
    const std::uint32_t twin = add_step(draft_.steps[step].transducer, draft_.steps[step].parent, 0);
    const std::optional<Id> end = try_qualifier(twin, qualifier);
    if (end) {
      follow_main(twin, *end);
    } else {
      draft_.steps.pop_back();
      draft_.programs.pop_back();
    }
    return end.has_value();
  }

  std::optional<Id> try_qualifier(std::uint32_t step, Id id) {
    if (plan_[id].kind != TransducerKind::variable_creator && plan_[id].kind != TransducerKind::value_test)
      return std::nullopt;
    Draft before = draft_;
    const std::optional<Id> end = take_qualifier(step, id);
    if (!end) draft_ = std::move(before);
    return end;
  }

  // Returns the qualifier's last transducer. A PO reads the verdict of each qualifier that it counts by.
  std::optional<Id> take_qualifier(std::uint32_t step, Id id) {
    if (counted_[id]) return std::nullopt;
    draft_.members.push_back(id);
    if (plan_[id].qualifier == kNoId) draft_.steps[step].qualifier = id;
    if (plan_[id].kind == TransducerKind::value_test) {
      const FusedStep::Atoms atom = add_atom(step);
      draft_.steps[step].tests.push_back({id, atom});
      return atom != 0 && std::get<Reading>(plan_[id].detail).take >= Reading::Take::text ? std::optional(id)
                                                                                          : std::nullopt;
    }
    if (plan_[id].kind != TransducerKind::variable_creator) return std::nullopt;
    const Id split = plan_[id].out[0].to;
    const auto tape = [&](std::uint32_t number) {
      return std::ranges::find(plan_[split].out, number, &Edge::tape)->to;
    };
    std::uint32_t branch = 0;
    for (const Condition::Gate gate : std::get<Condition>(plan_[id].detail).gates) {
      if (gate != Condition::Gate::variable) {
        draft_.programs[step].instructions.push_back({gate});
      } else if (!take_branch(step, tape(++branch))) {
        return std::nullopt;
      }
    }
    if (plan_[split].out.size() != branch + 1) return std::nullopt;
    draft_.members.insert(draft_.members.end(), {split, tape(0)});
    return tape(0);
  }

  // A branch leaves one verdict: that of its first step, or of its one VT.
  bool take_branch(std::uint32_t step, Id id) {
    if (plan_[id].kind != TransducerKind::value_test) return take_branch_step(step, id);
    const std::optional<Id> next = only_next(id);
    return take_qualifier(step, id) && next && take_branch_end(*next);
  }

  bool take_branch_step(std::uint32_t parent, Id id) {
    const bool is_attribute = plan_[id].kind == TransducerKind::child && kinds_of(id) == kAttribute;
    const bool fits = (is_attribute || (goes_down(id) && kinds_of(id) == kElement)) &&
                      kinds_of(draft_.steps[parent].transducer) == kElement &&
                      draft_.steps.size() < kMostFusedSteps;
    const FusedStep::Atoms atom = fits ? add_atom(parent) : 0;
    if (atom == 0) return false;
    const std::uint32_t step = add_step(id, parent, atom);
    for (std::optional<Id> next = only_next(id); next; next = next ? only_next(*next) : next) {
      if (plan_[*next].kind == TransducerKind::variable_filter) return take_branch_end(*next);
      if (goes_down(*next)) return take_branch_step(step, *next);
      if (always_passes(*next, id)) {
        draft_.members.push_back(*next);
      } else {
        next = take_qualifier(step, *next);
      }
    }
    return false;
  }

  // Whether this is an IS whose side is a plain //name that reaches every node that `step` can match. The
  // reverse step of //a/ancestor::b ends in one.
  [[nodiscard]] bool always_passes(Id id, Id step) const {
    if (plan_[id].kind != TransducerKind::intersection || counted_[id]) return false;
    return std::ranges::any_of(draft_.steps, [&](const FusedStep& side) {
      if (side.parent != 0 || side.last == kNoId || side.last != side.transducer) return false;
      const Transducer& source = plan_[side.last];
      return source.kind == TransducerKind::descendant &&
             includes(std::get<NodeTest>(source.detail), std::get<NodeTest>(plan_[step].detail)) &&
             std::ranges::any_of(source.out, [id](const Edge& edge) {
               return edge.to == id && edge.role == Edge::Role::side;
             });
    });
  }

  // Such a side has nothing to do if each IS that reads it is fused.
  void drop_unread_steps() {
    const auto is_fused_side = [this](const Edge& edge) {
      return edge.role == Edge::Role::side && std::ranges::count(draft_.members, edge.to) > 0;
    };
    for (std::size_t index = draft_.steps.size() - 1; index > 0; --index) {
      const Id last = draft_.steps[index].last;
      if (last == kNoId || !std::ranges::all_of(plan_[last].out, is_fused_side)) continue;
      draft_.steps.erase(draft_.steps.begin() + static_cast<std::ptrdiff_t>(index));
      draft_.programs.erase(draft_.programs.begin() + static_cast<std::ptrdiff_t>(index));
      for (FusedStep& step : draft_.steps) step.parent -= step.parent > index ? 1 : 0;
    }
  }

  bool take_branch_end(Id filter) {
    draft_.members.insert(draft_.members.end(), {filter, only_next(filter).value_or(filter)});
    return plan_[filter].kind == TransducerKind::variable_filter;
  }

  const std::vector<Transducer>& plan_;
  std::vector<bool> counted_;
  Draft draft_;
};

}  // namespace

Fusion fuse(const std::vector<Transducer>& transducers) { return Fuser(transducers).run(); }

}  // namespace xsift::compiler
