// Tables: a row for each node that a query selects, and columns that are XPath from that node.
//
//   xsift::TableReader table("//way", {{"id", "@id"}, {"nodes", "count(nd)"}});
//   table.start(xsift::open("map.osm"));
//   table.finish();
//   while (const xsift::Row* row = table.next()) use(table.names(), *row);
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "xsift/input.hpp"
#include "xsift/match.hpp"
#include "xsift/printer.hpp"
#include "xsift/query.hpp"

namespace xsift {

struct Column {
  std::string name;
  std::string expression;
};

struct CellValue {
  Kind kind = Kind::string;  ///< string, also for a node; number; or boolean
  std::string_view text;     ///< as XPath's string() gives it
};

/// For each column, its values: none, one or several.
using Row = std::vector<std::vector<CellValue>>;

/// The rows of one input after another. It reads only when it has no row left to give.
class TableReader {
 public:
  /// With no columns, they are the attributes and leaf elements of the first 1,000 rows, which are held until
  /// then; Options::notice is told of a field that comes later. Throws Error, or QueryError, whose query() is
  /// 0 for `rows` and counts the columns from 1.
  TableReader(std::string_view rows, const std::vector<Column>& columns, const Options& options = {});
  TableReader(TableReader&& other) noexcept;
  TableReader& operator=(TableReader&& other) noexcept;
  ~TableReader();

  /// Begins an input, and drops what is unread of the one before.
  void start(Input input, const Partition& partition = {});
  /// As Query::partition().
  [[nodiscard]] std::vector<Partition> partition(Input input, std::vector<std::uint64_t> offsets) const;
  /// Says that no input will follow the current one, so that held rows need not wait for more.
  void finish();
  /// Null at the end of the input. The row lasts until the next call. After InputError or LimitError the
  /// input is at its end, and the reader can go on.
  [[nodiscard]] const Row* next();
  /// Columns that were not given are known from the first row on.
  [[nodiscard]] const std::vector<std::string>& names() const noexcept;
  /// The paths of the columns that were found, and a way to make another reader keep to the same. That one
  /// must have no columns yet, or Error is thrown.
  [[nodiscard]] const std::vector<std::string>& fields() const noexcept;
  void set_fields(const std::vector<std::string>& fields);

 private:
  class State;
  std::unique_ptr<State> state_;
};

enum class TableFormat : std::uint8_t { csv, tsv, jsonl };

struct TableOptions {
  TableFormat format = TableFormat::csv;
  /// Stands between the values of one cell, in CSV and TSV.
  std::string join = "|";
  /// Put no `'` before a cell that a spreadsheet would run as a formula.
  bool verbatim = false;
  /// As PrintOptions::progress.
  std::function<void(const Progress&)> progress{};
};

/// Writes one table for several inputs, as the command does.
class TablePrinter {
 public:
  /// Throws as TableReader does.
  TablePrinter(std::string_view rows, const std::vector<Column>& columns, const Options& options,
               Printer::Writer writer, TableOptions table = {});
  TablePrinter(TablePrinter&& other) noexcept;
  TablePrinter& operator=(TablePrinter&& other) noexcept;
  ~TablePrinter();

  /// Reads one input. After InputError or LimitError the printer can go on with the next.
  void print(Input input);
  /// As in Printer.
  void print_file(const std::filesystem::path& path);
  void read_ahead(std::vector<std::filesystem::path> paths);
  /// Writes the rows that are still held. Call it after an error too.
  void finish();
  /// Whether there was a row.
  [[nodiscard]] bool found() const noexcept;

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace xsift
