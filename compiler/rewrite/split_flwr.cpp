#include "compiler/rewrite/split_flwr.hpp"

#include <algorithm>
#include <iterator>
#include <span>
#include <utility>

#include "compiler/rewrite/simplify.hpp"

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

// Whether each binding of its clauses can be dealt with alone, in its turn.
bool goes_one_by_one(const Expr& flwr) {
  return flwr.op == Expr::Op::flwr && std::ranges::none_of(flwr.args, [](const Expr& clause) {
           return clause.op == Expr::Op::order || clause.op == Expr::Op::group ||
                  clause.op == Expr::Op::count;
         });
}

bool is_plain_for(const Expr& clause) {
  return clause.op == Expr::Op::for_ && clause.position == kNoSlot && !clause.textual;
}

bool can_stream(const Expr& flwr) {
  if (!goes_one_by_one(flwr) || !is_plain_for(flwr.args[0])) return false;
  const Expr& source = flwr.args[0].args[0];
  return source.type == Type::nodes && !source.uses_bindings();
}

// Turns `for $y in (for $x in P return A) …` into `for $x in P for $y in A …`, so that P comes first.
void unnest(Expr& flwr) {
  while (flwr.op == Expr::Op::flwr && is_plain_for(flwr.args[0]) && goes_one_by_one(flwr.args[0].args[0])) {
    std::vector<Expr> inner = std::move(flwr.args[0].args[0].args);
    flwr.args[0].args[0] = std::move(inner.back());
    refresh(flwr.args[0]);
    flwr.args.insert(flwr.args.begin(), std::make_move_iterator(inner.begin()),
                     std::make_move_iterator(inner.end() - 1));
  }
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
  unnest(query.op == Expr::Op::element ? query.args.back() : query);
  if (encloses_stream(query)) {
    Expr content = std::move(query.args.back());
    query.args.pop_back();
    compiled.enclosure = std::make_shared<const Expr>(std::exchange(query, std::move(content)));
  }
  compiled.contexts =
      std::make_shared<const Expr>(can_stream(query) ? optimised(take_contexts(query)) : root_at(query.span));
  if (query.type != Type::items) query = make_expr(Expr::Op::sequence, Type::items, std::move(query));
  compiled.expr = std::make_shared<const Expr>(optimised(std::move(query)));
  return compiled;
}

}  // namespace xsift::compiler
