#include "messaging/pubsub/join/constraint_table.hpp"

#include <algorithm>

namespace xsift::pubsub {

void ConstraintTable::add_constrained(Subscription& subscription, const Subscription::Key& constrained,
                                      const Index* joined) {
  auto table = std::ranges::find_if(tables_, [&](const Constraints& known) {
    return known.constrained == constrained.index.get() && known.joined == joined;
  });
  if (table == tables_.end()) table = tables_.insert(table, {constrained.index.get(), joined});
  table->by_constant[subscription.constants[constrained.key_class]].push_back(
      {subscription.order, &subscription});
}

void ConstraintTable::Constraints::wake(ValueId constant, ValueId value, Agenda& agenda) const {
  const auto found = by_constant.find(constant);
  if (found == by_constant.end()) return;
  const SetId values = value == kNoValue ? kEmptySet : agenda.sets.single(value);
  for (const Member& member : found->second)
    agenda.calls.push_back({member.order, member.subscription, values});
}

void ConstraintTable::wake(Agenda& agenda) const {
  for (const Member& member : others_) agenda.calls.push_back({member.order, member.subscription});
  for (const Constraints& table : tables_) {
    for (const ValueId value : table.constrained->newest) table.wake(value, kNoValue, agenda);
  }
}

void ConstraintTable::wake(SetId values, Agenda& agenda) const {
  for (const Member& member : others_) agenda.calls.push_back({member.order, member.subscription, values});

  std::vector<ValueId> constants;
  for (const Constraints& table : tables_) {
    for (const ValueId value : agenda.sets[values]) {
      if (table.joined == nullptr) {
        table.wake(value, value, agenda);
        continue;
      }
      constants.clear();
      table.joined->any_row(value, 0, [&](Row row) {
        for (const Node* node : row.cell(table.constrained->column->id))
          constants.push_back(table.constrained->value_of(*node));
        return false;
      });
      std::ranges::sort(constants);
      constants.erase(std::unique(constants.begin(), constants.end()), constants.end());
      for (const ValueId constant : constants) table.wake(constant, value, agenda);
    }
  }
}

}  // namespace xsift::pubsub
