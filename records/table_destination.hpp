// Where the tables of a TablePrinter go: to a writer, a file, a folder with a file for each, or a database.
#pragma once

#include <deque>
#include <exception>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "base/thread_pool.hpp"
#include "output/buffer/output_buffer.hpp"
#include "output/columnar/writers.hpp"
#include "output/table/text_rows.hpp"
#include "records/table_plan.hpp"
#include "xsift/output.hpp"

namespace xsift::records {

// All calls throw Error.
class TableDestination {
 public:
  // The plan must outlast it.
  TableDestination(const TablePlan& plan, Printer::Writer writer);
  // It fails at once for what would otherwise fail only when the whole input has been read.
  TableDestination(const TablePlan& plan, std::filesystem::path path);

  // For the lines of one table of text, which need not wait for the end.
  void write(std::string_view bytes) { writer_(bytes); }
  // For tables that have waited. They must not outlast the destination.
  std::vector<std::unique_ptr<output::RowWriter>> open(std::span<const output::TableSchema> schemas,
                                                       bool is_complete,
                                                       const output::TextRows::Listener& listener);
  // Gives the files their names if they are complete.
  void close(bool is_complete);
  // For a fault that comes to light only when the rows are written. A database then takes none of them.
  void abandon();

 private:
  void open_database(std::span<const output::TableSchema> schemas, bool is_complete,
                     std::vector<std::unique_ptr<output::RowWriter>>& writers);

  const TablePlan& plan_;
  unsigned threads_;
  std::filesystem::path path_;
  Printer::Writer writer_;
  ThreadPool pool_;
  std::deque<OutputFile> files_;
  std::deque<output::OutputBuffer> buffers_;
  std::optional<output::SqliteDatabase> database_;
  std::exception_ptr refusal_;  // of the database, which has sent the rows to PATH.partial
};

}  // namespace xsift::records
