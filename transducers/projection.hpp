// PR: evaluates what the network cannot follow, on a tree of only the nodes that its KEs keep.
//
//   a[b = ../c] on <r><a><b>1</b><x/></a><c>1</c></r>     the tree is r(a(b) c); <a> is judged at </r>
//
// In a qualifier it sends each activation on under a variable, which its verdict determines. As a step it
// sends nothing: a KE has given a variable to each node that could be selected, and the context's formula is
// the witness.
//
// A context is evaluated as soon as all that it can see has been read. A subtree is freed as soon as no open
// context or scope reaches it.
#pragma once

#include <vector>

#include "runtime/results/computed_results.hpp"
#include "runtime/tree/evaluator.hpp"
#include "transducers/core/pending_failures.hpp"
#include "transducers/core/shared_state.hpp"

namespace xsift::transducers {

class ProjectionTransducer final : public Transducer {
 public:
  explicit ProjectionTransducer(const Place& place);

  void yield_to(runtime::ComputedResults& yields) override { computed_results_ = &yields; }

  void activate(Activation activation) override;
  void tag_ended() override;
  void node_ended(std::uint32_t /*depth*/) override { shared_.fire_later(*this); }
  // Called after the KEs have stored the values of the node that ends.
  void fire() override;
  [[nodiscard]] runtime::Truth activated_at(std::uint32_t depth) const override;

  // For the KEs: the tree's node for the current message.
  runtime::NodeId keep(const compiler::Keeping& keeping);
  runtime::Tree& tree() { return tree_; }

 private:
  struct Context {
    runtime::NodeId node;
    Formula formula;                            // its variable in a qualifier; its own formula in a step
    runtime::ComputedResults::Place place = 0;  // used instead if its value is the query's result
    Formula guard = kTrue;                      // its own formula in a qualifier
  };

  runtime::NodeId current_node();
  void keep_to(std::uint32_t from_depth, std::uint32_t levels);
  [[nodiscard]] std::uint32_t depth_to_wait_for() const;
  void postpone_undecided(std::uint32_t depth);
  void evaluate(std::vector<Context>& contexts);
  void judge(const Context& context);
  void yield(runtime::NodeId node, runtime::ComputedResults::Place place);
  void removing(runtime::NodeId node);

  const compiler::Expr& expr_;
  std::string_view label_;
  compiler::Extent extent_;
  runtime::ComputedResults* computed_results_ = nullptr;
  bool selects_;
  bool uses_ids_;
  bool in_turn_;  // it numbers its contexts, so it takes them in order, and each only when it is decided
  std::uint64_t rows_ = 0;  // of a table, so far; exact only if they are taken in turn
  bool started_ = false;
  bool fires_last_ = false;
  runtime::Tree tree_;
  runtime::TreeEvaluator evaluator_;
  PendingFailures failures_{shared_.formulas, shared_.results.budget(), label_};
  // For each open node of the tree, the deepest level below it that must stay.
  std::vector<std::uint32_t> keep_to_{0};
  std::uint64_t serial_ = 0;                   // of the message that the innermost open node is from
  std::uint32_t outermost_scope_ = kNone;      // the depth of the outermost open scope
  std::uint32_t outermost_turn_ = kNone;       // the least depth at which such a context waits
  std::vector<std::vector<Context>> waiting_;  // by the depth whose end they wait for
  std::vector<Context> waiting_for_tag_;
};

}  // namespace xsift::transducers
