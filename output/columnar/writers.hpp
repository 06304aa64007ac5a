// The typed table formats.
#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <span>
#include <string>

#include "output/table/row_writer.hpp"
#include "xsift/printer.hpp"

namespace xsift {
class ThreadPool;
}

namespace xsift::output {

struct ParquetSettings {
  // It encodes and compresses there, while add() goes on. If it is null, all is done on the caller's thread.
  // The pool must outlast the writer, and the file's bytes do not depend on it.
  ThreadPool* pool = nullptr;
  // About how much of the rows' text may go into one row group. A table of few columns takes less.
  std::size_t group_bytes = std::size_t{32} << 20U;
};

// `out` is called only on the caller's thread.
std::unique_ptr<RowWriter> parquet_writer(TableSchema schema, Printer::Writer out, ParquetSettings settings);

// JSON lines, with the types and shapes that Parquet would have.
std::unique_ptr<RowWriter> typed_json_writer(TableSchema schema, Printer::Writer out);

// Tables that are added to a database in one transaction. Without commit(), a database that was there is as
// it was, and a new one does not appear. All calls throw Error.
class SqliteDatabase {
 public:
  // With `force`, a table replaces one of its name. Otherwise that is an error.
  SqliteDatabase(const std::filesystem::path& path, bool force);
  SqliteDatabase(const SqliteDatabase&) = delete;
  SqliteDatabase& operator=(const SqliteDatabase&) = delete;
  ~SqliteDatabase();

  // Several may be written at once. Each must be finished before the commit, and must not outlast the
  // database.
  std::unique_ptr<RowWriter> add_table(TableSchema schema);
  void commit();

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace xsift::output
