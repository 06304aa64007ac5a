// Evaluates expressions on a projection, node by node as the XPath specification describes.
//
// What many contexts share is worked out once: a part that depends only on the root or on an ancestor is
// remembered, and so are the nodes and values along a sibling or document axis. So [@ref = //item/@id],
// count(preceding-sibling::x) and [not(. = preceding::x)] take linear time.
//
// The same goes for loops. Each binding of a variable has the time at which it was made. A part whose free
// variables are all older than the loop around it is remembered, until one of them is bound again.
#pragma once

#include <map>
#include <span>
#include <unordered_map>
#include <vector>

#include "base/function_ref.hpp"
#include "base/setting.hpp"
#include "runtime/results/term.hpp"
#include "runtime/tree/tree_store.hpp"
#include "runtime/values/operators.hpp"
#include "runtime/xquery/constructed_node.hpp"
#include "runtime/xquery/join_index.hpp"

namespace xsift::runtime {

class ElementBuilder;

// Appends a key of `group by` to the text that tells groups apart, and returns the value that its variable
// gets. Fails if it has several values.
Value add_grouping_key(const Value& key, std::string& text, EvaluationContext& rules);

class TreeEvaluator final : private ExpressionEvaluator {
 public:
  using Nodes = std::vector<NodeId>;  // in document order, each once

  TreeEvaluator(const Tree& tree, EvaluationContext& rules, Budget& budget, std::string_view holder)
      : ExpressionEvaluator(rules), tree_(tree), store_(tree), maker_(budget, holder) {
    budget_ = &budget;
    holder_ = holder;
    make_node_ = &call_maker_;
  }

  bool test(const compiler::Expr& predicate, NodeId context) { return passes(predicate, {context, 1, 1}); }
  Value value(const compiler::Expr& expr, NodeId context) {
    context_ = {context, 1, 1};
    const Setting<Loop> over_contexts(loop_, {kOutset, kNone});
    return evaluate(expr);
  }
  Nodes select(const compiler::Expr& nodes, NodeId context) { return select_from(nodes, {context}); }
  // Hands out the items of the value one by one.
  void for_each_item(const compiler::Expr& expr, NodeId context,
                     const std::function<void(const Item&)>& sink);

  // Hands out the tuples of a feed's FLWR.
  void for_each_tuple(const compiler::Expr& flwr, NodeId context,
                      FunctionRef<void(std::span<const Term>)> sink);
  // Says where a gathered `group by` finds the keys and totals of a feed.
  void take_groups_from(std::function<std::span<const Value>(std::size_t)> cells) {
    gathered_ = std::move(cells);
  }
  // Adds an attribute of a direct constructor, or one part of its content.
  void add_part(const compiler::Expr& part, ElementBuilder& builder);
  // Call this to go on after an error.
  void recover(NodeId context) {
    context_ = {context, 1, 1};
    nesting_ = groups_ = 0;
    forget_values();
  }

  // Gives a value to a variable that the expressions do not bind themselves, until for_each_item() returns.
  void bind(std::uint32_t number, Value bound) { slot(number) = {std::move(bound), ++clock_}; }
  void bind_node(std::uint32_t number, NodeId node) { bind(number, item_at(as_value({node}), 0)); }

  // Call this when the tree has changed, or is about to.
  void forget_values() {
    ++epoch_;
    selections_.clear();
    joins_.clear();
    of_tree_.clear();
    totals_.clear();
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

  // What a path reaches from the nodes on an axis, either in order or by value.
  struct AxisIndex {
    AxisIndex(Budget& budget, std::string_view holder) : charge(budget, holder) {}

    std::shared_ptr<std::vector<AxisMember>> members = std::make_shared<std::vector<AxisMember>>();
    bool nests = false;  // one node on the axis lies inside another, so the members are of no use
    // For each value, the nodes on the axis that lead to it: the first end, and the last start.
    std::unordered_map<std::string, std::pair<std::uint64_t, std::uint64_t>> spans;
    NodeId latest = kNone;
    std::uint64_t end = 0;  // the last start so far
    Charge charge;
  };

  // The time of what depends on no variable. All bindings are later.
  static constexpr std::uint64_t kOutset = 1;

  struct Binding {
    Value value;
    std::uint64_t time = 0;
  };

  // What stays the same in the innermost loop: the bindings up to this time, and perhaps the context node.
  struct Loop {
    std::uint64_t began;
    NodeId context;
  };

  struct Invariant {
    Value value;
    std::uint64_t time = kOutset;  // of the newest of its variables
    NodeId context = kNone;
  };

  // The sequence that a look-up searched last.
  struct Join {
    SequencePtr items;
    std::shared_ptr<const JoinIndex> index;
  };

  using Steps = std::span<const compiler::Expr>;

  std::optional<Value> supply(const compiler::Expr& expr) override;
  Value unbound_value(const compiler::Expr& expr);
  Value total_of(const compiler::Expr& call);
  Value work_out_once(const compiler::Expr& expr, Memo& memo);
  Value work_out(const compiler::Expr& expr);
  Value path_value(const compiler::Expr& nodes);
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

  void filter_among_siblings(Nodes& nodes, std::span<const compiler::Expr> predicates);

  // evaluator_axes.cpp
  static bool is_sideways(const compiler::Expr& step);
  // How many of the step's first predicates have the same verdict on a node for all contexts.
  static std::size_t shared_predicates(const compiler::Expr& step);
  // Whether the steps go along a sibling or document axis, and then look only inside the nodes there.
  static bool is_indexable(Steps steps);
  [[nodiscard]] std::uint64_t passed_by(compiler::Axis axis, NodeId context) const;
  // What the steps reach, with only the shared predicates of the first. Null if the axis must be walked.
  // The index belongs to `owner`, which always comes with the same steps.
  std::shared_ptr<const AxisPart> part_of_axis(const compiler::Expr& owner, Steps steps, NodeId context);
  std::optional<bool> join_along_axis(const compiler::Expr& comparison);
  const AxisIndex& index_for(const compiler::Expr& owner, Steps steps, NodeId context, bool by_value);
  void add_to(AxisIndex& index, const AxisMember& member, bool by_value) const;

  // The rest is in runtime/xquery/. A sink or visitor returns whether it wants more, and so does what calls
  // it.
  using Sink = FunctionRef<bool(const Value&)>;
  using Visit = FunctionRef<bool()>;
  using Clauses = std::span<const compiler::Expr>;
  using Remembered = std::unordered_map<const compiler::Expr*, Invariant>;

  // sequences.cpp
  [[nodiscard]] std::uint64_t time_of(const compiler::Expr& expr) const;
  [[nodiscard]] bool is_invariant(const compiler::Expr& expr) const;
  Value invariant_value(const compiler::Expr& expr);
  Value work_out_bound(const compiler::Expr& expr);
  std::optional<Value> tally_of(const compiler::Expr& call);
  const compiler::Expr& chosen_branch(const compiler::Expr& conditional);
  bool produce(const compiler::Expr& expr, Sink sink);
  bool produce_anew(const compiler::Expr& expr, Sink sink);
  Nodes bound_nodes(const compiler::Expr& expr, NodeId context);
  // The reference lasts until another slot is asked for.
  Binding& slot(std::uint32_t number) {
    if (number >= frame_->size()) frame_->resize(number + 1);
    return (*frame_)[number];
  }

  // lookups.cpp
  Value look_up(const compiler::Expr& lookup);
  Value value_for(const compiler::Expr& lookup, const Value& item, const compiler::Expr& part,
                  std::uint64_t began);
  std::optional<Value> unless_failing(FunctionRef<Value()> work);
  std::shared_ptr<const JoinIndex> index_of(const compiler::Expr& lookup, const Value& source);

  // flwr.cpp
  bool produce_flwr(const compiler::Expr& flwr, Sink sink);
  bool for_each_binding(Clauses clauses, Visit visit);
  bool bind_in_turn(Clauses clauses, Visit visit);
  bool in_sorted_order(Clauses before, const compiler::Expr& order, Visit visit);
  bool in_groups(Clauses before, const compiler::Expr& group, Visit visit);

  // tuples.cpp
  bool in_gathered_groups(const compiler::Expr& group, Visit visit);

  // constructors.cpp
  Value make_element(const compiler::Expr& element);
  Value make_node(const compiler::Expr& constructor);
  void add_content(const compiler::Expr& content, ElementBuilder& builder);

  // invocations.cpp
  Value invoke(const compiler::Expr& call);
  Value with_stack_room(const compiler::Expr& body);

  const Tree& tree_;
  TreeStore store_;
  NodeMaker maker_;  // the values below may have its nodes
  const std::function<Node(const Item&)> call_maker_ = [this](const Item& item) { return maker_.make(item); };
  Context context_{};
  std::size_t nesting_ = 0;  // of the qualifiers being evaluated
  std::size_t groups_ = 0;   // the nesting of closures, unions and the like
  std::map<std::pair<const compiler::Expr*, NodeId>, Nodes> selections_;
  std::uint64_t epoch_ = 1;
  std::unordered_map<const compiler::Expr*, Memo> memos_;
  std::unordered_map<const compiler::Expr*, Memo> rests_;  // of paths, after a first step to one ancestor
  // The last argument of each aggregate, and its result.
  std::unordered_map<const compiler::Expr*, std::pair<SequencePtr, Value>> totals_;
  std::map<std::pair<NodeId, const compiler::Expr*>, AxisIndex> indexes_;
  std::vector<Binding> slots_;
  std::vector<Binding>* frame_ = &slots_;  // those of the innermost function
  // The values of invariant expressions, by whether they may look at the tree.
  Remembered of_tree_;
  Remembered of_nothing_;
  std::unordered_map<const compiler::Expr*, double> counts_;  // of the clauses that count over all contexts
  std::function<std::span<const Value>(std::size_t)> gathered_;
  std::uint64_t clock_ = kOutset;
  Loop loop_{0, kNone};  // outside all loops, items are passed on without being stored
  std::uint32_t recursion_ = 0;
  std::uintptr_t stack_end_ = 0;  // the address at which recursion must go on on a new stack
  std::unordered_map<const compiler::Expr*, Join> joins_;
};

}  // namespace xsift::runtime
