#include "messaging/pubsub/join/subscription.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace xsift::pubsub {

Subscription::Subscription(const engine::JoinPlan& plan, Catalog& catalog, Values& values,
                           const engine::Residues& residues)
    : sees_only_newest(plan.sees_only_newest), reported(plan.reported), held(values) {
  std::vector<PartSet> members(plan.classes.size());
  parts.reserve(plan.parts.size());
  for (const auto& part : plan.parts) {
    const auto stream = catalog.stream(part);
    if (part.is_whole) wholes |= only(parts.size());
    for (const auto& key : part.keys) members[key.key_class] |= only(parts.size());
    parts.push_back({stream, stream->type.get(), static_cast<std::uint32_t>(keys.size()),
                     static_cast<std::uint32_t>(part.keys.size())});
    for (const auto& key : part.keys)
      keys.push_back(
          {catalog.index(stream, key.column, plan.classes[key.key_class].is_numeric), key.key_class});
  }
  for (const auto& [is_numeric, constant] : plan.classes) {
    constants.push_back(!constant    ? kNoValue
                        : is_numeric ? held.number(residues.number_of(*constant))
                                     : held.text(*constant));
  }

  const auto bind = [&](const engine::JoinPlan::Residue& planned, bool is_operand) {
    Residue residue{is_operand ? nullptr : catalog.expression(planned, residues)};
    for (const auto& operand : planned.operands) {
      // A constructor needs the text of what it copies, for its own string value.
      const Need need{.text = !is_operand, .xml = operand.is_copied};
      residue.operands.push_back({operand.part,
                                  catalog.column(*parts[operand.part].stream, operand.column, need),
                                  operand.type, operand.is_identity});
      residue.parts |= only(operand.part) & ~wholes;
    }
    read |= residue.parts;
    return residue;
  };
  for (const auto& condition : plan.conditions) conditions.push_back(bind(condition, false));
  result = bind(plan.result, plan.returns_operand || is_for_every_document());

  for (std::uint32_t key_class = 0; key_class < members.size(); ++key_class) {
    if (std::popcount(members[key_class]) <= std::max(1, std::popcount(joined))) continue;
    shared_class = key_class;
    joined = members[key_class];
  }
  for (std::size_t part = 0; part < parts.size(); ++part) {
    if (parts[part].keys == 1) settled |= only(part) & joined & ~read;
  }
  if (!is_one_plain_join()) return;
  answer_index = keys_of(result.operands[0].part)[0].index.get();
  answer_column = result.operands[0].column->id;
}

// Its parts are of different types and have one value in common, and it returns the nodes of a column.
bool Subscription::is_one_plain_join() const {
  if (result.expression || !conditions.empty() || constants.size() != 1 || constants[0] != kNoValue)
    return false;
  if (keys.size() != parts.size() || std::cmp_not_equal(std::popcount(joined), parts.size())) return false;
  return std::ranges::all_of(
      parts, [&](const Part& part) { return std::ranges::count(parts, part.type, &Part::type) == 1; });
}

}  // namespace xsift::pubsub
