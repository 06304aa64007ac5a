// PO: tests a node's position among its siblings, or in (path)[n] among all nodes of the path.
//
//   a[2] on <a/><b/><a/>     a counter on the depth stack; the second <a> passes
//   a[last()]                each <a> gets a variable, "a later one comes", which the next <a> sets
//
// Only nodes that pass the earlier qualifiers count. While those are undetermined, as in a[../z][2], the
// counter has an uncertain part: a formula for each "at least k nodes came before", up to the constant in the
// test.
#pragma once

#include <vector>

#include "runtime/values/operators.hpp"
#include "transducers/core/shared_state.hpp"

namespace xsift::transducers {

class PositionTransducer final : public Transducer, private runtime::ExpressionEvaluator {
 public:
  PositionTransducer(const Place& place, std::vector<const Transducer*> members);

  void activate(Activation activation) override;
  void tag_ended() override { pop(); }
  void node_ended(std::uint32_t /*depth*/) override { pop(); }

 private:
  // The formulas of consecutive "at least k" that are one and the same.
  struct Run {
    Formula formula;
    std::uint64_t length;
  };

  struct Counter {
    std::uint32_t depth;
    std::uint64_t certain = 0;
    std::vector<Run> uncertain;
    Formula latest =
        kFalse;  // whether the latest node counts; it is added when the next comes, and more is known
    Formula later = kNone;  // the latest node's variable, for last()
  };

  std::optional<runtime::Value> supply(const compiler::Expr& expr) override;
  Counter& counter();
  void pop();
  void add(Counter& counter, Formula member);
  Formula position_from(const Counter& counter, double position) const;
  Formula against_constant(const Counter& counter);
  Formula against_last(Counter& counter, Formula member);

  const compiler::Expr& test_;
  std::vector<const Transducer*> members_;
  bool among_siblings_;
  bool against_last_;
  std::optional<double> constant_;
  std::vector<Counter> counters_;
};

}  // namespace xsift::transducers
