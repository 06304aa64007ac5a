// The tree evaluator's sequences. Items are handed to a sink as they are made, so a sequence is stored only
// where a variable or a function needs it whole.
#include <cmath>
#include <utility>

#include "base/unicode.hpp"
#include "runtime/tree/evaluator.hpp"
#include "runtime/values/items.hpp"

namespace xsift::runtime {

using compiler::Expr;
using compiler::Function;

namespace {

// Whether produce() makes its items one by one.
bool is_produced(const Expr& expr) {
  return expr.op == Expr::Op::flwr || expr.op == Expr::Op::sequence || expr.op == Expr::Op::navigate;
}

// Whether it has the same value wherever it is evaluated, for as long as the tree stays the same.
bool is_invariant(const Expr& expr) {
  return expr.free.empty() && (expr.uses & ~(compiler::kUsesDocument | compiler::kUsesBindings)) == 0;
}

// The texts under which a value is hashed. NaN equals nothing.
template <typename Visit>
void for_each_join_key(const Value& value, const Visit& visit) {
  for_each_result(value, [&](ResultKind /*kind*/, std::string_view text, double number) {
    if (!std::isnan(number)) visit(std::string(text));
  });
}

}  // namespace

void TreeEvaluator::for_each_item(const Expr& expr, NodeId context,
                                  const std::function<void(const Item&)>& sink) {
  context_ = {context, 1, 1};
  std::string digits;
  produce(expr, [&](const Value& item) {
    sink(view_of(item, digits));
    return true;
  });
  slots_.clear();
}

Value TreeEvaluator::bound_value(const Expr& expr) {
  if (expr.op == Expr::Op::variable) return slot(expr.operand);
  if (!is_invariant(expr)) return work_out_bound(expr);
  Remembered& remembered = (expr.uses & compiler::kUsesDocument) != 0 ? of_tree_ : of_nothing_;
  if (const auto known = remembered.find(&expr); known != remembered.end()) return known->second;
  Value value = work_out_bound(expr);
  return remembered[&expr] = std::move(value);
}

Value TreeEvaluator::work_out_bound(const Expr& expr) {
  switch (expr.op) {
    case Expr::Op::if_: return evaluate(chosen_branch(expr));
    case Expr::Op::expose: return evaluate(expr.args[0]);
    case Expr::Op::element: return make_element(expr);
    case Expr::Op::construct: return make_node(expr);
    case Expr::Op::invoke: return invoke(expr);
    case Expr::Op::node_set:
    case Expr::Op::lookup: return as_value(bound_nodes(expr, context_.node));
    case Expr::Op::call:
      if (expr.args.size() == 1 && is_produced(expr.args[0])) {
        if (std::optional<Value> tally = tally_of(expr)) return std::move(*tally);
      }
      break;
    default: break;
  }
  if (!is_produced(expr)) return work_out(expr);
  std::optional<Value> only;
  std::shared_ptr<Items> items;
  produce_anew(expr, [&](const Value& item) {
    if (!only) {
      only = item;
      return true;
    }
    if (!items) (items = std::make_shared<Items>(*budget_, holder_))->add(std::move(*only));
    items->add(item);
    return true;
  });
  return items ? Value(std::move(items)) : only ? std::move(*only) : no_value();
}

// The functions that need not keep the items of their argument, and may not need all of them.
std::optional<Value> TreeEvaluator::tally_of(const Expr& call) {
  const Function function = call.function;
  if (function != Function::count && function != Function::exists && function != Function::empty &&
      function != Function::boolean)
    return std::nullopt;
  const std::size_t enough = function == Function::count ? SIZE_MAX : function == Function::boolean ? 2 : 1;
  std::size_t count = 0;
  bool truth = false;
  produce(call.args[0], [&](const Value& item) {
    truth = ++count > 1 || (function == Function::boolean && to_boolean(item));
    return count < enough;
  });
  if (function == Function::count) return static_cast<double>(count);
  return function == Function::boolean ? truth : (count > 0) == (function == Function::exists);
}

const Expr& TreeEvaluator::chosen_branch(const Expr& conditional) {
  const std::vector<Expr>& args = conditional.args;
  for (std::size_t i = 0; i + 1 < args.size(); i += 2) {
    if (std::get<bool>(evaluate(args[i]))) return args[i + 1];
  }
  return args.back();
}

bool TreeEvaluator::produce(const Expr& expr, Sink sink) {
  if (expr.op == Expr::Op::if_) return produce(chosen_branch(expr), sink);
  // Inside a loop, what does not depend on it is worth storing.
  if (is_produced(expr) && (loops_ == 0 || !is_invariant(expr))) return produce_anew(expr, sink);
  const Value value = evaluate(expr);
  const auto* items = std::get_if<SequencePtr>(&value);
  if (items == nullptr) return sink(value);
  for (std::size_t i = 0; i < (*items)->size(); ++i) {
    rules_.count_step();
    if (!sink((*items)->value(i))) return false;
  }
  return true;
}

bool TreeEvaluator::produce_anew(const Expr& expr, Sink sink) {
  if (expr.op == Expr::Op::flwr) return produce_flwr(expr, sink);
  if (expr.op == Expr::Op::sequence)
    return std::ranges::all_of(expr.args, [&](const Expr& arg) { return produce(arg, sink); });
  const Expr& step = expr.args[1];
  return produce(expr.args[0], [&](const Value& item) {
    const auto* from = std::get_if<Node>(&item);
    if (from == nullptr)
      rules_.fail("a path cannot go on from the value '" + shortened(to_string(item), kShownInNotice) + "'");
    return std::ranges::all_of(from->store->along(from->id, step.axis, step.test), [&](NodeId node) {
      return sink(Node{from->store, node});
    });
  });
}

TreeEvaluator::Nodes TreeEvaluator::bound_nodes(const Expr& expr, NodeId context) {
  Nodes nodes;
  const NodeId outer = std::exchange(context_.node, context);
  if (expr.op == Expr::Op::lookup) {
    nodes = look_up(expr);
  } else {
    produce(expr.op == Expr::Op::variable ? expr : expr.args[0], [&](const Value& item) {
      nodes.push_back(std::get<Node>(item).id);
      return true;
    });
  }
  context_.node = outer;
  sort(nodes);
  return nodes;
}

TreeEvaluator::Nodes TreeEvaluator::look_up(const Expr& lookup) {
  const auto [entry, is_new] = joins_.try_emplace(&lookup, *budget_, holder_);
  Join& join = entry->second;
  if (is_new) {
    for (const NodeId node : select(lookup.args[0], Tree::kRoot)) {
      if (lookup.operand != compiler::kNoSlot) slot(lookup.operand) = store_.item(node);
      context_.node = node;
      for_each_join_key(evaluate(lookup.args[1]), [&](const std::string& key) {
        Nodes& bucket = join.by_key[key];
        join.charge.add(sizeof(NodeId) + (bucket.empty() ? sizeof(*join.by_key.begin()) + key.size() : 0));
        bucket.push_back(node);
      });
    }
  }
  Nodes nodes;
  for_each_join_key(evaluate(lookup.args[2]), [&](const std::string& key) {
    const auto found = join.by_key.find(key);
    if (found != join.by_key.end()) nodes.insert(nodes.end(), found->second.begin(), found->second.end());
  });
  return nodes;
}

}  // namespace xsift::runtime
