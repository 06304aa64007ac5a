#include "compiler/translate/query_sharing.hpp"

#include <algorithm>
#include <unordered_map>

#include "compiler/rewrite/streamability.hpp"

namespace xsift::compiler {
namespace {

// A smaller family would run no faster than its queries do one by one.
constexpr std::uint32_t kSmallestFamily = 4;
// The tries are limited because each costs the length of the query.
constexpr std::size_t kMostKeysTried = 4;

void append_conjuncts(const Expr& predicate, std::vector<const Expr*>& conjuncts) {
  if (predicate.op != Expr::Op::and_) {
    conjuncts.push_back(&predicate);
    return;
  }
  for (const Expr& arg : predicate.args) append_conjuncts(arg, conjuncts);
}

bool is_own_equality(const Expr& predicate) {
  return predicate.op == Expr::Op::compare && predicate.comparison == Comparison::equal &&
         predicate.args[0].is_self() &&
         (predicate.args[1].op == Expr::Op::literal || predicate.args[1].op == Expr::Op::number);
}

// The last predicate of the last step of the downward path that this one asks for, or null.
const Expr* inner_predicate(const Expr& predicate) {
  if (!predicate.is_call(Function::boolean) || predicate.args[0].type != Type::nodes) return nullptr;
  const Expr& last = steps_of(predicate.args[0]).back();
  if (last.op != Expr::Op::step || last.args.empty() || !streams_downward(predicate.args[0])) return nullptr;
  return &last.args.back();
}

// The `. = constant` at the end of a predicate like b/c = 1 or b[c = 1], or null.
const Expr* equality_in(const Expr& predicate) {
  const Expr* inner = &predicate;
  while (inner != nullptr && !is_own_equality(*inner)) inner = inner_predicate(*inner);
  return inner;
}

Expr keys_of(const Expr& predicate) {
  std::vector<Expr> steps;
  for (const Expr* inner = &predicate; !is_own_equality(*inner); inner = inner_predicate(*inner)) {
    const Steps more = steps_of(inner->args[0]);
    steps.insert(steps.end(), more.begin(), more.end());
    steps.back().args.pop_back();
  }
  return make_path(std::move(steps), predicate.span);
}

// The query, taken apart at one predicate of one step.
Family family_at(Steps steps, std::size_t step, const Expr& key) {
  std::vector<Expr> contexts(steps.begin(), steps.begin() + static_cast<std::ptrdiff_t>(step));
  contexts.push_back(make_step(steps[step].axis, steps[step].test, steps[step].span));
  for (const Expr* other : conjuncts_of(steps[step].args)) {
    if (other != &key) contexts.back().args.push_back(*other);
  }
  const Steps rest = steps.subspan(step + 1);
  return {make_path(std::move(contexts), key.span), keys_of(key),
          make_path({rest.begin(), rest.end()}, key.span), key.span};
}

// Calls visit(step, key) for each predicate at which the query could be a member of a family.
template <typename Visit>
void for_each_key(const CompiledQuery& query, Visit visit) {
  if (!query.selects_nodes) return;
  const Steps steps = steps_of(*query.expr);
  std::size_t tried = 0;
  for (std::size_t step = steps.size(); step-- > 0;) {
    if (steps[step].op != Expr::Op::step) return;
    if (!has_positions(steps[step].args)) {
      for (const Expr* predicate : conjuncts_of(steps[step].args)) {
        if (!is_attribute_key(*predicate) && equality_in(*predicate) != nullptr && tried++ < kMostKeysTried) {
          visit(step, *predicate);
        }
      }
    }
    if (!streams_downward(steps[step])) return;
  }
}

}  // namespace

std::vector<const Expr*> conjuncts_of(std::span<const Expr> predicates) {
  std::vector<const Expr*> conjuncts;
  if (has_positions(predicates)) {
    for (const Expr& predicate : predicates) conjuncts.push_back(&predicate);
    return conjuncts;
  }
  for (const Expr& predicate : predicates) append_conjuncts(predicate, conjuncts);
  if (conjuncts.size() > 1) {
    std::stable_partition(conjuncts.begin(), conjuncts.end(),
                          [](const Expr* one) { return is_attribute_key(*one); });
  }
  return conjuncts;
}

bool is_attribute_key(const Expr& predicate) {
  if (!predicate.is_call(Function::boolean)) return false;
  const Expr& step = predicate.args[0];
  // An element has at most one attribute that is written with this name.
  return step.op == Expr::Op::step && step.axis == Axis::child && step.test.kinds == kAttribute &&
         step.test.local && step.test.space == NodeTest::Space::prefix && step.args.size() == 1 &&
         is_own_equality(step.args[0]);
}

Constant constant_in(const Expr& predicate) {
  const Expr& constant = equality_in(predicate)->args[1];
  return constant.op == Expr::Op::number ? Constant(constant.number) : Constant(constant.text);
}

QuerySharing::QuerySharing(std::span<const CompiledQuery> queries, bool has_families)
    : family_of_(queries.size(), kNoId) {
  if (!is_set()) return;
  if (has_families) find_families(queries);
  find_common_qualifiers(queries);
}

const Family* QuerySharing::family_of(std::uint32_t query) const {
  return family_of_[query] == kNoId ? nullptr : &families_[family_of_[query]];
}

bool QuerySharing::is_common(const NodeTest& test, const Expr& predicate) const {
  return !common_.empty() && common_.contains(key_of(test) + key_of(predicate));
}

void QuerySharing::find_families(std::span<const CompiledQuery> queries) {
  struct Group {
    std::uint32_t size = 0;
    std::uint32_t family = kNoId;
  };
  struct Choice {
    std::uint32_t query;
    std::size_t step;
    const Expr* key;
    Group* group;
  };
  std::unordered_map<std::string, Group> groups;
  std::vector<Choice> choices;
  for (std::uint32_t query = 0; query < queries.size(); ++query) {
    for_each_key(queries[query], [&](std::size_t step, const Expr& key) {
      const Family parts = family_at(steps_of(*queries[query].expr), step, key);
      const char type = equality_in(key)->args[1].op == Expr::Op::number ? 'n' : 's';
      Group& group = groups[type + key_of(parts.contexts) + key_of(parts.keys) + key_of(parts.results)];
      ++group.size;
      choices.push_back({query, step, &key, &group});
    });
  }
  // Each query joins the largest family that it can.
  std::ranges::stable_sort(choices,
                           [](const Choice& a, const Choice& b) { return a.group->size > b.group->size; });
  for (const auto& [query, step, key, group] : choices) {
    if (group->size < kSmallestFamily || family_of_[query] != kNoId) continue;
    if (group->family == kNoId) {
      group->family = static_cast<std::uint32_t>(families_.size());
      families_.push_back(family_at(steps_of(*queries[query].expr), step, *key));
    }
    family_of_[query] = group->family;
    families_[group->family].lookup.constants.push_back(constant_in(*key));
    families_[group->family].lookup.queries.push_back(query);
  }
}

void QuerySharing::find_common_qualifiers(std::span<const CompiledQuery> queries) {
  std::unordered_map<std::string, std::size_t> prefixes;
  std::unordered_map<std::string, std::size_t> first_prefix;
  const auto extended = [&](std::size_t prefix, const std::string& part) {
    return prefixes.try_emplace(std::to_string(prefix) + ' ' + part, prefixes.size() + 1).first->second;
  };
  const auto scan = [&](const Expr& path) {
    std::size_t prefix = 0;
    for (const Expr& step : steps_of(path)) {
      if (step.op != Expr::Op::step) {
        prefix = extended(prefix, key_of(step));
        continue;
      }
      prefix = extended(prefix, static_cast<char>(step.axis) + key_of(step.test));
      for (const Expr* predicate : conjuncts_of(step.args)) {
        // What follows a look-up runs rarely, and would run on every node if it were shared.
        if (is_attribute_key(*predicate)) return;
        const std::string key = key_of(step.test) + key_of(*predicate);
        const bool fits = step.test.local && !predicate->is_positional() && is_local(*predicate);
        if (fits && first_prefix.try_emplace(key, prefix).first->second != prefix) common_.insert(key);
        prefix = extended(prefix, key);
      }
    }
  };
  for (std::uint32_t query = 0; query < queries.size(); ++query) {
    const Expr& expr = *queries[query].expr;
    if (family_of_[query] == kNoId)
      scan(expr.op == Expr::Op::call && !expr.args.empty() ? expr.args[0] : expr);
  }
}

}  // namespace xsift::compiler
