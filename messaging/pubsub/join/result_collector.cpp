#include "messaging/pubsub/join/result_collector.hpp"

#include <algorithm>
#include <unordered_set>

namespace xsift::pubsub {
namespace {

std::string content_of(const Item& made) {
  std::string text(made.has_children() ? made.xml : made.text);
  if (made.kind == Kind::comment) return "<!--" + text + "-->";
  if (made.kind != Kind::instruction) return text;
  return "<?" + std::string(made.name) + (text.empty() ? "" : " ") + text + "?>";
}

}  // namespace

void ResultCollector::begin(const Subscription& subscription, std::uint64_t document) {
  subscription_ = &subscription;
  evaluation_.begin(subscription, document);
  bytes_ = 0;
  distinct_ = 0;
  nodes_.clear();
  bindings_.clear();
  made_.clear();
  results_.clear();
}

void ResultCollector::charge(std::size_t bytes) {
  bytes_ += bytes;
  if (bytes_ > max_buffer_) fail_for_room("the notification");
}

void ResultCollector::drop_repeats() {
  std::ranges::sort(nodes_, kComesBefore);
  nodes_.erase(std::unique(nodes_.begin(), nodes_.end()), nodes_.end());
  distinct_ = nodes_.size();
}

void ResultCollector::add(std::span<const Row> rows) {
  const Subscription& subscription = *subscription_;
  if (!subscription.result.expression) {
    const Subscription::Operand& operand = subscription.result.operands[0];
    const Table::Cell cell = rows[operand.side].cell(operand.column->id);
    nodes_.insert(nodes_.end(), cell.begin(), cell.end());
    constexpr std::size_t kFewNodes = 1024;
    if (nodes_.size() > 2 * distinct_ + kFewNodes) drop_repeats();
    return;
  }
  std::vector<std::uint64_t> key;
  for (const auto& [side, level] : subscription.reported) {
    key.push_back(rows[side].table->document);
    key.push_back(rows[side].table->place(rows[side].index, level));
  }
  const std::size_t bytes =
      sizeof(*bindings_.begin()) + std::span(key).size_bytes() + subscription.sides.size() * sizeof(Row);
  if (bindings_.try_emplace(std::move(key), rows.begin(), rows.begin() + std::ssize(subscription.sides))
          .second)
    charge(bytes);
}

void ResultCollector::add_all(const Table& table) {
  for (Row row{&table}; row.index < table.rows; ++row.index) {
    const Node& node = *row.cell(kOwnColumn)[0];
    if (node.kind != Kind::boolean || node.number != 0) results_.push_back({node.kind, node.content()});
  }
}

void ResultCollector::evaluate_bindings() {
  std::unordered_set<const Node*> seen;
  for (const auto& binding : bindings_) {
    evaluation_.produce(binding.second, [&](const Item& item, const Node* node) {
      if (node != nullptr && node->is_from_document()) {
        if (!seen.insert(node).second) return;
        nodes_.push_back(node);
      }
      const auto kind = static_cast<Kind>(item.kind);
      if (node == nullptr) charge(made_.emplace_back(content_of(item)).size());
      charge(sizeof(Notification::Result));
      results_.push_back({kind, node != nullptr ? node->content() : std::string_view(made_.back())});
    });
  }
  if (nodes_.size() == results_.size()) {
    results_.clear();
  } else {
    nodes_.clear();
  }
}

std::span<const Notification::Result> ResultCollector::finish() {
  if (!bindings_.empty()) evaluate_bindings();
  drop_repeats();
  for (const Node* node : nodes_) results_.push_back({node->kind, node->content()});
  return results_;
}

}  // namespace xsift::pubsub
