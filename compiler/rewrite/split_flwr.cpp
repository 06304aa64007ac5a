#include "compiler/rewrite/split_flwr.hpp"

#include <algorithm>
#include <span>
#include <utility>

#include "compiler/rewrite/simplify.hpp"

namespace xsift::compiler {
namespace {

Expr root_at(Span span) { return make_expr(Expr::Op::root, Type::nodes, std::vector<Expr>{}, span); }

// Calls `change` on each step or variable that is evaluated in the expression's own context.
template <typename Change>
void change_starts(Expr& expr, const Change& change) {
  if (expr.op == Expr::Op::step || expr.op == Expr::Op::variable) {
    change(expr);
  } else if (expr.op == Expr::Op::path || expr.op == Expr::Op::filter) {
    change_starts(expr.args[0], change);
  } else {
    for (Expr& arg : expr.args) change_starts(arg, change);
  }
  refresh(expr);
}

// A relative path starts at the root node, whatever node a PR has as its context.
void start_at_root(Expr& start) {
  if (start.op != Expr::Op::step) return;
  Expr path = make_expr(Expr::Op::path, Type::nodes, root_at(start.span));
  path.args.push_back(std::move(start));
  start = std::move(path);
}

bool can_stream(const Expr& flwr) {
  if (flwr.op != Expr::Op::flwr || flwr.args[0].op != Expr::Op::for_) return false;
  const Expr& source = flwr.args[0].args[0];
  const Expr::Op last = flwr.args[flwr.args.size() - 2].op;
  return source.type == Type::nodes && !source.uses_bindings() && last != Expr::Op::ascending &&
         last != Expr::Op::descending;
}

// A constructor with literal attributes, around nothing but a FLWR that streams.
bool encloses_stream(const Expr& element) {
  if (element.op != Expr::Op::element || !can_stream(element.args.back())) return false;
  return std::ranges::all_of(std::span(element.args).subspan(1, element.args.size() - 2),
                             [](const Expr& arg) {
                               return arg.op == Expr::Op::attribute && arg.args.size() <= 2 &&
                                      arg.args.back().op == Expr::Op::literal;
                             });
}

// Takes out the path of the first `for`, with the conditions on its variable alone as qualifiers.
Expr take_contexts(Expr& flwr) {
  Expr& first = flwr.args[0];
  Expr contexts =
      make_expr(Expr::Op::filter, Type::nodes, std::exchange(first.args[0], make_self(first.span)));
  std::vector<Expr*> conditions;
  for (Expr& clause : flwr.args) {
    if (clause.op == Expr::Op::where) find_conjuncts(clause.args[0], conditions);
  }
  for (Expr* condition : conditions) {
    Expr qualifier = *condition;
    change_starts(qualifier, [&](Expr& start) {
      if (start.op == Expr::Op::variable && start.operand == first.operand) start = make_self(start.span);
    });
    if (qualifier.uses != kUsesNode) continue;
    contexts.args.push_back(std::move(qualifier));
    *condition = make_call(Function::true_, Type::boolean, condition->span);
  }
  return contexts.args.size() == 1 ? std::move(contexts.args[0]) : std::move(contexts);
}

}  // namespace

void find_conjuncts(Expr& condition, std::vector<Expr*>& found) {
  if (condition.op != Expr::Op::and_) {
    found.push_back(&condition);
    return;
  }
  for (Expr& arg : condition.args) find_conjuncts(arg, found);
}

CompiledQuery plan_flwr(Expr query, std::string text) {
  CompiledQuery compiled{.text = std::move(text), .selects_nodes = false};
  change_starts(query, start_at_root);
  if (encloses_stream(query)) {
    Expr content = std::move(query.args.back());
    query.args.pop_back();
    compiled.enclosure = std::make_shared<const Expr>(std::exchange(query, std::move(content)));
  }
  compiled.contexts =
      std::make_shared<const Expr>(can_stream(query) ? simplify(take_contexts(query)) : root_at(query.span));
  if (query.type != Type::items) query = make_expr(Expr::Op::sequence, Type::items, std::move(query));
  query = simplify(std::move(query));
  hash_joins(query);
  compiled.expr = std::make_shared<const Expr>(std::move(query));
  return compiled;
}

}  // namespace xsift::compiler
