#include "records/table_sink.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "base/cancellation.hpp"
#include "base/wording.hpp"
#include "engine/compiled/internals.hpp"
#include "output/json/json_scalar.hpp"
#include "records/column_names.hpp"
#include "records/linked_tables.hpp"

namespace xsift::records {
namespace {

constexpr std::uint64_t kSampledBytes = std::uint64_t{64} << 20U;

// Completes every table that can be, after a value that does not fit or a write that fails, so that nothing
// found is lost. The first fault is the one to tell.
template <typename AddRows>
void write_rows(const std::vector<std::unique_ptr<output::RowWriter>>& writers, const AddRows& add_rows) {
  std::exception_ptr fault;
  const auto attempt = [&](const auto& work) {
    try {
      work();
    } catch (const InputError&) {
      if (!fault) fault = std::current_exception();
    } catch (const Error&) {
      // A caller's writer is not called again once it has thrown. Several tables always go to files.
      if (writers.size() == 1 && !fault) throw;
      if (!fault) fault = std::current_exception();
    }
  };
  attempt(add_rows);
  for (const auto& writer : writers) attempt([&] { writer->finish(); });
  if (fault) std::rethrow_exception(fault);
}

}  // namespace

bool holds_all_rows(const TablePlan& plan) {
  return plan.options.typed || (plan.finds_columns() && plan.options.sample == kAllRows);
}

TableSink::TableSink(const TablePlan& plan, RecordSpool& spool, engine::Outlet& outlet)
    : plan_(plan),
      holds_all_(holds_all_rows(plan)),
      spool_(spool),
      outlet_(outlet),
      rows_(plan, field_listener()),
      text_(plan.options, outlet.output, text_listener()),
      is_filled_(plan.names.size()),
      unfilled_(is_filled_.size()) {}

TableSink::TableSink(TableSink& origin, engine::Outlet& outlet)
    : plan_(origin.plan_),
      holds_all_(origin.holds_all_),
      spool_(origin.spool_),
      outlet_(outlet),
      origin_(&origin),
      rows_(origin.rows_, field_listener()),
      text_(plan_.options, outlet.output, text_listener()),
      has_header_(true),
      is_filled_(origin.is_filled_),
      unfilled_(origin.unfilled_) {
  text_.resume(rows_.names());
}

void TableSink::start_input(const std::string& name) {
  input_ = name;
  file_ = output::as_utf8(name);
  owes_input_ = true;
  refused_row_ = false;
  earlier_bytes_ += std::exchange(bytes_, 0);
}

void TableSink::take(runtime::Results& results) {
  for (runtime::Result result; !refused_row_ && results.next(result);) {
    refused_row_ = true;
    if (unfilled_ != 0) note_filled_columns(result);
    try {
      take_row(result, results);
    } catch (const Misfit& misfit) {
      results.rules().fail("in row " + std::to_string(rows_taken_ + 1) + ", " + misfit.what());
    }
    refused_row_ = false;
  }
}

void TableSink::take_row(const runtime::Result& result, runtime::Results& results) {
  if (!holds_all_ && rows_.is_decided()) {
    const Row& row = rows_.row_of(result, file_);
    text_.add(row, rows_.late_names());
    ++rows_taken_;
    return;
  }
  const Record& record = rows_.read(result);
  if (std::exchange(is_renumbered_, false)) hold(encoder_.renumbering({}));
  if (std::exchange(owes_input_, false)) hold(encoder_.input(file_));
  ++rows_taken_;
  hold(encoder_.record(record));
  if (rows_.is_decided() || !completes_sample(results)) return;
  rows_.decide();
  if (!holds_all_) write_sample();
}

void TableSink::note_filled_columns(const runtime::Result& result) {
  std::size_t start = 0;
  for (const runtime::CellSpan& cell : result.cells) {
    if (std::exchange(start, cell.end) == cell.end || cell.column >= is_filled_.size() ||
        is_filled_[cell.column])
      continue;
    is_filled_[cell.column] = true;
    --unfilled_;
  }
}

void TableSink::hold(std::string_view entry) {
  holds_all_ ? outlet_.output.put(entry) : spool_.append(entry);
}

bool TableSink::completes_sample(runtime::Results& results) {
  if (!plan_.options.sample && reads_files_ && plan_.options.format != TableFormat::jsonl) {
    bytes_ = results.input_offset();
    sample_ = "the rows of the first 64 MiB";
    return earlier_bytes_ + bytes_ >= kSampledBytes && rows_taken_ >= kSampledRows;
  }
  if (rows_taken_ < plan_.options.sample.value_or(kSampledRows)) return false;
  sample_ = first_rows(rows_taken_);
  return true;
}

void TableSink::write_header() {
  if (holds_all_ || !rows_.is_decided() || std::exchange(has_header_, true)) return;
  text_.start(rows_.schema());
}

void TableSink::write_sample() {
  write_header();
  while (const Record* record = spool_.next()) text_.add(rows_.row_of(*record, spool_.input()));
}

void TableSink::finish(TableDestination& destination, bool is_complete) {
  // The spool has taken its bytes even if it threw.
  if (!outlet_.output.broken()) outlet_.output.flush();
  if (plan_.options.linked) {
    write_linked(destination, is_complete);
    return;
  }
  // A table without rows or columns is no lines of text, but a typed format needs a column.
  if (!rows_.is_decided() && (found() || plan_.options.typed || !plan_.is_automatic())) rows_.decide();
  if (!rows_.is_decided()) return;
  if (holds_all_) {
    write_table(destination, is_complete);
  } else if (!outlet_.output.broken()) {
    write_sample();
    outlet_.output.flush();
  }
  if (found()) tell_of_unused_types(std::array{rows_.schema()});
}

void TableSink::write_table(TableDestination& destination, bool is_complete) {
  const auto writers = destination.open(std::array{rows_.schema()}, is_complete, text_listener());
  write_rows(writers, [&] {
    while (const Record* record = spool_.next()) {
      Cancellation::poll();
      writers[0]->add(rows_.row_of(*record, spool_.input()));
    }
  });
}

void TableSink::write_linked(TableDestination& destination, bool is_complete) {
  LinkedTables tables(rows_.tree(), plan_);
  const auto writers = destination.open(tables.schemas(), is_complete, text_listener());
  write_rows(writers, [&] {
    while (const Record* record = spool_.next()) {
      Cancellation::poll();
      tables.add(*record, spool_.input(), writers);
    }
  });
  if (found()) tell_of_unused_types(tables.schemas());
}

void TableSink::tell_of_unused_types(std::span<const output::TableSchema> schemas) {
  for (const auto& [name, type] : plan_.options.types) {
    const auto has_it = [&wanted = name](const output::TableSchema& schema) {
      return std::ranges::count(schema.columns, wanted, &output::ColumnSchema::name) > 0;
    };
    if (name != "*" && std::ranges::none_of(schemas, has_it))
      outlet_.notices.pass_on(remedy::types() + " names '" + name + "', but there is no such column");
  }
}

void TableSink::tell_of_empty_columns(const runtime::NameHints& names) {
  if (!found()) return;
  const compiler::Expr& row = *detail::Access::compiled(plan_.query).plan.queries.front().expr;
  for (std::size_t column = 0, told = 0; column < is_filled_.size(); ++column) {
    if (is_filled_[column]) continue;
    is_filled_[column] = true;
    const auto miss = names.near_miss(row.args.at(column));
    // On standard output the user sees the empty column, and in a file perhaps not for a long time.
    if ((!miss && !plan_.is_to_file) || ++told > runtime::NameHints::kMost) continue;
    const std::string advice =
        miss ? ": it asks for '" + miss->wanted + "', and the input has '" + miss->found + "'"
             : "; its path starts at the row, and .//name looks at any depth";
    outlet_.notices.pass_on("the column '" + plan_.names[column] + "' is empty in every row" + advice);
  }
  unfilled_ = 0;
}

std::unique_ptr<engine::Sink> TableSink::fork(engine::Outlet& outlet) {
  if (!rows_.is_decided() && plan_.options.sample != kAllRows) return nullptr;
  return std::make_unique<TableSink>(*this, outlet);
}

bool TableSink::may_merge(const Sink& fork) const {
  return rows_.may_merge(dynamic_cast<const TableSink&>(fork).rows_);
}

void TableSink::merge(Sink& fork) {
  const auto& other = dynamic_cast<const TableSink&>(fork);
  const std::vector<FieldTree::Path> paths = rows_.merge(other.rows_);
  rows_taken_ += other.rows_taken_;
  for (std::size_t column = 0; unfilled_ != 0 && column < is_filled_.size(); ++column) {
    if (is_filled_[column] || !other.is_filled_[column]) continue;
    is_filled_[column] = true;
    --unfilled_;
  }
  owes_input_ = true;
  if (paths.empty()) return;
  hold(encoder_.renumbering(paths));
  is_renumbered_ = true;
}

RowMaker::Listener TableSink::field_listener() {
  return [this](const FieldRemark& remark) {
    outlet_.in_turn([&to = leader(), input = input_, remark] {
      const Diagnostic advice = "use " + remedy::sample_all() + ", or " + remedy::columns();
      if (const auto notice = to.field_notices_.notice(input, remark, to.sample_, advice))
        to.outlet_.notices.pass_on(*notice);
    });
  };
}

output::TextRows::Listener TableSink::text_listener() {
  return [this](output::TextRemark remark) {
    outlet_.in_turn([&to = leader(), remark] {
      const unsigned bit = 1U << static_cast<unsigned>(remark);
      if ((std::exchange(to.told_, to.told_ | bit) & bit) != 0) return;
      to.outlet_.notices.pass_on(
          remark == output::TextRemark::formula
              ? "a cell that a spreadsheet would run as a formula got a leading '; " + remedy::verbatim() +
                    " leaves such cells as they are"
              : "one of a cell's several values has '" + to.plan_.options.join +
                    "' in it, which also stands between them; choose another text with " + remedy::join());
    });
  };
}

}  // namespace xsift::records
