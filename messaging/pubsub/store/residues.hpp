// What the engine offers to standing queries: their plans, and the evaluation of what the network leaves
// over.
#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string_view>

#include "compiler/subscription/join_plan.hpp"
#include "runtime/values/value.hpp"
#include "xsift/query.hpp"

namespace xsift::pubsub {

using compiler::JoinPlan;
using runtime::Item;
using runtime::Value;

// The match without its text and XML.
Item outline_of(const Match& match);

// Plans subscriptions, and evaluates their residues with the tree evaluator, on no tree.
class Residues {
 public:
  explicit Residues(const Options& options);
  ~Residues();

  // Throws QueryError.
  [[nodiscard]] JoinPlan plan(std::string_view subscription, bool normalise) const;

  bool test(const compiler::Expr& residue, std::span<const Value> operands);
  void produce(const compiler::Expr& residue, std::span<const Value> operands,
               const std::function<void(const Item&)>& sink);

  // The atom that an item shows, with its type.
  [[nodiscard]] Value atom_of(const Item& item) const;
  // As XPath's number() has it under the options.
  [[nodiscard]] double number_of(std::string_view text) const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace xsift::pubsub
