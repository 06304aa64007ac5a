#include "messaging/pubsub/join/answer_cache.hpp"

#include <algorithm>

namespace xsift::pubsub {

void AnswerCache::collect(const Index& index, ColumnId column, std::span<const ValueId> values, bool is_new) {
  nodes_.clear();
  const auto take = [&](Row row) {
    for (const Node* node : row.cell(column)) nodes_.push_back(node);
    return false;
  };
  const auto is_wanted = [&](const Node* node) {
    return std::ranges::binary_search(values, index.value_of(*node));
  };
  const auto& tables = index.stream->tables;
  // Reading one short table in order is cheaper than following the chain of each value.
  constexpr std::size_t kRowsPerChain = 8;
  if ((is_new || tables.size() == 1) && tables.back()->rows <= kRowsPerChain * values.size()) {
    for (Row row{tables.back()}; row.index < row.table->rows; ++row.index) {
      if (std::ranges::any_of(row.cell(index.column->id), is_wanted)) take(row);
    }
  } else {
    for (const ValueId value : values) index.any_row(value, is_new ? index.type->changed : 0, take);
  }
  if (!std::ranges::is_sorted(nodes_, kComesBefore)) std::ranges::sort(nodes_, kComesBefore);
  nodes_.erase(std::unique(nodes_.begin(), nodes_.end()), nodes_.end());
}

AnswerCache::Results AnswerCache::find(const Subscription& subscription, SetId values,
                                       const DocumentType& arrived, const ValueSets& sets) {
  constexpr std::size_t kMostResults = std::size_t{1} << 18U;
  if (results_.size() > kMostResults) clear();
  const Index* index = subscription.answer_index;
  const auto [entry, is_first] = places_.try_emplace({index->content, subscription.answer_column, values});
  if (is_first) {
    collect(*index, subscription.answer_column, sets[values], index->type == &arrived);
    entry->second = {results_.size(), nodes_.size()};
    for (const Node* node : nodes_) results_.push_back({node->kind, node->content()});
  }
  return std::span(results_).subspan(entry->second.first, entry->second.second);
}

}  // namespace xsift::pubsub
