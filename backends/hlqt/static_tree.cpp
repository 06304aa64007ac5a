#include "backends/hlqt/static_tree.hpp"

#include "backends/hlqt/supported_queries.hpp"
#include "xsift/error.hpp"

namespace xsift::hlqt {
namespace {

compiler::Reading reading_of(const compiler::Expr& test) {
  using Take = compiler::Reading::Take;
  Take take = Take::comparison;
  if (test.op == compiler::Expr::Op::call)
    take = test.function == compiler::Function::contains ? Take::contains : Take::starts_with;
  return {take, test.comparison, test.textual, std::make_shared<const compiler::Expr>(test.args[1])};
}

// Notes in `from` the messages that the tokenizer must deliver for a step from it.
void wish_for(const Snode& step, Snode& from) {
  Wishes& wishes = step.is_primary() ? from.for_children : from.for_predicate;
  const bool in_tag = (step.test.kinds & compiler::kAttribute) != 0;
  if (step.axis == compiler::Axis::child) {
    wishes.children |= step.test.interest;
    from.wants_attributes = from.wants_attributes || in_tag;
  } else if (step.axis != compiler::Axis::self) {
    wishes.descendants |= step.test.interest;
    if (in_tag && step.axis == compiler::Axis::descendant) {
      wishes.descendants |= xml::kAnyElement;
      from.wants_deep_attributes = true;
    }
  }
}

}  // namespace

StaticTree::StaticTree(const compiler::Plan& plan) : plan_(plan), slists_(1), snodes_(1) {
  for (std::uint32_t query = 0; query < plan.queries.size(); ++query) {
    try {
      const ForwardQuery forward = to_forward(plan.queries[query], plan.strict, conditions_);
      folds_.push_back(forward.fold);
      add_primary(0, forward.condition, query);
    } catch (const QueryError& error) {
      throw QueryError(error.cause(), error.position(), query);
    }
  }
}

void StaticTree::add_primary(SnodeId parent, ConditionId id, std::uint32_t query) {
  conditions_.spend();
  const Condition& condition = conditions_[id];
  if (!condition.selects) return;
  if (id == kSelected) {
    Snode& last = snodes_[parent];
    if (last.outputs.empty() || last.outputs.back() != query) last.outputs.push_back(query);
    selects_attributes_ = selects_attributes_ || (last.test.kinds & compiler::kAttribute) != 0;
    return;
  }
  if (condition.op == Condition::Op::or_) {
    for (const ConditionId side : condition.operands) add_primary(parent, side, query);
    return;
  }
  // An `and` serves as a step too: the axis and test of a condition are self::node() unless they are set.
  ConditionId rest = condition.op == Condition::Op::step ? condition.operands[0] : id;
  std::vector<ConditionId> predicates;
  if (const Condition& both = conditions_[rest]; both.op == Condition::Op::and_) {
    for (const ConditionId part : both.operands) {
      if (conditions_[part].selects) {
        rest = part;
      } else {
        predicates.push_back(part);
      }
    }
  }
  const ConditionId predicate = conditions_.all(predicates);
  SnodeId& shared = prefixes_[{parent, condition.axis, condition.test, predicate}];
  if (shared == 0) {
    shared = add_snode(parent, kNone, condition, predicate);
    snodes_[parent].children.push_back(shared);
  }
  add_primary(shared, rest, query);
}

SnodeId StaticTree::add_snode(SnodeId parent, std::uint32_t leaf, const Condition& step,
                              ConditionId predicate) {
  const auto id = static_cast<SnodeId>(snodes_.size());
  const Snode& snode = snodes_.emplace_back(Snode{.axis = step.axis,
                                                  .test = labels_.add(step.test),
                                                  .parent = parent,
                                                  .leaf = leaf,
                                                  .first = step.first,
                                                  .ends_first = step.first && !conditions_[predicate].first});
  wish_for(snode, snodes_[parent]);
  slists_.resize(labels_.size());
  // A step that no node can satisfy still says when its predicate turns false.
  if (predicate == kNever) return id;
  slists_[snode.test.label].push_back(id);
  if (predicate != kAlways) add_spnode(id, kNone, predicate);
  return id;
}

void StaticTree::add_spnode(SnodeId owner, std::uint32_t parent, ConditionId id) {
  conditions_.spend();
  const bool negated = conditions_[id].op == Condition::Op::not_;
  const Condition& condition = conditions_[negated ? conditions_[id].operands[0] : id];
  const auto place = static_cast<std::uint32_t>(snodes_[owner].pbt.size());
  snodes_[owner].pbt.emplace_back();
  Spnode spnode{.negated = negated, .parent = parent};
  if (condition.op == Condition::Op::step) {
    spnode.target = add_snode(owner, place, condition, condition.operands[0]);
  } else if (condition.op == Condition::Op::value) {
    spnode.type = Spnode::Type::value;
    spnode.target = static_cast<std::uint32_t>(values_.size());
    values_.push_back({reading_of(*condition.value), owner, place});
  } else {
    spnode.type = condition.op == Condition::Op::and_ ? Spnode::Type::and_ : Spnode::Type::or_;
    spnode.operands = static_cast<std::uint32_t>(condition.operands.size());
    for (const ConditionId operand : condition.operands) add_spnode(owner, place, operand);
  }
  snodes_[owner].pbt[place] = spnode;
}

}  // namespace xsift::hlqt
