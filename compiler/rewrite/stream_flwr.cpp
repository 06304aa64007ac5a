#include "compiler/rewrite/stream_flwr.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

#include "compiler/rewrite/simplify.hpp"
#include "compiler/rewrite/split_flwr.hpp"
#include "compiler/rewrite/streamability.hpp"

namespace xsift::compiler {
namespace {

// Without these limits, one `let` after another could double the query's size or depth each time.
constexpr std::size_t kMostCopiedParts = 1024;
constexpr std::size_t kDeepestCopied = 32;

struct Bulk {
  std::size_t parts = 1;
  std::size_t depth = 1;
};

Bulk bulk_of(const Expr& expr) {
  Bulk bulk;
  for (const Expr& arg : expr.args) {
    const Bulk inner = bulk_of(arg);
    bulk = {bulk.parts + inner.parts, std::max(bulk.depth, inner.depth + 1)};
  }
  return bulk;
}

std::size_t uses_of(std::span<const Expr> exprs, std::uint32_t slot) {
  std::size_t uses = 0;
  for (const Expr& expr : exprs) {
    if (expr.uses_slot(slot)) uses += expr.op == Expr::Op::variable ? 1 : uses_of(expr.args, slot);
  }
  return uses;
}

// An unused value stays where it is, since it may be there to raise an error.
bool may_copy_into(const Expr& clause, std::span<const Expr> later) {
  const Bulk bulk = bulk_of(clause.args[0]);
  const std::size_t uses = uses_of(later, clause.operand);
  return uses > 0 && bulk.depth <= kDeepestCopied && (uses - 1) * bulk.parts <= kMostCopiedParts;
}

Expr as_items(Expr value) {
  if (value.type == Type::items) return value;
  const Type item = value.item_type();
  Expr sequence = make_expr(Expr::Op::sequence, Type::items, std::move(value));
  sequence.item = item;
  return sequence;
}

// The variable of a typeswitch's branch has a wider type than its value.
Expr stand_in(const Expr& variable, const Expr& value) {
  return variable.type == Type::items ? as_items(value) : value;
}

bool is_plain_for(const Expr& clause) {
  return clause.op == Expr::Op::for_ && clause.position == kNoSlot && !clause.textual;
}

// Moves the first `for` before the `let`s that precede it, and makes a `count` of its `at`.
bool start_with_for(Expr& flwr) {
  std::vector<Expr>& clauses = flwr.args;
  const auto first = std::ranges::find_if(
      clauses, [](const Expr& clause) { return clause.op != Expr::Op::let || reads_input(clause); });
  if (first->op != Expr::Op::for_ || first->textual || !first->free.empty()) return false;
  std::rotate(clauses.begin(), first, first + 1);
  if (clauses[0].position == kNoSlot) return true;
  Expr count = make_expr(Expr::Op::count, Type::number, std::vector<Expr>{}, clauses[0].span);
  count.operand = std::exchange(clauses[0].position, kNoSlot);
  clauses.insert(clauses.begin() + 1, std::move(count));
  return true;
}

// Takes out the path of the first `for`, with the conditions on its variable alone as qualifiers.
Expr take_contexts(Expr& flwr) {
  Expr& first = flwr.args[0];
  Expr contexts =
      make_expr(Expr::Op::filter, Type::nodes, std::exchange(first.args[0], make_self(first.span)));
  std::vector<Expr*> conditions;
  for (Expr& clause : flwr.args) {
    if (clause.op == Expr::Op::count) break;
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

// The value of `for $x in . let … where … return A`, written with the context node and `if`.
std::optional<Expr> without_clauses(Expr flwr) {
  if (!is_plain_for(flwr.args[0]) || !flwr.args[0].args[0].is_self()) return std::nullopt;
  for (std::size_t i = 0; i + 1 < flwr.args.size(); ++i) {
    const Expr& clause = flwr.args[i];
    const std::span<Expr> later = std::span(flwr.args).subspan(i + 1);
    if (clause.op == Expr::Op::where) continue;
    if (i > 0 && (clause.op != Expr::Op::let || !may_copy_into(clause, later))) return std::nullopt;
    for (Expr& user : later) {
      change_starts(user, [&](Expr& start) {
        if (start.op != Expr::Op::variable || start.operand != clause.operand) return;
        const Span span = start.span;
        start = stand_in(start, clause.args[0]);
        start.span = span;
      });
      if (user.uses_slot(clause.operand)) return std::nullopt;
    }
  }
  Expr result = as_items(std::move(flwr.args.back()));
  for (auto clause = flwr.args.rbegin() + 1; clause != flwr.args.rend(); ++clause) {
    if (clause->op != Expr::Op::where || clause->args[0].is_call(Function::true_)) continue;
    Expr choice = make_expr(Expr::Op::if_, Type::items, std::move(clause->args[0]));
    choice.item = result.item;
    choice.args.push_back(std::move(result));
    choice.args.push_back(make_empty(flwr.span));
    result = std::move(choice);
  }
  result.span = flwr.span;
  return simplify(std::move(result));
}

void drop_clauses(Expr& expr) {
  while (expr.op == Expr::Op::flwr) {
    std::optional<Expr> plain = without_clauses(expr);
    if (!plain) return;
    expr = std::move(*plain);
  }
  if (expr.type == Type::nodes) return;
  for (Expr& arg : expr.args) drop_clauses(arg);
  refresh(expr);
}

}  // namespace

Expr make_variable(std::uint32_t slot, Type type, Type item, Span span) {
  Expr variable{.op = Expr::Op::variable, .type = type, .item = item, .operand = slot, .span = span};
  refresh(variable);
  return variable;
}

Expr make_empty(Span span) { return make_expr(Expr::Op::sequence, Type::items, std::vector<Expr>{}, span); }

bool reads_input(const Expr& expr) {
  if (expr.op == Expr::Op::navigate || expr.op == Expr::Op::expose) return reads_input(expr.args[0]);
  return expr.type == Type::nodes || std::ranges::any_of(expr.args, reads_input);
}

void substitute(Expr& expr, std::uint32_t slot, const Expr& value) {
  if (!expr.uses_slot(slot)) return;
  if (expr.op == Expr::Op::variable) {
    const Span span = expr.span;
    expr = expr.item == Type::any ? stand_in(expr, value) : value;
    expr.span = span;
    return;
  }
  for (Expr& arg : expr.args) substitute(arg, slot, value);
  refresh(expr);
}

void inline_fixed_lets(Expr& expr) {
  if (!reads_input(expr)) return;
  for (std::size_t i = 0; expr.op == Expr::Op::flwr && expr.args[i].op == Expr::Op::let;) {
    const Expr& clause = expr.args[i];
    const std::span<Expr> later = std::span(expr.args).subspan(i + 1);
    if (clause.uses != kUsesBindings || !clause.free.empty() || reads_input(clause) ||
        !may_copy_into(clause, later)) {
      ++i;
      continue;
    }
    for (Expr& user : later) substitute(user, clause.operand, clause.args[0]);
    expr.args.erase(expr.args.begin() + static_cast<std::ptrdiff_t>(i));
  }
  for (Expr& arg : expr.args) inline_fixed_lets(arg);
  if (expr.op == Expr::Op::flwr && expr.args.size() == 1) expr = as_items(std::move(expr.args[0]));
  refresh(expr);
}

bool goes_one_by_one(std::span<const Expr> clauses) {
  return std::ranges::none_of(clauses, [](const Expr& clause) {
    return clause.op == Expr::Op::order || clause.op == Expr::Op::group;
  });
}

std::optional<Expr> led_by_path(const Expr& expr) {
  if (expr.op != Expr::Op::flwr || !expr.free.empty()) return std::nullopt;
  Expr flwr = expr;
  while (start_with_for(flwr)) {
    Expr& source = flwr.args[0].args[0];
    if (source.type == Type::nodes && !source.uses_bindings()) return flwr;
    if (source.op != Expr::Op::flwr || !goes_one_by_one(source.args)) break;
    // `for $y in (for $x in P return A) …` is `for $x in P for $y in A …`.
    std::vector<Expr> inner = std::move(source.args);
    source = std::move(inner.back());
    refresh(flwr.args[0]);
    flwr.args.insert(flwr.args.begin(), std::make_move_iterator(inner.begin()),
                     std::make_move_iterator(inner.end() - 1));
  }
  return std::nullopt;
}

Feed feed_of(Expr flwr) {
  Feed feed{.contexts = std::make_shared<const Expr>(optimised(take_contexts(flwr)))};
  for (Expr& clause : flwr.args) clause.textual = clause.textual || clause.op == Expr::Op::count;
  flwr = simplify(std::move(flwr));
  Expr plain = flwr;
  drop_clauses(plain);
  feed.expr =
      std::make_shared<const Expr>(is_computable(plain) ? std::move(plain) : optimised(std::move(flwr)));
  return feed;
}

}  // namespace xsift::compiler
