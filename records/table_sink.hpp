// The sink of a TablePrinter: the header once, then a line for each row.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "engine/compiled/match_state.hpp"
#include "engine/run/sink.hpp"
#include "records/row_maker.hpp"
#include "xsift/table.hpp"

namespace xsift::records {

class TableSink : public engine::Sink {
 public:
  // The options and the outlet must outlast it.
  TableSink(const std::vector<Column>& columns, std::uint64_t max_buffer, const TableOptions& options,
            engine::Outlet& outlet);
  // A fork.
  TableSink(TableSink& origin, engine::Outlet& outlet);

  [[nodiscard]] runtime::RunSettings needs() const override { return {.tokens = rows_.infers_columns()}; }
  void start_input(const std::string& name) override;
  void take(runtime::Results& results) override;
  std::unique_ptr<Sink> fork(engine::Outlet& outlet) override;
  [[nodiscard]] bool may_merge(const Sink& fork) const override;
  void merge(Sink& fork) override;

  // Writes the header, if the columns are known and it is still due.
  void write_header();
  // Writes the rows that are still held.
  void finish();
  [[nodiscard]] bool found() const { return found_; }

 private:
  void write_released();
  void write(const Row& row);
  RowMaker::LateField late_field_teller();
  void tell_of_formula();

  const TableOptions& options_;
  engine::Outlet& outlet_;
  TableSink* origin_ = nullptr;  // of a fork
  RowMaker rows_;
  LateFields late_fields_;
  std::string input_;
  detail::MatchState match_;
  std::string line_;
  bool has_header_ = false;
  bool told_of_formula_ = false;
  bool found_ = false;
  bool refused_row_ = false;  // the rest of this input is dropped, so that the table has no gap
};

}  // namespace xsift::records
