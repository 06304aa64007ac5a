// The tree evaluator's sequences. Items are handed to a sink as they are made, so a sequence is stored only
// where a variable or a function needs it whole.
#include <algorithm>
#include <utility>

#include "base/setting.hpp"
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

// The A of `for $x in A return …`, if the FLWR has no other clause.
const Expr* sole_source(const Expr& expr) {
  if (expr.op != Expr::Op::flwr || expr.args.size() != 2) return nullptr;
  const Expr& clause = expr.args[0];
  return clause.op == Expr::Op::for_ && !clause.textual && !is_produced(clause.args[0]) ? clause.args.data()
                                                                                        : nullptr;
}

// The same, if it returns $x.
const Expr* passed_source(const Expr& expr) {
  const Expr* source = sole_source(expr);
  if (source == nullptr || expr.args[1].op != Expr::Op::variable) return nullptr;
  return expr.args[1].operand == expr.args[0].operand ? source : nullptr;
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

// While the tree stays the same, this time and the context decide the value.
std::uint64_t TreeEvaluator::time_of(const Expr& expr) const {
  std::uint64_t time = kOutset;
  for (const std::uint32_t number : expr.free) {
    if (number < frame_->size()) time = std::max(time, (*frame_)[number].time);
  }
  return time;
}

// Whether it has the same value in each turn of the innermost loop. A plain path from the root is remembered
// wherever it stands, by unbound_value().
bool TreeEvaluator::is_invariant(const Expr& expr) const {
  if (expr.is_positional() || (expr.uses & compiler::kMakesNodes) != 0) return false;
  const bool may_stay =
      (expr.uses & compiler::kUsesNode) != 0 ? context_.node == loop_.context : expr.uses_bindings();
  return may_stay && time_of(expr) <= loop_.began;
}

Value TreeEvaluator::invariant_value(const Expr& expr) {
  const bool uses_node = (expr.uses & compiler::kUsesNode) != 0;
  const std::uint64_t time = time_of(expr);
  const NodeId context = uses_node ? context_.node : kNone;
  Remembered& remembered = expr.free.empty() && expr.uses == compiler::kUsesBindings ? of_nothing_ : of_tree_;
  if (const auto known = remembered.find(&expr); known != remembered.end()) {
    if (known->second.time == time && known->second.context == context) return known->second.value;
    remembered.erase(known);
  }
  // Of its parts, only those that outlast it are worth remembering too.
  const Setting<Loop> loop(loop_, {uses_node ? time : time - 1, kNone});
  Value value = expr.uses_bindings() ? work_out_bound(expr) : unbound_value(expr);
  remembered[&expr] = {value, time, context};
  return value;
}

Value TreeEvaluator::work_out_bound(const Expr& expr) {
  switch (expr.op) {
    case Expr::Op::if_: return evaluate(chosen_branch(expr));
    case Expr::Op::expose: return evaluate(expr.args[0]);
    case Expr::Op::element: return make_element(expr);
    case Expr::Op::construct: return make_node(expr);
    case Expr::Op::invoke: return invoke(expr);
    case Expr::Op::node_set: return as_value(bound_nodes(expr, context_.node));
    case Expr::Op::lookup: return look_up(expr);
    case Expr::Op::flwr:
      if (const Expr* source = passed_source(expr); source != nullptr && source->op == Expr::Op::lookup) {
        // A single item stands for itself, as it would after any other FLWR.
        Value items = evaluate(*source);
        return size_of(items) == 1 ? item_at(items, 0) : std::move(items);
      }
      break;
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
  // A look-up knows its size, so a loop that gives one item for each need not run.
  const Expr* source = sole_source(call.args[0]);
  if (source != nullptr && function != Function::boolean &&
      (passed_source(call.args[0]) != nullptr || call.args[0].args[1].is_call(Function::true_) ||
       call.args[0].args[1].op == Expr::Op::number)) {
    const std::size_t size = size_of(evaluate(*source));
    if (function == Function::count) return static_cast<double>(size);
    return (size > 0) == (function == Function::exists);
  }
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
  if (is_produced(expr) && !is_invariant(expr)) return produce_anew(expr, sink);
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
  produce(expr.op == Expr::Op::node_set ? expr.args[0] : expr, [&](const Value& item) {
    nodes.push_back(std::get<Node>(item).id);
    return true;
  });
  context_.node = outer;
  sort(nodes);
  return nodes;
}

}  // namespace xsift::runtime
