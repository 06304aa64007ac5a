#include "backends/hlqt/conditions.hpp"

#include <algorithm>
#include <utility>

#include "base/wording.hpp"

namespace xsift::hlqt {
namespace {

using compiler::Axis;
using compiler::NodeTest;
using compiler::Span;

// This limit bounds every recursion of this backend, at run time too.
constexpr std::uint32_t kTallestCondition = 600;
constexpr std::size_t kWorkForAnyQuery = 20000;
constexpr std::size_t kWorkPerByte = 16;

[[noreturn]] void refuse_growth(Span span) {
  refuse("a query whose reverse axes or unions unfold into so many forward paths", span);
}

}  // namespace

void refuse(const std::string& construct, Span span) {
  throw QueryError("the hlqt backend does not support " + construct + "; " + remedy::network() + " runs it",
                   span.begin);
}

Conditions::Conditions() {
  conditions_.push_back({.op = Condition::Op::never});
  conditions_.push_back({.op = Condition::Op::always});
  conditions_.push_back({.op = Condition::Op::selected, .selects = true});
}

void Conditions::start_query(const compiler::Expr& query, std::size_t length) {
  query_ = query.span;
  work_left_ = kWorkForAnyQuery + kWorkPerByte * length;
}

void Conditions::spend() {
  if (work_left_-- == 0) refuse_growth(query_);
}

ConditionId Conditions::add(Condition condition) {
  spend();
  for (const ConditionId id : condition.operands) {
    const Condition& operand = conditions_[id];
    condition.selects = condition.selects || operand.selects;
    condition.looks_up = condition.looks_up || operand.looks_up;
    condition.height = std::max(condition.height, operand.height + 1);
  }
  if (condition.height > kTallestCondition) refuse("a path of so many steps", query_);
  Key key(condition.op, condition.operands, condition.axis, condition.test, condition.first,
          condition.value != nullptr ? key_of(*condition.value) : "");
  const auto [found, is_new] = ids_.try_emplace(std::move(key), static_cast<ConditionId>(conditions_.size()));
  if (is_new) conditions_.push_back(std::move(condition));
  return found->second;
}

ConditionId Conditions::connect(Condition::Op op, const std::vector<ConditionId>& operands) {
  const ConditionId neutral = op == Condition::Op::and_ ? kAlways : kNever;
  std::vector<ConditionId> flat;
  for (const ConditionId id : operands) {
    if (id == neutral) continue;
    if (id == kAlways || id == kNever) return id;
    const Condition& operand = conditions_[id];
    if (operand.op == op) {
      flat.insert(flat.end(), operand.operands.begin(), operand.operands.end());
    } else {
      flat.push_back(id);
    }
  }
  std::ranges::sort(flat);
  flat.erase(std::unique(flat.begin(), flat.end()), flat.end());
  if (flat.size() <= 1) return flat.empty() ? neutral : flat[0];
  return add({.op = op, .operands = std::move(flat)});
}

ConditionId Conditions::negation(ConditionId operand) {
  if (operand == kAlways || operand == kNever) return operand == kAlways ? kNever : kAlways;
  if (conditions_[operand].op == Condition::Op::not_) return conditions_[operand].operands[0];
  return add({.op = Condition::Op::not_, .operands = {operand}});
}

ConditionId Conditions::value(const compiler::Expr& test) {
  return add({.op = Condition::Op::value, .value = &test});
}

ConditionId Conditions::first_step(Axis axis, const NodeTest& test, ConditionId then) {
  return add({.op = Condition::Op::step, .operands = {then}, .axis = axis, .test = test, .first = true});
}

// *[self::a] becomes a, which the hashtable can filter.
ConditionId Conditions::plain_step(Axis axis, NodeTest test, ConditionId then, Span span) {
  std::vector<ConditionId> parts = {then};
  if (conditions_[then].op == Condition::Op::and_) parts = conditions_[then].operands;
  for (ConditionId& id : parts) {
    const Condition& part = conditions_[id];
    if (part.op != Condition::Op::step || part.axis != Axis::self || part.operands[0] != kAlways) continue;
    if (const auto both = meet(test, part.test); both && both->kinds != 0) {
      test = *both;
      id = kAlways;
    }
  }
  return add({.op = Condition::Op::step,
              .operands = {all(parts)},
              .axis = axis,
              .test = std::move(test),
              .span = span,
              .looks_up = axis == Axis::parent || axis == Axis::ancestor});
}

ConditionId Conditions::step(Axis axis, const NodeTest& test, ConditionId then, Span span) {
  if (axis == Axis::self)
    return test == NodeTest{} ? then : all({plain_step(axis, test, kAlways, span), then});
  if (axis == Axis::ancestor_or_self) {
    return any({step(Axis::self, test, then, span),
                step(Axis::ancestor, limited(test, compiler::kContainers), then, span)});
  }
  if (axis == Axis::parent || axis == Axis::ancestor || !conditions_[then].looks_up)
    return plain_step(axis, test, then, span);
  if (axis == Axis::descendant_or_self) {
    return any({step(Axis::self, test, then, span),
                step(Axis::descendant, limited(test, compiler::kContent), then, span)});
  }
  if (++lifting_ > kTallestCondition / 4) refuse_growth(query_);
  std::vector<ConditionId> alternatives;
  for (const Term& term : terms_of(then, false))
    alternatives.push_back(axis == Axis::child ? lift_from_child(test, term)
                                               : lift_from_descendant(test, term));
  --lifting_;
  return any(alternatives);
}

std::vector<Conditions::Term> Conditions::terms_of(ConditionId id, bool negated) {
  spend();
  const Condition& condition = conditions_[id];
  if (!condition.looks_up) return {Term{.rest = negated ? negation(id) : id}};
  if (condition.op == Condition::Op::step) return {Term{.lookups = {{id, negated}}}};
  if (condition.op == Condition::Op::not_) return terms_of(condition.operands[0], !negated);

  const bool multiplies = (condition.op == Condition::Op::and_) != negated;
  std::vector<Term> terms(multiplies ? 1 : 0);
  for (const ConditionId operand : condition.operands) {
    const std::vector<Term> more = terms_of(operand, negated);
    if (!multiplies) {
      terms.insert(terms.end(), more.begin(), more.end());
      continue;
    }
    for (const Term& left : std::exchange(terms, {})) {
      for (const Term& right : more) {
        spend();
        Term& both = terms.emplace_back(Term{left.lookups, all({left.rest, right.rest})});
        both.lookups.insert(both.lookups.end(), right.lookups.begin(), right.lookups.end());
      }
    }
  }
  return terms;
}

// A child's parent is this node, and its ancestors are this node and those of this node.
ConditionId Conditions::lift_from_child(const NodeTest& test, const Term& term) {
  std::vector<ConditionId> parts = {plain_step(Axis::child, test, term.rest, {})};
  for (const Lookup& lookup : term.lookups) {
    const Condition& up = conditions_[lookup.step];
    const ConditionId here =
        step(up.axis == Axis::parent ? Axis::self : Axis::ancestor_or_self, up.test, up.operands[0], up.span);
    parts.push_back(lookup.negated ? negation(here) : here);
  }
  return all(parts);
}

ConditionId Conditions::lift_from_descendant(const NodeTest& test, Term term) {
  if (term.lookups.empty()) return plain_step(Axis::descendant, test, term.rest, {});
  const auto is_parent = [&](const Lookup& lookup) { return conditions_[lookup.step].axis == Axis::parent; };
  if (std::ranges::any_of(term.lookups, is_parent)) {
    return step(Axis::descendant_or_self, compiler::of_kinds(compiler::kContainers),
                lift_from_child(test, term), {});
  }
  const Lookup lookup = term.lookups.back();
  const Condition& up = conditions_[lookup.step];
  // A negated ancestor test speaks of every node on the way down, which no forward step can.
  if (lookup.negated) refuse("the ancestor axis inside not() after a descendant step", up.span);
  if (term.lookups.size() > kTallestCondition / 4) refuse_growth(query_);
  term.lookups.pop_back();
  const ConditionId below = lift_from_descendant(test, std::move(term));
  return any(
      {all({lookup.step, below}), step(Axis::descendant_or_self, up.test, all({up.operands[0], below}), {})});
}

ConditionId Conditions::at_root(ConditionId id) {
  spend();
  const Condition& condition = conditions_[id];
  if (!condition.looks_up) return id;
  if (condition.op == Condition::Op::step) return kNever;
  if (condition.op == Condition::Op::not_) return negation(at_root(condition.operands[0]));
  std::vector<ConditionId> operands = condition.operands;
  for (ConditionId& operand : operands) operand = at_root(operand);
  return connect(condition.op, operands);
}

}  // namespace xsift::hlqt
