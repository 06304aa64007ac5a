// Joins become look-ups, for which the run builds an index once for all bindings.
//
//   for $y in /a/b where $y/@k < $x/@id     for $y in lookup(/a/b, $y/@k < $x/@id)
//   /a/b[@k = $x/@id]/c                     lookup(/a/b, @k = $x/@id)/c
//
// Where there is no such comparison, the part of a path before its variables is still set apart, so that it
// is followed only once.
#include <algorithm>
#include <optional>
#include <utility>

#include "compiler/rewrite/split_flwr.hpp"
#include "compiler/rewrite/streamability.hpp"

namespace xsift::compiler {
namespace {

using Slots = std::vector<std::uint32_t>;

// Without a limit, joins inside one another could double the query each time.
constexpr std::size_t kLargestCopied = 48;
constexpr Uses kUsesFocus = kUsesNode | kUsesPosition | kUsesSize;

bool is_small(const Expr& expr, std::size_t& room) {
  if (room == 0) return false;
  --room;
  return std::ranges::all_of(expr.args, [&](const Expr& arg) { return is_small(arg, room); });
}

bool may_be_copied(const Expr& expr) {
  std::size_t room = kLargestCopied;
  return is_small(expr, room);
}

// The =, <, eq or the like that the condition is, if an index can answer it.
const Expr* comparison_in(const Expr& condition) {
  const Expr& inner = condition.is_call(Function::boolean) ? condition.args[0] : condition;
  if (inner.op != Expr::Op::compare && !inner.is_call(Function::compare_values)) return nullptr;
  const bool has_boolean = std::ranges::count(inner.args, Type::boolean, &Expr::type) > 0;
  const bool fits = inner.comparison != Comparison::not_equal && !inner.textual && !has_boolean;
  return fits && !inner.is_positional() ? &inner : nullptr;
}

// Whether different starts may lead it to the same nodes.
bool climbs(const Expr& source) {
  return std::ranges::any_of(steps_of(source), [](const Expr& step) {
    if (step.op == Expr::Op::node_set) return step.args[0].is_call(Function::root);
    return step.op == Expr::Op::step &&
           (step.axis == Axis::parent || step.axis == Axis::ancestor || step.axis == Axis::ancestor_or_self);
  });
}

// Whether `part` can change while `source` stays the same.
bool varies_more(const Expr& part, const Expr& source) {
  return !std::ranges::includes(source.free, part.free) || (!part.free.empty() && climbs(source));
}

// A condition that can be the look-up's, with its key on the left.
struct Candidate {
  Expr* condition;
  Expr comparison;

  // Equality leaves the fewest matches, and so does the probe of the innermost loop.
  [[nodiscard]] auto merit() const {
    const Slots& slots = comparison.args[1].free;
    return std::pair(comparison.comparison == Comparison::equal, slots.empty() ? 0 : slots.back());
  }
};

// `fits` is asked about a key and a probe, and may rewrite the key.
template <typename Fits>
std::optional<Candidate> best_condition(const std::vector<Expr*>& conditions, const Fits& fits) {
  std::optional<Candidate> best;
  for (Expr* condition : conditions) {
    const Expr* comparison = comparison_in(*condition);
    for (std::size_t side = 0; comparison != nullptr && side < 2; ++side) {
      Candidate candidate{condition, *comparison};
      std::vector<Expr>& sides = candidate.comparison.args;
      if (side == 1) {
        std::swap(sides[0], sides[1]);
        candidate.comparison.comparison = mirrored(comparison->comparison);
      }
      if (!fits(sides[0], sides[1])) continue;
      refresh(candidate.comparison);
      if (!best || candidate.merit() > best->merit()) best = std::move(candidate);
    }
  }
  return best;
}

// What comes before a condition may guard it against faults, so only a first one moves. A later one is
// copied.
Expr make_lookup(Expr source, Candidate chosen, std::uint32_t slot, bool is_first) {
  const Type item = source.item_type();
  const Type type = source.type == Type::nodes ? Type::nodes : Type::items;
  Expr lookup = make_expr(Expr::Op::lookup, type, std::move(source));
  lookup.item = item;
  lookup.operand = slot;
  lookup.textual = !is_first && may_be_copied(*chosen.condition);
  lookup.args.push_back(std::move(chosen.comparison));
  refresh(lookup);
  if (!lookup.textual) *chosen.condition = make_call(Function::true_, Type::boolean, chosen.condition->span);
  return lookup;
}

bool always_holds(const Expr& condition) {
  return condition.is_call(Function::true_) ||
         (condition.op == Expr::Op::and_ && std::ranges::all_of(condition.args, always_holds));
}

void refresh_conjuncts(Expr& condition) {
  if (condition.op != Expr::Op::and_) return;
  for (Expr& arg : condition.args) refresh_conjuncts(arg);
  refresh(condition);
}

// Writes out the `let`s among the clauses that a key starts from.
void expand_lets(Expr& key, std::span<const Expr> clauses) {
  for (auto clause = clauses.rbegin(); clause != clauses.rend(); ++clause) {
    if (clause->op != Expr::Op::let || !key.uses_slot(clause->operand)) continue;
    if (!may_be_copied(key) || !may_be_copied(*clause)) return;
    change_starts(key, [&](Expr& start) {
      if (start.op == Expr::Op::variable && start.operand == clause->operand) start = clause->args[0];
    });
  }
}

void join_clause(std::span<Expr> clauses) {
  Expr& source = clauses[0].args[0];
  const std::uint32_t slot = clauses[0].operand;
  if (source.is_self() || source.is_call(Function::range) || (source.uses & kMakesNodes) != 0) return;
  std::vector<Expr*> conditions;
  Slots bound;
  for (Expr& later : clauses.first(clauses.size() - 1)) {
    if (later.op == Expr::Op::count || later.op == Expr::Op::group) break;
    if (later.op == Expr::Op::where) find_conjuncts(later.args[0], conditions);
    if (later.op == Expr::Op::for_ || later.op == Expr::Op::let)
      bound.insert(bound.end(), {later.operand, later.position});
  }
  std::optional<Candidate> chosen = best_condition(conditions, [&](Expr& key, const Expr& probe) {
    if (std::ranges::any_of(bound, [&](std::uint32_t inner) { return probe.uses_slot(inner); })) return false;
    expand_lets(key, clauses);
    return (key.uses & (kUsesFocus | kMakesNodes)) == 0 && key.free == Slots{slot} &&
           (varies_more(probe, source) ||
            ((probe.uses & kUsesNode) != 0 && ((source.uses & kUsesNode) == 0 || climbs(source))));
  });
  if (!chosen) return;
  const bool is_first = clauses[1].op == Expr::Op::where && chosen->condition == conditions[0];
  source = make_lookup(std::move(source), std::move(*chosen), slot, is_first);
}

void join_clauses(Expr& flwr) {
  for (std::size_t i = 0; i < flwr.args.size(); ++i) {
    const Expr& clause = flwr.args[i];
    if (clause.op == Expr::Op::for_ && clause.position == kNoSlot && !clause.textual)
      join_clause(std::span(flwr.args).subspan(i));
  }
  const auto is_idle = [](const Expr& clause) {
    return clause.op == Expr::Op::where && always_holds(clause.args[0]);
  };
  std::erase_if(flwr.args, is_idle);
  for (Expr& clause : std::span(flwr.args).first(flwr.args.size() - 1)) {
    if (clause.op == Expr::Op::where) refresh_conjuncts(clause.args[0]);
    refresh(clause);
  }
}

// The nodes for the predicates to be tried on. One of their conditions may move into it.
Expr narrowed(Expr source, std::vector<Expr>& predicates) {
  std::vector<Expr*> conditions;
  for (Expr& predicate : predicates) {
    if (predicate.is_positional()) break;
    find_conjuncts(predicate, conditions);
  }
  std::optional<Candidate> chosen = best_condition(conditions, [&](const Expr& key, const Expr& probe) {
    return key.free.empty() && (probe.uses & kUsesNode) == 0 && varies_more(probe, source);
  });
  if (!chosen && source.op >= Expr::Op::variable) return source;
  if (!chosen) return make_expr(Expr::Op::node_set, Type::nodes, std::move(source));
  const bool is_first = chosen->condition == conditions[0];
  source = make_lookup(std::move(source), std::move(*chosen), kNoSlot, is_first);
  std::erase_if(predicates, always_holds);
  for (Expr& predicate : predicates) refresh_conjuncts(predicate);
  return source;
}

// Whether the nodes before a predicate are worth keeping from one binding of its variables to the next.
bool is_worth_keeping(const Expr& source) {
  return (source.uses & (kUsesPosition | kUsesSize | kMakesNodes)) == 0 && !source.is_self();
}

Expr filtered(Expr source, std::vector<Expr> predicates, bool among_siblings, Span span) {
  source = narrowed(std::move(source), predicates);
  if (predicates.empty()) return source;
  predicates.insert(predicates.begin(), std::move(source));
  Expr filter = make_expr(Expr::Op::filter, Type::nodes, std::move(predicates), span);
  filter.among_siblings = among_siblings;
  return filter;
}

// Cuts the path at its first predicate that varies more than what comes before it.
void join_steps(Expr& path) {
  const Steps steps = steps_of(path);
  for (std::size_t at = 0; at < steps.size(); ++at) {
    const Expr& step = steps[at];
    if (step.op != Expr::Op::step || step.free.empty()) continue;
    const auto first = std::ranges::find_if(step.args, [](const Expr& test) { return !test.free.empty(); });
    std::vector<Expr> predicates(first, step.args.end());
    const bool counts = has_positions(predicates);
    if (counts && step.axis != Axis::child && !step.among_siblings) return;
    // Along a sibling or document axis the nodes differ for each start, and a walk may stop early.
    if (step.axis != Axis::self && step.axis != Axis::child && step.axis != Axis::descendant) return;

    std::vector<Expr> head(steps.begin(), steps.begin() + static_cast<std::ptrdiff_t>(at) + 1);
    head.back().args.resize(step.args.size() - predicates.size());
    head.back().among_siblings = step.among_siblings && has_positions(head.back().args);
    refresh(head.back());
    if (head.back().is_self()) head.pop_back();
    Expr source = make_path(std::move(head), path.span);
    if (!varies_more(step, source)) continue;
    if (!is_worth_keeping(source)) return;
    std::vector<Expr> parts(steps.begin() + static_cast<std::ptrdiff_t>(at), steps.end());
    parts[0] = filtered(std::move(source), std::move(predicates), counts, step.span);
    path = make_path(std::move(parts), path.span);
    return;
  }
}

void join_filter(Expr& filter) {
  if (!is_worth_keeping(filter.args[0]) || !varies_more(filter, filter.args[0])) return;
  std::vector<Expr> args = std::move(filter.args);
  Expr source = std::move(args[0]);
  args.erase(args.begin());
  filter = filtered(std::move(source), std::move(args), false, filter.span);
}

void join_inside(Expr& expr) {
  for (Expr& arg : expr.args) {
    // The steps of a path are joined together with those before them.
    const bool is_joined_with_path = expr.op == Expr::Op::path && arg.op == Expr::Op::step;
    is_joined_with_path ? join_inside(arg) : hash_joins(arg);
  }
  refresh(expr);
}

}  // namespace

void hash_joins(Expr& expr) {
  join_inside(expr);
  if (expr.op == Expr::Op::flwr) {
    join_clauses(expr);
    refresh(expr);
  } else if (expr.op == Expr::Op::filter) {
    join_filter(expr);
  } else if (!expr.free.empty() && (expr.op == Expr::Op::path || expr.op == Expr::Op::step)) {
    join_steps(expr);
  }
}

}  // namespace xsift::compiler
