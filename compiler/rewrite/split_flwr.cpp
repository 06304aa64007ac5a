#include "compiler/rewrite/split_flwr.hpp"

#include <algorithm>
#include <optional>
#include <span>
#include <utility>

#include "compiler/resolve/typing.hpp"
#include "compiler/rewrite/gather.hpp"
#include "compiler/rewrite/simplify.hpp"
#include "compiler/rewrite/stream_flwr.hpp"

namespace xsift::compiler {
namespace {

Expr root_at(Span span) { return make_expr(Expr::Op::root, Type::nodes, std::vector<Expr>{}, span); }

// A relative path starts at the root node, whatever node a PR has as its context.
void start_at_root(Expr& start) {
  if (start.op != Expr::Op::step) return;
  Expr path = make_expr(Expr::Op::path, Type::nodes, root_at(start.span));
  path.args.push_back(std::move(start));
  start = std::move(path);
}

// Errs on the side of yes. `bound` has the slots of the variables that may hold an attribute.
bool may_give_attribute(const Expr& expr, std::vector<std::uint32_t>& bound) {
  using Op = Expr::Op;
  if (is_atomic(expr.item_type()) || expr.op == Op::element || expr.op == Op::root) return false;
  const auto may = [&](const Expr& arg) { return may_give_attribute(arg, bound); };
  const bool passes_test = (expr.test.kinds & kAttribute) != 0;
  switch (expr.op) {
    case Op::variable: return std::ranges::count(bound, expr.operand) > 0;
    case Op::step:
    case Op::construct: return passes_test;
    case Op::path:
    case Op::navigate:
      return std::all_of(std::find_if(
                             expr.args.rbegin(), expr.args.rend() - 1,
                             [](const Expr& step) {
                               return step.axis != Axis::self;
                             }).base() -
                             1,
                         expr.args.end(), may);
    case Op::filter: return may(expr.args[0]);
    case Op::flwr:
      for (const Expr& clause : expr.args) {
        if (clause.op == Op::group) return true;
        if ((clause.op == Op::for_ || clause.op == Op::let) && may(clause.args[0]))
          bound.push_back(clause.operand);
      }
      return may(expr.args.back());
    case Op::sequence:
    case Op::if_:
    case Op::union_:
    case Op::node_set: return std::ranges::any_of(expr.args, may);
    default: return true;
  }
}

// A variable from outside the expression is taken to hold none.
bool may_give_attribute(const Expr& expr) {
  std::vector<std::uint32_t> bound;
  return may_give_attribute(expr, bound);
}

// The FLWR that gives the items of the expression node by node, if there is one.
std::optional<Expr> stream_of(const Expr& expr, Gatherer& gatherer) {
  if (expr.type != Type::nodes) {
    std::optional<Expr> flwr = led_by_path(expr);
    return flwr && goes_one_by_one(flwr->args) ? flwr : std::nullopt;
  }
  Expr clause = make_expr(Expr::Op::for_, Type::items, expr);
  clause.operand = gatherer.new_slot();
  Expr node = make_variable(clause.operand, Type::nodes, Type::items, expr.span);
  return led_by_path(make_items(Expr::Op::flwr, list_of(std::move(clause), std::move(node)), expr.span));
}

// Makes a feed of the first part that reads the input, if that streams and only elements and sequences are
// around it.
void take_items(Expr& query, Gatherer& gatherer, CompiledQuery& compiled) {
  std::vector<std::size_t> hole;
  bool late_attribute = false;
  Expr* part = &query;
  while (part->op == Expr::Op::element || part->op == Expr::Op::sequence) {
    const auto first = std::ranges::find_if(part->args, reads_input);
    if (first == part->args.end()) return;
    late_attribute = late_attribute || std::any_of(first + 1, part->args.end(), [](const Expr& later) {
                       return may_give_attribute(later);
                     });
    hole.push_back(static_cast<std::size_t>(first - part->args.begin()));
    part = &*first;
  }
  std::optional<Expr> flwr = stream_of(*part, gatherer);
  if (!flwr) return;
  compiled.hole = std::move(hole);
  compiled.passes_content = !late_attribute && !may_give_attribute(*flwr);
  gatherer.feeds.push_back(feed_of(std::move(*flwr)));
  *part = make_empty(part->span);
}

Library* library_of(const Expr& expr) {
  Library* found = expr.library.get();
  for (std::size_t i = 0; found == nullptr && i < expr.args.size(); ++i) found = library_of(expr.args[i]);
  return found;
}

}  // namespace

void find_conjuncts(Expr& condition, std::vector<Expr*>& found) {
  if (condition.op != Expr::Op::and_) {
    found.push_back(&condition);
    return;
  }
  for (Expr& arg : condition.args) find_conjuncts(arg, found);
}

Expr optimised(Expr expr) {
  expr = simplify(std::move(expr));
  hash_joins(expr);
  return expr;
}

void optimise_definitions(const Expr& query) {
  if (Library* library = library_of(query)) {
    for (Definition& definition : library->definitions)
      definition.body = optimised(std::move(definition.body));
  }
}

CompiledQuery plan_flwr(Expr query, std::string text) {
  CompiledQuery compiled{.text = std::move(text), .selects_nodes = false};
  change_starts(query, start_at_root);
  inline_fixed_lets(query);
  query = simplify(std::move(query));
  Gatherer gatherer(query);
  Expr remainder = query;
  take_items(remainder, gatherer, compiled);
  if (!gatherer.feeds.empty() && compiled.hole.empty()) {
    compiled.contexts = gatherer.feeds[0].contexts;
    compiled.expr = gatherer.feeds[0].expr;
    return compiled;
  }
  if (gatherer.take_from(remainder) && !gatherer.feeds.empty()) {
    compiled.feeds = std::move(gatherer.feeds);
    query = std::move(remainder);
  } else {
    compiled.hole.clear();
    compiled.contexts = std::make_shared<const Expr>(root_at(query.span));
  }
  if (query.type != Type::items) query = make_expr(Expr::Op::sequence, Type::items, std::move(query));
  compiled.expr = std::make_shared<const Expr>(optimised(std::move(query)));
  return compiled;
}

}  // namespace xsift::compiler
