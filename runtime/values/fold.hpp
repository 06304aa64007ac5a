// An accumulator is a variable made wider: where a variable takes "there is a witness" from the nodes of a
// path, it takes their count, their sum, the first one's value, or all their values.
//
// Nodes may be decided out of document order. Where the order matters they are put back into it first.
#pragma once

#include <vector>

#include "compiler/ir/plan.hpp"
#include "runtime/values/aggregate.hpp"

namespace xsift::runtime {

using Fold = compiler::Accumulation::Fold;

// What one node adds, or several that are decided together.
struct Contribution {
  std::uint64_t serial = 0;  // of the first of them, in document order
  std::uint64_t count = 1;
  Value value;         // what was read; for sum, min, max and avg, the aggregate of them all
  bool mixed = false;  // as in Aggregate

  // Takes in the contribution of later nodes. Not for the folds that keep each value.
  void absorb(Fold fold, Contribution&& later);
  [[nodiscard]] std::size_t bytes() const;
};

class Accumulator {
 public:
  // Unless `ordered`, a list may have its values in any order.
  void reset(Fold fold, bool ordered);

  // `in_order` promises that no earlier node will still be added.
  void add(Contribution&& contribution, bool in_order);
  // Says that no node will come that is earlier than those added so far.
  void catch_up();

  // For a chunk of the input. It starts empty, and keeps each term of a sum, so that follow() can add them to
  // what came before in the same order, and with the same rounding, as one run would have.
  void begin_chunk();
  void follow(Accumulator&& earlier);

  [[nodiscard]] bool empty() const { return aggregate_.count == 0; }
  [[nodiscard]] std::uint64_t count() const { return aggregate_.count; }
  // With Fold::first, call it only if a node has been added.
  [[nodiscard]] Value value(EvaluationContext& rules) const;
  [[nodiscard]] std::size_t bytes() const { return bytes_ + aggregate_.text_bytes(); }

 private:
  void append(Contribution&& contribution);

  Fold fold_ = Fold::exists;
  bool ordered_ = true;
  Aggregate aggregate_;
  Contribution first_;
  std::shared_ptr<Strings> list_;
  std::vector<Contribution> early_;
  bool keeps_terms_ = false;
  std::vector<double> terms_;
  std::size_t bytes_ = 0;
};

}  // namespace xsift::runtime
