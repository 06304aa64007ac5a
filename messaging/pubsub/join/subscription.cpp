#include "messaging/pubsub/join/subscription.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace xsift::pubsub {

Subscription::Subscription(const JoinPlan& plan, Catalog& catalog, ValueIds& values)
    : sees_only_newest(plan.sees_only_newest), reported(plan.reported), held(values) {
  std::vector<SideSet> members(plan.classes.size());
  sides.reserve(plan.sides.size());
  for (const auto& side : plan.sides) {
    const auto stream = catalog.stream(side);
    if (side.is_whole) wholes |= only(sides.size());
    for (const auto& key : side.keys) members[key.key_class] |= only(sides.size());
    sides.push_back({stream, stream->type.get(), static_cast<std::uint32_t>(keys.size()),
                     static_cast<std::uint32_t>(side.keys.size())});
    for (const auto& key : side.keys)
      keys.push_back(
          {catalog.index(stream, key.column, plan.classes[key.key_class].is_numeric), key.key_class});
  }
  for (const auto& [is_numeric, constant] : plan.classes) {
    constants.push_back(!constant    ? kNoValue
                        : is_numeric ? held.number(std::get<double>(*constant))
                                     : held.text(std::get<std::string>(*constant)));
  }

  const auto bind = [&](const JoinPlan::Residue& planned, bool is_operand) {
    Residue residue{is_operand ? nullptr : catalog.expression(planned)};
    for (const auto& operand : planned.operands) {
      // A constructor needs the text of what it copies, for its own string value.
      const Need need{.text = !is_operand, .xml = operand.is_copied};
      residue.operands.push_back({operand.side,
                                  catalog.column(*sides[operand.side].stream, operand.column, need),
                                  operand.is_identity});
      residue.sides |= only(operand.side) & ~wholes;
    }
    read |= residue.sides;
    return residue;
  };
  for (const auto& condition : plan.conditions) conditions.push_back(bind(condition, false));
  result = bind(plan.result, plan.returns_operand || is_for_every_document());

  for (std::uint32_t key_class = 0; key_class < members.size(); ++key_class) {
    if (std::popcount(members[key_class]) <= std::max(1, std::popcount(joined))) continue;
    shared_class = key_class;
    joined = members[key_class];
  }
  for (std::size_t side = 0; side < sides.size(); ++side) {
    if (sides[side].keys == 1) settled |= only(side) & joined & ~read;
  }
  if (!is_one_plain_join()) return;
  answer_index = keys_of(result.operands[0].side)[0].index.get();
  answer_column = result.operands[0].column->id;
}

// Its sides are of different types and have one value in common, and it returns the nodes of a column.
bool Subscription::is_one_plain_join() const {
  if (result.expression || !conditions.empty() || constants.size() != 1 || constants[0] != kNoValue)
    return false;
  if (keys.size() != sides.size() || std::cmp_not_equal(std::popcount(joined), sides.size())) return false;
  return std::ranges::all_of(
      sides, [&](const Side& side) { return std::ranges::count(sides, side.type, &Side::type) == 1; });
}

}  // namespace xsift::pubsub
