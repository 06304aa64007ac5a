#include "messaging/pubsub/join/evaluation.hpp"

#include <algorithm>
#include <utility>

#include "xsift/error.hpp"

namespace xsift::pubsub {
namespace {

// An item's `offset` carries the address of its node through the evaluator, which only passes it on.
class NodeItems final : public runtime::Sequence,
                        runtime::NodeStore,
                        public std::enable_shared_from_this<NodeItems> {
 public:
  NodeItems(std::vector<const Node*> nodes, bool is_identity, const Residues& residues)
      : nodes_(std::move(nodes)), is_identity_(is_identity), residues_(residues) {
    for (const Node* node : nodes_) {
      if (node->kind < Kind::number) continue;
      const Value atom = residues_.atom_of(node->item());
      computed_.numbers += std::holds_alternative<double>(atom) ? 1 : 0;
      computed_.others += std::holds_alternative<bool>(atom) || runtime::typed_atom(atom) != nullptr ? 1 : 0;
    }
  }

  [[nodiscard]] std::size_t size() const override { return nodes_.size(); }
  [[nodiscard]] std::string_view at(std::size_t index) const override {
    return view(static_cast<runtime::NodeId>(index)).text;
  }
  [[nodiscard]] Value value(std::size_t index) const override {
    const Item item = view(static_cast<runtime::NodeId>(index));
    if (item.is_value()) return residues_.atom_of(item);
    const runtime::NodeStore* store = this;
    return runtime::Node{{shared_from_this(), store}, static_cast<runtime::NodeId>(index)};
  }
  [[nodiscard]] bool truth() const override {
    return size() > 1 || (size() == 1 && runtime::to_boolean(value(0)));
  }
  [[nodiscard]] Computed computed() const override { return computed_; }

  // A residue follows no paths: the planner leaves those to each document.
  [[nodiscard]] std::vector<runtime::NodeId> along(runtime::NodeId /*node*/, compiler::Axis /*axis*/,
                                                   const compiler::NodeTest& /*test*/) const override {
    throw InputError("across documents, a path cannot go on from a node");
  }
  [[nodiscard]] Item view(runtime::NodeId index) const override {
    Item item = nodes_[index]->item();
    item.offset = reinterpret_cast<std::uintptr_t>(nodes_[index]);
    // A node is kept once, so two are the same if their addresses are.
    if (is_identity_) item.text = {reinterpret_cast<const char*>(&nodes_[index]), sizeof(std::uintptr_t)};
    return item;
  }

 private:
  std::vector<const Node*> nodes_;
  bool is_identity_;
  const Residues& residues_;
  Computed computed_;
};

}  // namespace

void Evaluation::begin(const Subscription& subscription, std::uint64_t document) {
  subscription_ = &subscription;
  since_ = subscription.sees_only_newest ? document : subscription.from;
  wholes_.clear();
}

Value Evaluation::value_of(const Subscription::Operand& operand, std::vector<const Node*> nodes) const {
  if (nodes.size() == 1 && nodes[0]->kind >= Kind::number) return residues_.atom_of(nodes[0]->item());
  return std::make_shared<NodeItems>(std::move(nodes), operand.is_identity, residues_);
}

std::span<const Value> Evaluation::operands(const Subscription::Residue& residue, std::span<const Row> rows) {
  operands_.clear();
  for (const Subscription::Operand& operand : residue.operands) {
    if ((subscription_->wholes & only(operand.side)) == 0) {
      const Table::Cell cell = rows[operand.side].cell(operand.column->id);
      operands_.push_back(value_of(operand, {cell.begin(), cell.end()}));
      continue;
    }
    const auto [whole, is_new] = wholes_.try_emplace(operand.side);
    if (is_new) {
      std::vector<const Node*> nodes;
      const auto& tables = subscription_->sides[operand.side].stream->tables;
      for (auto table = std::ranges::lower_bound(tables, since_, {}, &Table::document); table != tables.end();
           ++table) {
        for (Row row{*table}; row.index < row.table->rows; ++row.index)
          nodes.push_back(row.cell(kOwnColumn)[0]);
      }
      whole->second = value_of(operand, std::move(nodes));
    }
    operands_.push_back(whole->second);
  }
  return operands_;
}

bool Evaluation::test(const Subscription::Residue& condition, std::span<const Row> rows) {
  return residues_.test(*condition.expression, operands(condition, rows));
}

void Evaluation::produce(std::span<const Row> rows,
                         const std::function<void(const Item&, const Node*)>& sink) {
  const Subscription::Residue& result = subscription_->result;
  residues_.produce(*result.expression, operands(result, rows), [&](const Item& item) {
    sink(item, reinterpret_cast<const Node*>(item.offset));  // NOLINT(performance-no-int-to-ptr)
  });
}

}  // namespace xsift::pubsub
