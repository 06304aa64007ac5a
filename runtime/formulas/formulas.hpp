// Formulas: one shared, counted, three-valued DAG of variables, and, or and not. They are never expanded.
//
// A variable is an `or` that is still open. Each witness is one more operand, and when the last holder that
// could bring one lets go, a variable without operands is false. A determination travels up once and frees
// what it settles.
//
//   v = variable();  f = both(v, w);    f is undetermined
//   witness(v, kTrue);                  v is true and has left f, which now waits for w alone
//
// Whatever is made here lasts until end_message(). To keep it longer, hold it.
#pragma once

#include <cstdint>
#include <vector>

#include "base/pool.hpp"
#include "runtime/context/observer.hpp"

namespace xsift::runtime {

using Formula = std::uint32_t;
inline constexpr Formula kFalse = 0;
inline constexpr Formula kTrue = 1;

enum class Truth : std::uint8_t { no, yes, unknown };

// Something that waits for formulas.
class Watcher {
 public:
  // The formula is determined. That ends the watch, which must not be cancelled afterwards.
  virtual void determined(std::uint32_t token, bool value) = 0;
  // Formulas have been simplified: what waits for equal ones (see Formulas::watched) can be merged.
  virtual void regroup() {}

 protected:
  ~Watcher() = default;
};

class Formulas {
 public:
  enum class Gate : std::uint8_t { or_, and_, not_, watch };
  using Watch = std::uint32_t;

  Formulas();

  [[nodiscard]] Truth truth(Formula formula) const { return nodes_[formula].truth; }
  [[nodiscard]] bool is_true(Formula formula) const { return truth(formula) == Truth::yes; }
  [[nodiscard]] bool is_false(Formula formula) const { return truth(formula) == Truth::no; }
  // Whether a witness for this variable could still change anything.
  [[nodiscard]] bool is_wanted(Formula variable) const {
    const Node& node = nodes_[variable];
    return node.truth == Truth::unknown && node.holders > node.writers;
  }

  // `origin` names whoever made it, for messages and traces.
  Formula variable(std::uint32_t origin = kNone) {
    const Formula made = make(Gate::or_);
    Node& node = nodes_[made];
    node.holders = 2;
    node.writers = 1;
    node.token = origin;
    new_variables_.push_back(made);
    if (observer_ != nullptr) [[unlikely]]
      observer_->variable_made(made, origin);
    return made;
  }
  Formula both(Formula a, Formula b) {
    if (is_true(a) || is_false(b) || a == b) return b;
    return is_true(b) || is_false(a) ? a : make(Gate::and_, a, b);
  }
  Formula either(Formula a, Formula b) {
    if (is_false(a) || is_true(b) || a == b) return b;
    return is_false(b) || is_true(a) ? a : make(Gate::or_, a, b);
  }
  Formula negation(Formula a) {
    if (truth(a) == Truth::unknown) return make(Gate::not_, a, kNone);
    return is_true(a) ? kFalse : kTrue;
  }

  // The variable is true if `formula` is.
  void witness(Formula variable, Formula formula) {
    if (truth(variable) != Truth::unknown || is_false(formula)) return;
    if (is_true(formula)) {
      settle(variable, Truth::yes);
    } else {
      link(variable, formula);
    }
  }

  void hold(Formula formula) { ++nodes_[formula].holders; }
  void drop(Formula formula) {
    if (--nodes_[formula].holders == 0) free(formula);
  }
  // Keeps a variable open, for witnesses to come.
  void hold_open(Formula variable) {
    ++nodes_[variable].holders;
    ++nodes_[variable].writers;
  }
  void drop_open(Formula variable) {
    Node& node = nodes_[variable];
    if (--node.writers == 0 && node.truth == Truth::unknown && node.operands == kNone)
      settle(variable, Truth::no);
    drop(variable);
  }

  std::uint32_t add_watcher(Watcher& watcher);
  // Watches a formula, which must be undetermined. The watcher is told of its value in end_message().
  Watch watch(Formula formula, std::uint32_t watcher, std::uint32_t token);
  void cancel(Watch watch) { drop(watch); }
  // What the watch waits for. In Watcher::regroup(), formulas of equal structure are the same.
  [[nodiscard]] Formula watched(Watch watch) const { return edges_[nodes_[watch].operands].operand; }

  // The formula that this one has come down to: a constant, or the one live operand of its gates.
  [[nodiscard]] Formula reduced(Formula formula) const;
  // The origin of some variable that keeps the formula undetermined, or kNone.
  [[nodiscard]] std::uint32_t waiting_on(Formula formula) const;

  // These let a trace look inside the DAG.
  void observe(Observer& observer) { observer_ = &observer; }
  [[nodiscard]] Gate gate(Formula formula) const { return nodes_[formula].gate; }
  // Returns at most `most` operands, the newest first.
  [[nodiscard]] std::vector<Formula> operands(Formula formula, std::size_t most) const;

  // Closes and frees what nobody holds, and tells the watchers.
  void end_message() {
    if (!new_variables_.empty() || !new_gates_.empty() || !settled_watches_.empty() ||
        edges_.used() >= compact_at_) {
      finish_message();
    }
  }

  // False as long as the moments at which formulas are tidied do not depend on what came before.
  [[nodiscard]] bool has_been_crowded() const;

  // Undetermined or held formulas, and the bytes that they take.
  [[nodiscard]] std::size_t size() const { return nodes_.used() - 2; }
  [[nodiscard]] std::size_t bytes() const { return size() * sizeof(Node) + edges_.used() * sizeof(Edge); }

 private:
  friend class Compactor;

  struct Node {
    std::uint32_t holders = 0;  // this count includes the gates above it and its writers
    std::uint32_t writers = 0;
    std::uint32_t operands = kNone;  // the first edge of each list
    std::uint32_t users = kNone;
    std::uint32_t token = kNone;
    std::uint32_t watcher = kNone;
    Gate gate = Gate::or_;
    Truth truth = Truth::unknown;
  };

  // An edge joins an undetermined gate to an undetermined operand, and is in a list of each of them.
  struct Edge {
    Formula user;
    Formula operand;
    std::uint32_t next_operand;
    std::uint32_t previous_operand;
    std::uint32_t next_user;
    std::uint32_t previous_user;
  };

  Formula make(Gate gate) {
    const Formula made = nodes_.take();
    nodes_[made] = {.holders = 1, .gate = gate};
    return made;
  }
  Formula make(Gate gate, Formula a, Formula b);
  void link(Formula user, Formula operand);
  Formula unlink(std::uint32_t edge);  // returns the operand, whose hold passes to the caller
  void settle(Formula formula, Truth truth);
  void free(Formula formula);
  void finish_message();

  Observer* observer_ = nullptr;
  Pool<Node> nodes_;
  Pool<Edge> edges_;
  std::vector<Watcher*> watchers_;
  std::vector<Formula> new_variables_;
  std::vector<Formula> new_gates_;
  std::vector<Watch> settled_watches_;
  std::vector<Formula> settling_;
  std::vector<Formula> freeing_;
  bool compacted_ = false;
  std::size_t compact_at_;  // the number of edges at which the DAG is next compacted
};

}  // namespace xsift::runtime
