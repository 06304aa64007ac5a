#include "runtime/formulas/compactor.hpp"

#include <algorithm>

namespace xsift::runtime {
namespace {

// A gate with more operands is not merged into the gate above it, so that a chain is not copied at each link.
constexpr std::size_t kMostOperandsToMerge = 8;

}  // namespace

void Compactor::run() {
  std::vector<Formula> live;
  for (Formula formula = 0; formula < formulas_.nodes_.slots(); ++formula) {
    const Formulas::Node& node = formulas_.nodes_[formula];
    if (node.holders > 0 && node.truth == Truth::unknown) live.push_back(formula);
  }
  for (const Formula formula : live) formulas_.hold(formula);
  simplest_.assign(formulas_.nodes_.slots(), kNone);
  for (const Formula formula : live) visit(formula);
  for (const Formula formula : live) formulas_.drop(formula);
}

// Rebuilds operands before the gates above them.
void Compactor::visit(Formula start) {
  if (simplest_[start] != kNone) return;
  std::vector<std::pair<Formula, std::uint32_t>> path{{start, formulas_.nodes_[start].operands}};
  while (!path.empty()) {
    auto& [formula, edge] = path.back();
    if (edge == kNone) {
      rebuild(formula);
      path.pop_back();
      continue;
    }
    const Formula operand = formulas_.edges_[edge].operand;
    edge = formulas_.edges_[edge].next_operand;
    if (simplest_[operand] == kNone) path.emplace_back(operand, formulas_.nodes_[operand].operands);
  }
}

void Compactor::append_operands(Formula formula, std::vector<Formula>& operands, std::size_t most) const {
  for (std::uint32_t edge = formulas_.nodes_[formula].operands; edge != kNone && most > 0; --most) {
    operands.push_back(simplest_[formulas_.edges_[edge].operand]);
    edge = formulas_.edges_[edge].next_operand;
  }
}

void Compactor::rebuild(Formula formula) {
  using Gate = Formulas::Gate;
  const Gate gate = formulas_.nodes_[formula].gate;
  const bool associative = gate == Gate::or_ || gate == Gate::and_;
  std::vector<Formula> direct;
  append_operands(formula, direct, kNone);
  std::vector<Formula> operands;
  for (const Formula operand : direct) {
    const std::size_t before = operands.size();
    const Formulas::Node& below = formulas_.nodes_[operand];
    if (associative && below.gate == gate && below.writers == 0) {
      append_operands(operand, operands, kMostOperandsToMerge + 1);
      if (operands.size() - before <= kMostOperandsToMerge) continue;
      operands.resize(before);
    }
    operands.push_back(operand);
  }
  std::ranges::sort(operands);
  operands.erase(std::unique(operands.begin(), operands.end()), operands.end());

  Formula& simplest = simplest_[formula] = formula;
  if (gate != Gate::watch && formulas_.nodes_[formula].writers == 0) {
    simplest = associative && operands.size() == 1
                   ? operands[0]
                   : known_.try_emplace({gate, operands}, formula).first->second;
  }
  if (simplest != formula) {
    // The holders of this formula still name it, so it stays as a gate with the other as its only operand.
    if (!associative) formulas_.nodes_[formula].gate = Gate::or_;
    operands.assign(1, simplest);
  }
  replace_operands(formula, operands);
}

void Compactor::replace_operands(Formula formula, const std::vector<Formula>& operands) {
  while (formulas_.nodes_[formula].operands != kNone) {
    formulas_.drop(formulas_.unlink(formulas_.nodes_[formula].operands));
  }
  for (const Formula operand : operands) formulas_.link(formula, operand);
}

}  // namespace xsift::runtime
