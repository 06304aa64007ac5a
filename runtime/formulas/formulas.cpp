#include "runtime/formulas/formulas.hpp"

#include <algorithm>

#include "runtime/formulas/compactor.hpp"

namespace xsift::runtime {
namespace {

constexpr std::size_t kFewestEdgesToCompact = 4096;

Truth opposite(Truth truth) { return truth == Truth::yes ? Truth::no : Truth::yes; }

}  // namespace

Formulas::Formulas() : compact_at_(kFewestEdgesToCompact) {
  nodes_[make(Gate::or_)].truth = Truth::no;
  nodes_[make(Gate::and_)].truth = Truth::yes;
}

Formula Formulas::make(Gate gate, Formula a, Formula b) {
  const Formula made = make(gate);
  link(made, a);
  if (b != kNone) link(made, b);
  new_gates_.push_back(made);
  return made;
}

void Formulas::link(Formula user, Formula operand) {
  const std::uint32_t edge = edges_.take();
  Node& above = nodes_[user];
  Node& below = nodes_[operand];
  edges_[edge] = {user, operand, above.operands, kNone, below.users, kNone};
  if (above.operands != kNone) edges_[above.operands].previous_operand = edge;
  if (below.users != kNone) edges_[below.users].previous_user = edge;
  above.operands = below.users = edge;
  ++below.holders;
}

Formula Formulas::unlink(std::uint32_t edge) {
  const Edge gone = edges_[edge];
  (gone.previous_operand == kNone ? nodes_[gone.user].operands : edges_[gone.previous_operand].next_operand) =
      gone.next_operand;
  if (gone.next_operand != kNone) edges_[gone.next_operand].previous_operand = gone.previous_operand;
  (gone.previous_user == kNone ? nodes_[gone.operand].users : edges_[gone.previous_user].next_user) =
      gone.next_user;
  if (gone.next_user != kNone) edges_[gone.next_user].previous_user = gone.previous_user;
  edges_.give_back(edge);
  return gone.operand;
}

void Formulas::settle(Formula formula, Truth truth) {
  nodes_[formula].truth = truth;
  hold(formula);
  for (;;) {
    Node& node = nodes_[formula];
    if (observer_ != nullptr) [[unlikely]]
      observer_->formula_determined(formula, node.truth == Truth::yes);
    while (node.operands != kNone) drop(unlink(node.operands));
    while (node.users != kNone) {
      const Formula user = edges_[node.users].user;
      unlink(node.users);
      --node.holders;
      Node& above = nodes_[user];
      if (above.truth != Truth::unknown) continue;
      const Truth neutral = above.gate == Gate::or_ ? Truth::no : Truth::yes;
      if (node.truth == neutral && (above.operands != kNone || above.writers > 0)) continue;
      above.truth = above.gate == Gate::not_ ? opposite(node.truth) : node.truth;
      ++above.holders;
      (above.gate == Gate::watch ? settled_watches_ : settling_).push_back(user);
    }
    drop(formula);
    if (settling_.empty()) return;
    formula = settling_.back();
    settling_.pop_back();
  }
}

void Formulas::free(Formula formula) {
  for (;;) {
    while (nodes_[formula].operands != kNone) {
      const Formula operand = unlink(nodes_[formula].operands);
      if (--nodes_[operand].holders == 0) freeing_.push_back(operand);
    }
    if (observer_ != nullptr) [[unlikely]]
      observer_->formula_freed(formula);
    nodes_.give_back(formula);
    if (freeing_.empty()) return;
    formula = freeing_.back();
    freeing_.pop_back();
  }
}

std::uint32_t Formulas::add_watcher(Watcher& watcher) {
  watchers_.push_back(&watcher);
  return static_cast<std::uint32_t>(watchers_.size() - 1);
}

Formulas::Watch Formulas::watch(Formula formula, std::uint32_t watcher, std::uint32_t token) {
  const Watch made = make(Gate::watch);
  nodes_[made].watcher = watcher;
  nodes_[made].token = token;
  link(made, formula);
  return made;
}

Formula Formulas::reduced(Formula formula) const {
  for (;;) {
    const Node& node = nodes_[formula];
    if (node.truth != Truth::unknown) return node.truth == Truth::yes ? kTrue : kFalse;
    if (node.writers > 0 || node.gate == Gate::not_ || edges_[node.operands].next_operand != kNone)
      return formula;
    formula = edges_[node.operands].operand;
  }
}

std::vector<Formula> Formulas::operands(Formula formula, std::size_t most) const {
  std::vector<Formula> found;
  for (std::uint32_t edge = nodes_[formula].operands; edge != kNone && found.size() < most;
       edge = edges_[edge].next_operand) {
    found.push_back(edges_[edge].operand);
  }
  return found;
}

std::uint32_t Formulas::waiting_on(Formula formula) const {
  for (;;) {
    const Node& node = nodes_[formula];
    if (node.gate == Gate::or_ && node.token != kNone) return node.token;
    if (node.operands == kNone) return kNone;
    formula = edges_[node.operands].operand;
  }
}

void Formulas::finish_message() {
  // A watcher may determine more, and make new formulas.
  do {
    for (const Formula gate : new_gates_) drop(gate);
    new_gates_.clear();
    for (const Formula variable : new_variables_) {
      --nodes_[variable].holders;
      drop_open(variable);
    }
    new_variables_.clear();
    for (std::size_t i = 0; i < settled_watches_.size(); ++i) {
      const Watch watch = settled_watches_[i];
      const Node node = nodes_[watch];
      nodes_[watch].holders = 0;
      nodes_.give_back(watch);
      const bool cancelled = node.holders == 1;
      if (!cancelled) watchers_[node.watcher]->determined(node.token, node.truth == Truth::yes);
    }
    settled_watches_.clear();
  } while (!new_gates_.empty() || !new_variables_.empty());

  if (edges_.used() < compact_at_) return;
  Compactor(*this).run();
  compacted_ = true;
  for (Watcher* watcher : watchers_) watcher->regroup();
  compact_at_ =
      std::max({kFewestEdgesToCompact, 2 * edges_.used(), std::size_t{nodes_.slots()} / 2, watchers_.size()});
}

bool Formulas::has_been_crowded() const { return compacted_ || nodes_.slots() / 2 > kFewestEdgesToCompact; }

}  // namespace xsift::runtime
