#include "compiler/fuse/fuse_columns.hpp"

#include <algorithm>
#include <optional>
#include <utility>

namespace xsift::compiler {
namespace {

// Follows the tape of one operand of a CO, up to its AC.
class ColumnPath {
 public:
  explicit ColumnPath(const std::vector<Transducer>& plan) : plan_(plan) {}

  std::optional<FusedColumn> take(Id first) {
    FusedColumn column;
    Id id = first;
    while (is_step(id, kElement)) {
      column.steps.push_back({id});
      for (id = pass(id); is(id, TransducerKind::variable_creator);)
        id = take_qualifier(id, column.steps.back());
    }
    if (is_step(id, kAttribute)) id = pass(column.attribute = id);
    if (id == first || !is(id, TransducerKind::accumulator)) return std::nullopt;
    const auto& accumulation = std::get<Accumulation>(plan_[id].detail);
    const bool keeps_text =
        accumulation.reading.take == Reading::Take::text &&
        (accumulation.fold == Accumulation::Fold::list || accumulation.fold == Accumulation::Fold::first);
    if (!keeps_text && accumulation.fold != Accumulation::Fold::count) return std::nullopt;
    members.push_back(column.accumulator = id);
    return column;
  }

  std::vector<Id> members;

 private:
  [[nodiscard]] bool is(Id id, TransducerKind kind) const { return id != kNoId && plan_[id].kind == kind; }

  [[nodiscard]] bool is_step(Id id, Kinds kinds) const {
    if (!is(id, TransducerKind::child)) return false;
    const auto& test = std::get<NodeTest>(plan_[id].detail);
    return test.kinds == kinds && !test.ids;
  }

  // Takes a transducer, and returns the one after it, or kNoId if there is not just one.
  Id pass(Id id) {
    members.push_back(id);
    return plan_[id].out.size() == 1 ? plan_[id].out[0].to : kNoId;
  }

  // Returns what follows the qualifier, or kNoId if it does not fit.
  Id take_qualifier(Id creator, FusedColumn::Step& step) {
    const std::vector<Condition::Gate>& gates = std::get<Condition>(plan_[creator].detail).gates;
    const auto branches = std::ranges::count(gates, Condition::Gate::variable);
    const Id split = pass(creator);
    if (branches + std::ranges::count(gates, Condition::Gate::and_) != std::ssize(gates) ||
        std::ssize(plan_[split].out) != branches + 1)
      return kNoId;
    members.push_back(split);
    Id join = kNoId;
    for (const Edge& edge : plan_[split].out) {
      if (edge.tape == 0) {
        join = edge.to;
      } else if (!take_branch(edge.to, step)) {
        return kNoId;
      }
    }
    return pass(join);
  }

  bool take_branch(Id id, FusedColumn::Step& step) {
    if (!is_step(id, kAttribute)) return false;
    FusedColumn::Requirement& required = step.required.emplace_back(FusedColumn::Requirement{id});
    id = pass(id);
    if (is(id, TransducerKind::value_test)) {
      const auto& reading = std::get<Reading>(plan_[id].detail);
      if (reading.textual || reading.take < Reading::Take::text) return false;
      id = pass(required.test = id);
    }
    if (!is(id, TransducerKind::variable_filter)) return false;
    members.push_back(pass(id));
    return true;
  }

  const std::vector<Transducer>& plan_;
};

}  // namespace

void fuse_columns(Plan& plan) {
  for (const Transducer& transducer : plan.transducers) {
    const auto* computation = std::get_if<Computation>(&transducer.detail);
    if (computation == nullptr || !computation->expr->is_call(Function::row)) continue;
    for (const Edge& edge : transducer.out) {
      if (edge.tape == 0) continue;
      ColumnPath path(plan.transducers);
      std::optional<FusedColumn> column = path.take(edge.to);
      if (!column) continue;
      plan.fusion.columns.push_back(std::move(*column));
      plan.fusion.members.resize(plan.transducers.size());
      for (const Id member : path.members) plan.fusion.members[member] = true;
    }
  }
}

}  // namespace xsift::compiler
