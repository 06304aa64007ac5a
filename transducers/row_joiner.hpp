// The part of an OU that makes a table's rows from their own parts, their headers and their numbers.
//
// The parts come in document order, and only for rows that are selected. They wait as bytes, with the
// references to their anchors, until each HD knows their value. Rows are made as the results are taken, so
// the end of one parent can release any number of them.
#pragma once

#include <deque>
#include <exception>
#include <string>
#include <unordered_map>
#include <vector>

#include "runtime/results/computed_results.hpp"
#include "runtime/values/row.hpp"
#include "transducers/core/operand_evaluator.hpp"
#include "transducers/header.hpp"

namespace xsift::transducers {

class RowJoiner final : public runtime::ComputedResults::Consumer, private OperandEvaluator {
 public:
  RowJoiner(const compiler::RowJoin& join, runtime::Results& results);

  runtime::Spill& spill() { return spill_; }
  void attach(std::uint32_t number, HeaderTransducer& header) { headers_[number] = &header; }

  void place_reserved() override;
  void place_left() override;
  void take_item(const runtime::Item& parts) override;
  void take_fault(const std::exception_ptr& fault) override;

 private:
  struct Remembered {
    std::uint64_t version;
    runtime::Value value;
  };

  bool offer_next();
  bool join_next();
  void make_row();
  [[nodiscard]] std::pair<std::size_t, std::size_t> cells_of(std::uint32_t part) const;
  std::optional<runtime::Value> supply(const compiler::Expr& expr) override;
  runtime::Value value_of(const compiler::Expr& operand) override;

  const compiler::Expr& expr_;
  runtime::Results& results_;
  std::vector<HeaderTransducer*> headers_;
  std::deque<std::string> references_;  // of the rows whose parts have not come yet
  runtime::Spill spill_;
  runtime::SpillQueue waiting_{spill_};
  std::exception_ptr fault_;  // it comes after the rows that wait
  bool has_failed_ = false;
  std::uint64_t number_;
  std::string record_;
  std::string_view text_;  // of the parts of the row that is being made
  std::vector<runtime::CellSpan> cells_;
  runtime::RowValue row_;
  std::unordered_map<const compiler::Expr*, Remembered> remembered_;  // what depends only on headers
};

}  // namespace xsift::transducers
