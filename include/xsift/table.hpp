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
#include <limits>
#include <map>
#include <memory>
#include <optional>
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
  /// In an automatic column below an element that repeats: this repeat lacks the field. The text is empty.
  bool absent = false;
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

enum class TableFormat : std::uint8_t { csv, tsv, jsonl, parquet, sqlite };

enum class ColumnType : std::uint8_t { text, integer, float_, boolean, date, timestamp };

/// For each node of `path`, from the row: a column that is named by `key` and holds `value`, both from that
/// node.
struct Pivot {
  std::string path;
  std::string key;
  std::string value;
};

/// For TableOptions::sample.
inline constexpr std::uint64_t kAllRows = std::numeric_limits<std::uint64_t>::max();

struct TableOptions {
  TableFormat format = TableFormat::csv;
  /// Stands between the values of one cell, in CSV and TSV.
  std::string join = "|";
  /// Put no `'` before a cell that a spreadsheet would run as a formula.
  bool verbatim = false;
  /// As PrintOptions::progress.
  std::function<void(const Progress&)> progress{};
  /// Their columns come after the others, and the automatic ones leave their nodes out.
  std::vector<Pivot> pivots{};
  /// A table for each name of row, and one for each element below that repeats. It needs to_file().
  bool linked = false;
  /// By the name of a column, or "*" for all others. A value that does not fit is an InputError.
  std::map<std::string, ColumnType> types{};
  /// Give JSON lines the types and shapes that Parquet would have. Any of `types` does so too.
  bool typed = false;
  /// How many rows choose the automatic columns. By default all do, with to_file() or a typed format.
  /// Otherwise, for CSV and TSV, those in the first 64 MiB of files or memory do; and else the first 1,000.
  std::optional<std::uint64_t> sample{};
  /// The table's name in SQLite. By default it is that of the rows.
  std::string name{};
  /// Replace a table of that name.
  bool force = false;
  /// Start each row with a column `file`, the input's name.
  bool with_filename = false;
  /// Stop after this many rows, over all inputs together.
  std::optional<std::uint64_t> max_count{};
  /// Whether CSV and TSV start with a line of names.
  bool header = true;
};

/// Writes one table for several inputs, as the command does.
class TablePrinter {
 public:
  /// Throws as TableReader does. In a QueryError, the three parts of each pivot count on after the columns.
  TablePrinter(std::string_view rows, const std::vector<Column>& columns, const Options& options,
               Printer::Writer writer, TableOptions table = {});
  /// Writes to an OutputFile, to a database, or for linked tables in any other format to a folder.
  [[nodiscard]] static TablePrinter to_file(std::string_view rows, const std::vector<Column>& columns,
                                            const Options& options, const std::filesystem::path& path,
                                            TableOptions table = {});
  TablePrinter(TablePrinter&& other) noexcept;
  TablePrinter& operator=(TablePrinter&& other) noexcept;
  ~TablePrinter();

  /// Reads one input. After InputError or LimitError the printer can go on with the next.
  void print(Input input);
  /// As in Printer.
  void print_file(const std::filesystem::path& path);
  void read_ahead(std::vector<std::filesystem::path> paths);
  /// Writes the rows that are still held. Call it after an error too: then, with to_file(), an older file or
  /// database is untouched, and the rows are in PATH.partial.
  void finish();
  /// Makes finish() act as after an error, for a fault that the printer cannot know of.
  void abandon();

  /// Whether there was a row.
  [[nodiscard]] bool found() const noexcept;
  /// As in Printer.
  [[nodiscard]] bool done() const noexcept;
  [[nodiscard]] Statistics statistics() const;
  /// What runs, for its explain() and dot().
  [[nodiscard]] const Query& query() const;

 private:
  class State;
  explicit TablePrinter(std::unique_ptr<State> state);

  std::unique_ptr<State> state_;
};

}  // namespace xsift
