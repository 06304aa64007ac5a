// The tree evaluator's FLWR. Items are handed to a sink as they are made, so a sequence is stored only where
// a variable or a function needs it whole.
#include <algorithm>
#include <cmath>
#include <utility>

#include "runtime/results/candidates.hpp"
#include "runtime/tree/evaluator.hpp"

namespace xsift::runtime {

using compiler::Expr;

namespace {

class StoredItems final : public ItemSequence {
 public:
  StoredItems(Budget& budget, std::string_view holder) : charge_(budget, holder) {}

  [[nodiscard]] std::size_t size() const override { return items_.size(); }
  [[nodiscard]] Item item(std::size_t index) const override { return items_[index].view(); }
  void add(const Item& item) { charge_.add(items_.emplace_back(item).bytes()); }

 private:
  std::vector<KeptItem> items_;
  Charge charge_;
};

bool is_order_key(const Expr& clause) {
  return clause.op == Expr::Op::ascending || clause.op == Expr::Op::descending;
}

// A sequence is sorted by its first item.
Value sort_key(Value key) {
  const auto* items = std::get_if<SequencePtr>(&key);
  if (items == nullptr) return key;
  return (*items)->size() == 0 ? Value(std::nan("")) : value_at(**items, 0);
}

// NaN comes first, then numbers, then texts. Bytes of UTF-8 are in the order of their code points.
bool sorts_before(const Value& a, const Value& b) {
  if (a.index() != b.index()) return std::holds_alternative<double>(a);
  if (const auto* text = std::get_if<std::string>(&a)) return *text < std::get<std::string>(b);
  return !std::isnan(std::get<double>(b)) && !(std::get<double>(a) >= std::get<double>(b));
}

std::size_t bytes_held_by(const Value& value) {
  if (const auto* text = std::get_if<std::string>(&value)) return sizeof(Value) + text->size();
  const auto* items = std::get_if<SequencePtr>(&value);
  return sizeof(Value) + (items == nullptr ? 0 : sizeof(NodeValues) + (*items)->size() * sizeof(NodeId));
}

// The texts under which a value is hashed. NaN equals nothing.
template <typename Visit>
void for_each_join_key(const Value& value, const Visit& visit) {
  for_each_result(value, [&](ResultKind /*kind*/, std::string_view text, double number) {
    if (!std::isnan(number)) visit(std::string(text));
  });
}

}  // namespace

Item TreeEvaluator::item_of(NodeId node) const {
  const TreeNode& found = tree_[node];
  return {.kind = result_kind(found.kind),
          .text = found.value,
          .xml = found.xml ? std::string_view(*found.xml) : "",
          .name = found.name,
          .uri = found.uri ? std::string_view(*found.uri) : "",
          .node = node,
          .offset = found.offset};
}

Value TreeEvaluator::value_of(const Item& item, compiler::Type type) {
  switch (type) {
    case compiler::Type::nodes: return as_value({item.node});
    case compiler::Type::number:
      // The result of min or max may be text.
      return item.kind == ResultKind::string ? Value(std::string(item.text)) : Value(item.number);
    case compiler::Type::boolean: return item.number != 0;
    case compiler::Type::string: return std::string(item.text);
    default: break;
  }
  auto one = std::make_shared<StoredItems>(budget_, holder_);
  one->add(item);
  return one;
}

void TreeEvaluator::produce_value(const Value& value, const Sink& sink) const {
  const auto* pointer = std::get_if<SequencePtr>(&value);
  const Sequence* sequence = pointer != nullptr ? pointer->get() : nullptr;
  if (const auto* selected = dynamic_cast<const NodeValues*>(sequence)) {
    for (const NodeId node : selected->nodes) sink(item_of(node));
  } else if (const auto* stored = dynamic_cast<const ItemSequence*>(sequence)) {
    for (std::size_t i = 0; i < stored->size(); ++i) sink(stored->item(i));
  } else {
    for_each_result(value, [&](ResultKind kind, std::string_view text, double number) {
      sink({.kind = kind, .text = text, .number = number});
    });
  }
}

void TreeEvaluator::produce(const Expr& expr, const Sink& sink) {
  switch (expr.op) {
    case Expr::Op::sequence:
      for (const Expr& arg : expr.args) produce(arg, sink);
      break;
    case Expr::Op::if_: produce(expr.args[std::get<bool>(evaluate(expr.args[0])) ? 1 : 2], sink); break;
    case Expr::Op::element: construct(expr, sink); break;
    case Expr::Op::flwr: {
      const auto keys = static_cast<std::size_t>(std::ranges::count_if(expr.args, is_order_key));
      const std::size_t clauses = expr.args.size() - 1 - keys;
      if (keys > 0) {
        produce_in_order(expr, clauses, sink);
      } else {
        for_each_binding(std::span(expr.args).first(clauses), [&] { produce(expr.args.back(), sink); });
      }
      break;
    }
    default: produce_value(evaluate(expr), sink);
  }
}

void TreeEvaluator::for_each_binding(std::span<const Expr> clauses, const std::function<void()>& visit) {
  if (clauses.empty()) {
    visit();
    return;
  }
  const Expr& clause = clauses[0];
  const auto bind = [&](Value value) {
    slots_[clause.operand] = std::move(value);
    for_each_binding(clauses.subspan(1), visit);
  };
  if (clause.op == Expr::Op::for_) {
    produce(clause.args[0], [&](const Item& item) { bind(value_of(item, clause.item)); });
  } else if (clause.op == Expr::Op::let) {
    bind(evaluate(clause.args[0]));
  } else if (std::get<bool>(evaluate(clause.args[0]))) {
    for_each_binding(clauses.subspan(1), visit);
  }
}

void TreeEvaluator::produce_in_order(const Expr& flwr, std::size_t clauses, const Sink& sink) {
  const auto bindings = std::span(flwr.args).first(clauses);
  const auto keys = std::span(flwr.args).subspan(clauses, flwr.args.size() - 1 - clauses);
  std::vector<std::vector<Value>> tuples;  // the keys, then the variables
  Charge charge(budget_, holder_);
  for_each_binding(bindings, [&] {
    std::vector<Value>& tuple = tuples.emplace_back();
    for (const Expr& key : keys) tuple.push_back(sort_key(evaluate(key.args[0])));
    for (const Expr& clause : bindings) {
      if (clause.op != Expr::Op::where) tuple.push_back(slots_.at(clause.operand));
    }
    for (const Value& value : tuple) charge.add(bytes_held_by(value));
  });
  std::ranges::stable_sort(tuples, [&](const std::vector<Value>& a, const std::vector<Value>& b) {
    for (std::size_t i = 0; i < keys.size(); ++i) {
      if (sorts_before(a[i], b[i])) return keys[i].op == Expr::Op::ascending;
      if (sorts_before(b[i], a[i])) return keys[i].op == Expr::Op::descending;
    }
    return false;
  });
  for (std::vector<Value>& tuple : tuples) {
    std::size_t next = keys.size();
    for (const Expr& clause : bindings) {
      if (clause.op != Expr::Op::where) slots_[clause.operand] = std::move(tuple[next++]);
    }
    produce(flwr.args.back(), sink);
  }
}

void TreeEvaluator::construct(const Expr& element, const Sink& sink) {
  ElementBuilder builder(element.args[0].text, budget_, holder_);
  for (const Expr& part : std::span(element.args).subspan(1)) {
    if (part.op != Expr::Op::attribute) {
      produce(part, [&](const Item& item) { builder.add(item); });
      builder.separate();
      continue;
    }
    std::string value;
    Charge charge(budget_, holder_);
    for (const Expr& piece : std::span(part.args).subspan(1)) {
      bool first = true;
      produce(piece, [&](const Item& item) {
        charge.add(1 + item.text.size());
        value.append(std::exchange(first, false) ? "" : " ").append(item.text);
      });
    }
    builder.set_attribute(part.args[0].text, value);
  }
  sink(builder.finish());
}

Value TreeEvaluator::flwr_value(const Expr& expr) {
  if (expr.op == Expr::Op::variable) return slots_.at(expr.operand);
  if (expr.type == compiler::Type::nodes) return as_value(flwr_nodes(expr, context_.node));
  auto items = std::make_shared<StoredItems>(budget_, holder_);
  produce(expr, [&](const Item& item) { items->add(item); });
  return items;
}

bool TreeEvaluator::truth_of(const Expr& items) {
  std::size_t count = 0;
  bool truth = false;
  produce(items, [&](const Item& item) {
    truth = ++count > 1 || !item.is_value() ||
            (item.kind == ResultKind::string ? !item.text.empty() : to_boolean(item.number));
  });
  return truth;
}

TreeEvaluator::Nodes TreeEvaluator::flwr_nodes(const Expr& expr, NodeId context) {
  Nodes nodes;
  const NodeId outer = std::exchange(context_.node, context);
  if (expr.op == Expr::Op::lookup) {
    nodes = look_up(expr);
  } else {
    produce(expr.op == Expr::Op::variable ? expr : expr.args[0],
            [&](const Item& item) { nodes.push_back(item.node); });
  }
  context_.node = outer;
  sort(nodes);
  return nodes;
}

TreeEvaluator::Nodes TreeEvaluator::look_up(const Expr& lookup) {
  const auto [entry, is_new] = joins_.try_emplace(&lookup, budget_, holder_);
  Join& join = entry->second;
  if (is_new) {
    for (const NodeId node : select(lookup.args[0], Tree::kRoot)) {
      if (lookup.operand != compiler::kNoSlot) slots_[lookup.operand] = as_value({node});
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
