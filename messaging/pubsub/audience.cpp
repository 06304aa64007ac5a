#include "messaging/pubsub/audience.hpp"

#include <algorithm>

namespace xsift::pubsub {

void Audience::add_constrained(Subscription& subscription, const Subscription::Key& constrained,
                               const Index* joined) {
  auto table = std::ranges::find_if(tables_, [&](const Constraints& known) {
    return known.constrained == constrained.index.get() && known.joined == joined;
  });
  if (table == tables_.end()) table = tables_.insert(table, {constrained.index.get(), joined});
  table->by_constant[subscription.constants[constrained.key_class]].push_back(
      {subscription.order, &subscription});
}

void Audience::Constraints::wake(ValueId constant, std::uint32_t first, std::uint32_t count,
                                 Agenda& agenda) const {
  const auto found = by_constant.find(constant);
  if (found == by_constant.end()) return;
  for (const Member& member : found->second)
    agenda.calls.push_back({member.order, member.subscription, first, count});
}

void Audience::wake(Agenda& agenda) const {
  for (const Member& member : others_) agenda.calls.push_back({member.order, member.subscription});
  for (const Constraints& table : tables_) {
    for (const ValueId value : table.constrained->newest) table.wake(value, 0, 0, agenda);
  }
}

void Audience::wake(std::span<const ValueId> values, Agenda& agenda) const {
  const auto first = static_cast<std::uint32_t>(agenda.values.size());
  const auto count = static_cast<std::uint32_t>(values.size());
  agenda.values.insert(agenda.values.end(), values.begin(), values.end());
  for (const Member& member : others_)
    agenda.calls.push_back({member.order, member.subscription, first, count});

  std::vector<ValueId> constants;
  for (const Constraints& table : tables_) {
    for (std::uint32_t i = 0; i < count; ++i) {
      if (table.joined == nullptr) {
        table.wake(values[i], first + i, 1, agenda);
        continue;
      }
      constants.clear();
      table.joined->any_row(values[i], 0, [&](Row row) {
        for (const Node* node : row.cell(table.constrained->column->id))
          constants.push_back(table.constrained->value_of(*node));
        return false;
      });
      std::ranges::sort(constants);
      constants.erase(std::unique(constants.begin(), constants.end()), constants.end());
      for (const ValueId constant : constants) table.wake(constant, first + i, 1, agenda);
    }
  }
}

}  // namespace xsift::pubsub
