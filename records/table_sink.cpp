#include "records/table_sink.hpp"

#include <utility>

#include "base/wording.hpp"
#include "output/table/text_rows.hpp"

namespace xsift::records {

TableSink::TableSink(const std::vector<Column>& columns, std::uint64_t max_buffer,
                     const TableOptions& options, engine::Outlet& outlet)
    : options_(options), outlet_(outlet), rows_(columns, max_buffer, late_field_teller()) {}

TableSink::TableSink(TableSink& origin, engine::Outlet& outlet)
    : options_(origin.options_),
      outlet_(outlet),
      origin_(&origin),
      rows_(origin.rows_, late_field_teller()),
      has_header_(true) {}

void TableSink::start_input(const std::string& name) {
  input_ = name;
  match_.set_input(input_);
  refused_row_ = false;
}

void TableSink::take(runtime::Results& results) {
  while (!refused_row_ && match_.advance(results)) {
    refused_row_ = true;
    if (const Row* row = rows_.add(match_.match())) {
      found_ = true;
      write(*row);
    } else {
      write_released();
    }
    refused_row_ = false;
  }
}

void TableSink::finish() {
  rows_.finish();
  write_released();
  outlet_.output.flush();
}

void TableSink::write_released() {
  write_header();
  while (const Row* row = rows_.release()) {
    found_ = true;
    write(*row);
  }
}

void TableSink::write_header() {
  if (has_header_ || rows_.names().empty() || options_.format == TableFormat::jsonl) return;
  has_header_ = true;
  Row header;
  for (const std::string& name : rows_.names()) header.push_back({CellValue{.text = name}});
  write(header);
}

// The line is put whole, since memory may run out in mid-row.
void TableSink::write(const Row& row) {
  line_.clear();
  bool has_formula = false;
  if (options_.format == TableFormat::jsonl) {
    output::append_json_row(line_, row, rows_.names());
  } else {
    has_formula = output::append_delimited_row(line_, row, options_);
  }
  outlet_.output.put(line_);
  if (has_formula) tell_of_formula();
}

std::unique_ptr<engine::Sink> TableSink::fork(engine::Outlet& outlet) {
  return rows_.names().empty() ? nullptr : std::make_unique<TableSink>(*this, outlet);
}

bool TableSink::may_merge(const Sink& fork) const {
  return rows_.may_merge(dynamic_cast<const TableSink&>(fork).rows_);
}

void TableSink::merge(Sink& fork) {
  const auto& other = dynamic_cast<const TableSink&>(fork);
  rows_.merge(other.rows_);
  found_ = found_ || other.found_;
}

RowMaker::LateField TableSink::late_field_teller() {
  return [this](const std::string& input, const std::string& field) {
    outlet_.in_turn([&leader = origin_ != nullptr ? *origin_ : *this, input, field] {
      if (const auto notice = leader.late_fields_.notice(input, field))
        leader.outlet_.notices.pass_on(*notice);
    });
  };
}

void TableSink::tell_of_formula() {
  if (std::exchange(told_of_formula_, true)) return;
  if (origin_ != nullptr) {
    outlet_.in_turn([this] { origin_->tell_of_formula(); });
  } else {
    outlet_.notices.pass_on("a cell that a spreadsheet would run as a formula got a leading '; " +
                            remedy::verbatim() + " leaves such cells as they are");
  }
}

}  // namespace xsift::records
