// The sink of a TablePrinter. A row is written at once if the table is text and its columns are decided.
// Otherwise it waits in the spool: until a sample of rows has decided the columns, or until the end, when all
// have decided the columns or their types.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engine/run/sink.hpp"
#include "output/table/text_rows.hpp"
#include "records/record_spool.hpp"
#include "records/row_maker.hpp"
#include "records/table_destination.hpp"
#include "runtime/results/name_hints.hpp"

namespace xsift::records {

// Whether all rows wait until the end. The outlet must then lead to the spool, and else to the destination.
bool holds_all_rows(const TablePlan& plan);

class TableSink : public engine::Sink {
 public:
  // All three must outlast it.
  TableSink(const TablePlan& plan, RecordSpool& spool, engine::Outlet& outlet);
  // A fork.
  TableSink(TableSink& origin, engine::Outlet& outlet);

  [[nodiscard]] runtime::RunSettings needs() const override { return {.tokens = !plan_.has_cells()}; }
  void start_input(const std::string& name) override;
  void take(runtime::Results& results) override;
  std::unique_ptr<Sink> fork(engine::Outlet& outlet) override;
  [[nodiscard]] bool may_merge(const Sink& fork) const override;
  void merge(Sink& fork) override;

  // Says whether the inputs to come have a size. Rows from those that have none are held less long.
  void expect_files(bool are_files) { reads_files_ = are_files; }
  // Writes the header, if the columns are known and it is still due.
  void write_header();
  // Writes the rows that are still held. If it throws, the table is not complete.
  void finish(TableDestination& destination, bool is_complete);
  // Gives a hint, once, for a given column that is empty in every row, if a near name has occurred.
  void tell_of_empty_columns(const runtime::NameHints& names);
  [[nodiscard]] bool found() const { return rows_taken_ > 0; }

 private:
  void take_row(const runtime::Result& result, runtime::Results& results);
  void note_filled_columns(const runtime::Result& result);
  void hold(std::string_view entry);
  bool completes_sample(runtime::Results& results);
  void write_sample();
  void write_table(TableDestination& destination, bool is_complete);
  void write_linked(TableDestination& destination, bool is_complete);
  void tell_of_unused_types(std::span<const output::TableSchema> schemas);
  RowMaker::Listener field_listener();
  output::TextRows::Listener text_listener();
  TableSink& leader() { return origin_ != nullptr ? *origin_ : *this; }

  const TablePlan& plan_;
  const bool holds_all_;
  RecordSpool& spool_;  // a fork leaves it alone
  engine::Outlet& outlet_;
  TableSink* origin_ = nullptr;  // of a fork
  RowMaker rows_;
  SpoolEncoder encoder_;
  output::TextRows text_;
  std::string input_;
  std::string file_;  // the input's name as UTF-8
  std::uint64_t rows_taken_ = 0;
  bool has_header_ = false;
  bool refused_row_ = false;  // the rest of this input is dropped, so that the table has no gap
  bool owes_input_ = false;   // the spool has yet to hear of this input
  bool is_renumbered_ = false;

  // Of the rows that decide the columns.
  bool reads_files_ = false;
  std::uint64_t earlier_bytes_ = 0;  // of the inputs before this one, up to their last rows
  std::uint64_t bytes_ = 0;
  std::string sample_;  // as a notice names it

  std::vector<bool> is_filled_;  // for each given column
  std::size_t unfilled_;
  FieldNotices field_notices_;
  unsigned told_ = 0;  // a bit for each output::TextRemark
};

}  // namespace xsift::records
