// Evaluates the conditions and the result of a subscription on the rows of one binding.
#pragma once

#include <functional>
#include <map>
#include <span>
#include <vector>

#include "messaging/pubsub/join/subscription.hpp"

namespace xsift::pubsub {

class Evaluation {
 public:
  explicit Evaluation(Residues& residues) : residues_(residues) {}

  void begin(const Subscription& subscription, std::uint64_t document);

  // `rows` is by side.
  bool test(const Subscription::Residue& condition, std::span<const Row> rows);
  // With each item comes its node, if it has one.
  void produce(std::span<const Row> rows, const std::function<void(const Item&, const Node*)>& sink);

 private:
  // The values last until the next call.
  std::span<const Value> operands(const Subscription::Residue& residue, std::span<const Row> rows);
  [[nodiscard]] Value value_of(const Subscription::Operand& operand, std::vector<const Node*> nodes) const;

  Residues& residues_;
  const Subscription* subscription_ = nullptr;
  std::uint64_t since_ = 0;  // the first document that a path over a window sees
  std::vector<Value> operands_;
  std::map<std::uint32_t, Value> wholes_;  // by side; they are the same for every binding
};

}  // namespace xsift::pubsub
