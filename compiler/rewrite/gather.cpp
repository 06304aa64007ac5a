#include "compiler/rewrite/gather.hpp"

#include <algorithm>
#include <map>
#include <optional>
#include <utility>

#include "compiler/resolve/typing.hpp"
#include "compiler/rewrite/split_flwr.hpp"
#include "compiler/rewrite/stream_flwr.hpp"
#include "compiler/rewrite/streamability.hpp"

namespace xsift::compiler {
namespace {

std::uint32_t slots_in(const Expr& expr) {
  std::uint32_t slots = std::max(expr.operand, expr.position == kNoSlot ? 0 : expr.position) + 1;
  for (const Expr& arg : expr.args) slots = std::max(slots, slots_in(arg));
  return slots;
}

bool is_aggregate(const Expr& call) {
  if (call.op != Expr::Op::call || call.args.size() != 1) return false;
  switch (call.function) {
    case Function::count:
    case Function::sum:
    case Function::min:
    case Function::max:
    case Function::avg:
    case Function::exists:
    case Function::empty: return true;
    case Function::boolean: return call.args[0].item_type() == Type::nodes;
    // It treats nodes and untyped atoms differently, and a term does not say which it was.
    case Function::distinct_values: return call.args[0].item_type() != Type::any;
    default: return false;
  }
}

// What one binding adds to an aggregate, given its share of the argument. A term has no nodes.
Expr term_for(const Expr& call, Expr items) {
  const Span span = items.span;
  switch (call.function) {
    case Function::count: return make_call(Function::count, Type::number, std::move(items));
    case Function::boolean:
    case Function::exists:
    case Function::empty: {
      const Function test = items.type == Type::nodes ? Function::boolean : Function::exists;
      return make_call(test, Type::boolean, std::move(items));
    }
    default:
      return is_atomic(items.item_type()) ? std::move(items)
                                          : make_typed_call(Function::data, list_of(std::move(items)), span);
  }
}

// A total that could not be worked out raises its error only if it is used, which this call brings about.
Expr use_of_total(const Expr& call, std::uint32_t slot) {
  Expr use =
      make_call(Function::treat, call.type, make_variable(slot, Type::items, call.item_type(), call.span));
  use.item = call.item;
  use.tested = std::make_shared<const SequenceType>(
      SequenceType{.of = SequenceType::Of::item, .may_be_empty = true, .may_be_many = true});
  return use;
}

Feed tuples_of(Expr flwr, std::vector<Expr> columns) {
  Expr tuple = make_expr(Expr::Op::sequence, Type::items, std::move(columns), flwr.span);
  tuple.item = Type::atoms;
  tuple.textual = true;
  flwr.args.push_back(std::move(tuple));
  return feed_of(std::move(flwr));
}

// Finds the aggregates that can be added up binding by binding. A path from a group's variable has each node
// once, so it can be followed from each binding alone only if no two bindings lead to the same node.
class GroupTerms {
 public:
  GroupTerms(std::span<const Expr> before, const Expr& group, Gatherer& gatherer) : gatherer_(gatherer) {
    for (const Expr& clause : before) {
      if (clause.op != Expr::Op::for_ && clause.op != Expr::Op::let) continue;
      const std::optional<Spread> spread =
          &clause == before.data() ? spread_of_contexts(clause.args[0]) : spread_of(clause.args[0]);
      if (clause.op == Expr::Op::for_) unrepeated_.clear();
      if (spread) unrepeated_[clause.operand] = *spread;
    }
    for (const Expr& member : std::span(group.args).subspan(group.operand)) {
      members_[member.operand] = member.args.data();
      if (const std::optional<Spread> spread = spread_of(member.args[0]))
        unrepeated_[member.operand] = *spread;
    }
  }

  // Replaces the aggregates by their totals. Returns false if a group is used in any other way.
  bool take_from(Expr& expr) {
    if (std::ranges::none_of(expr.free, [&](std::uint32_t slot) { return members_.contains(slot); }))
      return true;
    if (is_aggregate(expr) && expr.free.size() == 1 &&
        (expr.uses & (kUsesNode | kUsesPosition | kUsesSize)) == 0 && adds_up(expr.args[0])) {
      const auto [known, is_new] = slots_.try_emplace(key_of(expr));
      if (is_new) {
        Expr share = expr.args[0];
        substitute(share, expr.free[0], *members_[expr.free[0]]);
        terms.push_back(term_for(expr, std::move(share)));
        totals.push_back({expr, known->second = gatherer_.new_slot()});
      }
      expr = use_of_total(expr, known->second);
      return true;
    }
    const bool all = expr.op != Expr::Op::variable &&
                     std::ranges::all_of(expr.args, [&](Expr& arg) { return take_from(arg); });
    refresh(expr);
    return all;
  }

  std::vector<Expr> terms;
  std::vector<Feed::Total> totals;

 private:
  // For nodes of which none comes twice over all the bindings: whether one may lie inside another.
  enum class Spread : std::uint8_t { apart, nested };

  static Spread spread_of_contexts(const Expr& path) {
    const bool same_depth = std::ranges::all_of(steps_of(path), [](const Expr& step) {
      return step.op == Expr::Op::root ||
             (step.op == Expr::Op::step && (step.axis == Axis::child || step.axis == Axis::self));
    });
    return same_depth ? Spread::apart : Spread::nested;
  }

  [[nodiscard]] std::optional<Spread> spread_of(const Expr& nodes) const {
    if (nodes.op == Expr::Op::node_set) return spread_of(nodes.args[0]);
    if (nodes.op == Expr::Op::variable) {
      const auto found = unrepeated_.find(nodes.operand);
      return found != unrepeated_.end() ? std::optional(found->second) : std::nullopt;
    }
    if (nodes.op != Expr::Op::path) return std::nullopt;
    std::optional<Spread> spread = spread_of(nodes.args[0]);
    for (const Expr& step : std::span(nodes.args).subspan(1)) {
      if (step.op != Expr::Op::step) return std::nullopt;
      if (step.axis == Axis::child || step.axis == Axis::self) continue;
      const bool descends = step.axis == Axis::descendant || step.axis == Axis::descendant_or_self;
      if (!descends || spread != Spread::apart) return std::nullopt;
      spread = Spread::nested;
    }
    return spread;
  }

  // Whether its value for a group is that for each binding, one after another. It has one free variable.
  [[nodiscard]] bool adds_up(const Expr& items) const {
    if (items.op == Expr::Op::variable) return true;
    if (items.is_call(Function::data)) return adds_up(items.args[0]);
    if (items.free.empty()) return false;
    const bool used_later = std::any_of(items.args.begin() + 1, items.args.end(),
                                        [&](const Expr& arg) { return arg.uses_slot(items.free[0]); });
    if (used_later) return false;
    if (items.op != Expr::Op::flwr) return spread_of(items).has_value();
    const Expr& first = items.args[0];
    return first.op == Expr::Op::for_ && first.position == kNoSlot && !first.textual &&
           goes_one_by_one(items.args) && std::ranges::count(items.args, Expr::Op::count, &Expr::op) == 0 &&
           adds_up(first.args[0]);
  }

  Gatherer& gatherer_;
  std::map<std::uint32_t, Spread> unrepeated_;
  std::map<std::uint32_t, const Expr*> members_;  // to the variable that each stands for
  std::map<std::string, std::uint32_t> slots_;    // of the totals, by the keys of their calls
};

}  // namespace

Gatherer::Gatherer(const Expr& query) : slots_(slots_in(query)) {}

bool Gatherer::take_from(Expr& expr) {
  if (!reads_input(expr)) return true;
  if (expr.type == Type::nodes) return false;
  if (!expr.uses_bindings()) {
    Expr variable = make_variable(new_slot(), expr.type, expr.item, expr.span);
    feeds.push_back({.use = Feed::Use::value, .slot = variable.operand});
    feeds.back().expr = std::make_shared<const Expr>(optimised(std::exchange(expr, std::move(variable))));
    return true;
  }
  if (take_total(expr)) return true;
  take_groups(expr);
  const bool has_steps = expr.op == Expr::Op::navigate || expr.op == Expr::Op::expose;
  const bool all = std::ranges::all_of(std::span(expr.args).first(has_steps ? 1 : expr.args.size()),
                                       [&](Expr& arg) { return take_from(arg); });
  refresh(expr);
  return all;
}

bool Gatherer::take_total(Expr& call) {
  std::optional<Expr> flwr = is_aggregate(call) ? led_by_path(call.args[0]) : std::nullopt;
  if (!flwr || !goes_one_by_one(flwr->args)) return false;
  Expr term = term_for(call, std::move(flwr->args.back()));
  flwr->args.pop_back();
  Feed& feed = feeds.emplace_back(tuples_of(std::move(*flwr), list_of(std::move(term))));
  feed.use = Feed::Use::totals;
  feed.totals.push_back({call, new_slot()});
  call = use_of_total(call, feed.totals[0].slot);
  return true;
}

bool Gatherer::take_groups(Expr& flwr) {
  if (std::ranges::count(flwr.args, Expr::Op::group, &Expr::op) == 0) return false;
  std::optional<Expr> led = led_by_path(flwr);
  if (!led) return false;
  const auto group = std::ranges::find(led->args, Expr::Op::group, &Expr::op);
  if (!goes_one_by_one({led->args.begin(), group})) return false;
  GroupTerms found({led->args.begin(), group}, *group, *this);
  std::vector<Expr> after(group, led->args.end());
  if (!std::all_of(after.begin() + 1, after.end(), [&](Expr& clause) { return found.take_from(clause); }))
    return false;

  Expr& gathered = after[0];
  gathered.args.resize(gathered.operand);
  std::vector<Expr> columns;
  for (Expr& key : gathered.args) {
    columns.push_back(std::exchange(key.args[0], make_empty(key.span)));
    refresh(key);
  }
  for (const Feed::Total& total : found.totals) {
    gathered.args.push_back(make_expr(Expr::Op::let, Type::items, make_empty(total.call.span)));
    gathered.args.back().operand = total.slot;
  }
  gathered.textual = true;
  gathered.number = static_cast<double>(feeds.size());
  refresh(gathered);

  std::ranges::move(found.terms, std::back_inserter(columns));
  led->args.erase(group, led->args.end());
  Feed& feed = feeds.emplace_back(tuples_of(std::move(*led), std::move(columns)));
  feed.use = Feed::Use::totals;
  feed.keys = gathered.operand;
  feed.totals = std::move(found.totals);
  flwr.args = std::move(after);
  return true;
}

}  // namespace xsift::compiler
