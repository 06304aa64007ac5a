// CO: evaluates an expression over the accumulators of its paths. It is VC made wider.
//
//   a[count(b) > 1] on <a><b/><b/>…     <a> gets a variable and a counter; the second <b> makes it true
//
// For each activation it opens an accumulator in each AC, activates each path with the route to it, and sends
// the activation on under a variable. It evaluates when all accumulators are complete, and a comparison
// sooner if a count or a list of values has already decided it. At the top of a query, the value itself goes
// to OU.
//
// An error in the data, such as a failed cast, counts only if the context's own formula turns out true.
#pragma once

#include <array>
#include <vector>

#include "runtime/values/row.hpp"
#include "transducers/accumulator.hpp"
#include "transducers/core/operand_evaluator.hpp"
#include "transducers/core/pending_failures.hpp"
#include "transducers/output.hpp"

namespace xsift::transducers {

class ComputationTransducer final : public Transducer,
                                    public AccumulatorTransducer::Consumer,
                                    private OperandEvaluator {
 public:
  // Gathers the operands of a table's row that have no AC, since they are fused. It tells the CO when they
  // are complete and retired, as one AC would.
  class Slots {
   public:
    virtual void open(std::uint32_t context) = 0;
    virtual void discard(std::uint32_t context) = 0;
    virtual runtime::Value value(std::uint32_t context, std::uint32_t operand) = 0;
    // Adds the operand to the row as a column, if it is a list of texts.
    virtual bool add_cells(std::uint32_t context, std::uint32_t operand, std::uint32_t column,
                           runtime::RowValue& row) = 0;

   protected:
    ~Slots() = default;
  };

  explicit ComputationTransducer(const Place& place);

  void connect(std::uint32_t tape, Receiver& next) override;
  void attach(std::uint32_t operand, AccumulatorTransducer& accumulator) override;
  void attach(OutputTransducer& output) { output_ = &output; }
  void attach(Slots& slots) { slots_ = &slots; }

  void yield_to(runtime::ComputedResults& yields) override { computed_results_ = &yields; }

  void activate(Activation activation) override;
  void node_ended(std::uint32_t depth) override;
  [[nodiscard]] bool is_undecided(std::uint32_t context) const override;
  void completed(std::uint32_t context) override;
  void retired(std::uint32_t context) override;

  // At the top of a query, each chunk of the input adds to the accumulators of the chunks before it.
  [[nodiscard]] runtime::Truth activated_at(std::uint32_t depth) const override;
  void begin_chunk() override;
  [[nodiscard]] bool may_take_over() const override;
  void take_over(Transducer& earlier) override;

 private:
  struct Context {
    Formula variable;
    std::uint32_t incomplete;  // how many of its accumulators are incomplete
    std::uint32_t in_use;
    bool decided;
    runtime::ComputedResults::Place place = 0;  // instead of a variable
    Formula formula = kNone;                    // of the activation, if an error would have to wait for it
  };

  // A side of the expression, if that is a comparison. Its operands are numbered from `begin` to `end`.
  struct Side {
    const compiler::Expr* expr = nullptr;
    std::uint32_t begin = 0;
    std::uint32_t end = 0;
  };

  bool preview(std::uint32_t context, std::uint32_t operand, const runtime::Contribution& node) override;
  runtime::Value value_of(const compiler::Expr& operand) override;

  void add_results(runtime::ComputedResults::Place place);
  void add_row(runtime::ComputedResults::Place place);
  bool verdict_under(Formula formula);
  [[nodiscard]] bool is_side(std::size_t side, runtime::Fold fold) const;
  [[nodiscard]] bool is_complete(std::size_t side, std::uint32_t context) const;
  runtime::Value evaluate_in(std::uint32_t context, const compiler::Expr& expr);
  void try_value(std::uint32_t context, std::size_t side, const runtime::Value& value);
  void try_count(std::uint32_t context, std::size_t side, std::uint64_t count);
  void decide(std::uint32_t context, runtime::Value value);

  const compiler::Expr& expr_;
  std::array<Side, 2> sides_;
  std::vector<AccumulatorTransducer*> operands_;  // null where `slots_` has the operand
  std::vector<std::uint32_t> accumulated_;        // the operands that have an AC
  Slots* slots_ = nullptr;
  runtime::RowValue row_;
  std::vector<Receiver*> paths_;
  OutputTransducer* output_ = nullptr;
  runtime::ComputedResults* computed_results_ = nullptr;
  Pool<Context> contexts_;
  std::uint32_t evaluating_ = 0;
  PendingFailures failures_;
  std::vector<runtime::Term> terms_;
};

}  // namespace xsift::transducers
