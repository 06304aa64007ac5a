// Evaluates expressions on a projection, node by node as the XPath specification describes.
//
// What many contexts share is worked out once: a part that depends only on the root or on an ancestor is
// remembered, with its hash index, and so are the values along a sibling or document axis in a join. So
// [@ref = //item/@id] and [not(. = preceding::x)] take linear time.
#pragma once

#include <map>
#include <span>
#include <unordered_map>
#include <vector>

#include "runtime/tree/tree.hpp"
#include "runtime/values/element_builder.hpp"
#include "runtime/values/operators.hpp"

namespace xsift::runtime {

class NodeValues final : public Sequence {
 public:
  NodeValues(const Tree& tree, std::vector<NodeId> selected) : nodes(std::move(selected)), tree_(tree) {}

  [[nodiscard]] std::size_t size() const override { return nodes.size(); }
  [[nodiscard]] std::string_view at(std::size_t index) const override { return tree_[nodes[index]].value; }

  const std::vector<NodeId> nodes;

 private:
  const Tree& tree_;
};

class TreeEvaluator final : private ExpressionEvaluator {
 public:
  using Nodes = std::vector<NodeId>;  // in document order, each once

  TreeEvaluator(const Tree& tree, EvaluationContext& rules, Budget& budget, std::string_view holder)
      : ExpressionEvaluator(rules), tree_(tree), budget_(budget), holder_(holder) {}

  bool test(const compiler::Expr& predicate, NodeId context) { return passes(predicate, {context, 1, 1}); }
  Value value(const compiler::Expr& expr, NodeId context) {
    context_ = {context, 1, 1};
    return evaluate(expr);
  }
  Nodes select(const compiler::Expr& nodes, NodeId context) { return select_from(nodes, {context}); }
  using Sink = std::function<void(const Item&)>;
  // Hands out the items of the value one by one.
  void for_each_item(const compiler::Expr& expr, NodeId context, const Sink& sink) {
    context_ = {context, 1, 1};
    produce(expr, sink);
    slots_.clear();
  }

  // Gives a value to a variable that the expressions do not bind themselves, until for_each_item() returns.
  void bind(std::uint32_t slot, Value bound) { slots_[slot] = std::move(bound); }

  // Call this when the tree has changed, or is about to.
  void forget_values() {
    ++epoch_;
    selections_.clear();
    joins_.clear();
  }
  void forget_node(NodeId node);

 private:
  static constexpr std::size_t kAll = SIZE_MAX;
  // Up to this nesting, working a part out again is cheaper than remembering it for each node.
  static constexpr std::size_t kShallowNesting = 2;

  struct Context {
    NodeId node;
    std::size_t position;
    std::size_t size;
  };

  struct Memo {
    std::uint32_t levels;  // the value depends only on the ancestor this far up
    NodeId anchor = kNone;
    std::uint64_t epoch = 0;
    Value value;
    // A path with qualifiers of its own, deep inside others, is followed once from each node. Else the time
    // would be exponential in their nesting.
    bool nests = false;
    std::unordered_map<NodeId, Value> by_node;
  };

  // For each value, the nodes on an axis that lead to it: the first to end, and the last to start.
  struct AxisIndex {
    std::unordered_map<std::string, std::pair<std::uint64_t, std::uint64_t>> spans;
    NodeId latest = kNone;
    std::size_t bytes = 0;
  };

  struct Join {
    Join(Budget& budget, std::string_view holder) : charge(budget, holder) {}

    std::unordered_map<std::string, Nodes> by_key;
    Charge charge;
  };

  std::optional<Value> supply(const compiler::Expr& expr) override;
  Value work_out_once(const compiler::Expr& expr, Memo& memo);
  Value work_out(const compiler::Expr& expr);
  Value path_value(const compiler::Expr& nodes);
  Value name_of(const compiler::Expr& call);
  [[nodiscard]] Value as_value(Nodes nodes) const;
  bool passes(const compiler::Expr& predicate, Context context);

  // The search may stop after `most` nodes, as when it only matters whether there is one.
  Nodes select_from(const compiler::Expr& nodes, const Nodes& contexts, std::size_t most = kAll);
  Nodes select_once(const compiler::Expr& nodes, NodeId context);
  Nodes select_at(const compiler::Expr& nodes, NodeId context);
  Nodes follow(std::span<const compiler::Expr> steps, Nodes nodes, std::size_t most = kAll);
  Nodes walk(const compiler::Expr& step, compiler::Axis axis, NodeId context, std::size_t most);
  Nodes identified(const compiler::Expr& ids, NodeId context);
  Nodes closure(const compiler::Expr& body, NodeId context);
  void filter(Nodes& nodes, std::span<const compiler::Expr> predicates);
  void sort(Nodes& nodes) const;

  std::optional<bool> join_along_axis(const compiler::Expr& comparison);
  const AxisIndex& index_for(const compiler::Expr& path, NodeId anchor, bool siblings);

  // FLWR.
  void produce(const compiler::Expr& expr, const Sink& sink);
  void produce_value(const Value& value, const Sink& sink) const;
  void produce_in_order(const compiler::Expr& flwr, std::size_t clauses, const Sink& sink);
  void for_each_binding(std::span<const compiler::Expr> clauses, const std::function<void()>& visit);
  void construct(const compiler::Expr& element, const Sink& sink);
  Value flwr_value(const compiler::Expr& expr);
  bool truth_of(const compiler::Expr& items);
  Value value_of(const Item& item, compiler::Type type);
  Nodes flwr_nodes(const compiler::Expr& expr, NodeId context);
  Nodes look_up(const compiler::Expr& lookup);
  [[nodiscard]] Item item_of(NodeId node) const;

  const Tree& tree_;
  Budget& budget_;
  std::string_view holder_;
  Context context_{};
  std::size_t nesting_ = 0;  // of the qualifiers being evaluated
  std::size_t groups_ = 0;   // the nesting of closures, unions and the like
  std::map<std::pair<const compiler::Expr*, NodeId>, Nodes> selections_;
  std::uint64_t epoch_ = 1;
  std::unordered_map<const compiler::Expr*, Memo> memos_;
  std::unordered_map<const compiler::Expr*, Memo> rests_;  // of paths, after a first step to one ancestor
  std::unordered_map<const compiler::Expr*, bool> joinable_;
  std::map<std::pair<NodeId, const compiler::Expr*>, AxisIndex> indexes_;
  std::unordered_map<std::uint32_t, Value> slots_;
  std::unordered_map<const compiler::Expr*, Join> joins_;
};

}  // namespace xsift::runtime
