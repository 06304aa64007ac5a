// Rows from matches. Columns that were given run in the network, and each match is a row's cells. Without
// them each match is a row's tokens, and the first rows are held until their fields have decided the columns.
#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "records/inferred_columns.hpp"
#include "records/path_tree.hpp"
#include "xsift/error.hpp"
#include "xsift/table.hpp"

namespace xsift::records {

// Throws as TableReader's constructor does.
Query compile_table(std::string_view rows, const std::vector<Column>& columns, const Options& options);

class RowMaker {
 public:
  // It is told the input and the XPath of a field that came too late to get a column.
  using LateField = std::function<void(const std::string& input, const std::string& field)>;

  RowMaker(const std::vector<Column>& columns, std::uint64_t max_buffer, LateField late);
  // Another with the same columns, which must be known.
  RowMaker(const RowMaker& decided, LateField late);

  // Null if the row is held. A row lasts until the next call, and no longer than its match. Throws
  // LimitError.
  const Row* add(const Match& match);
  // The next held row, once the columns are known. All must be taken before another match is added.
  const Row* release();
  // No more rows will come, so those that are held decide the columns.
  void finish();

  [[nodiscard]] bool infers_columns() const { return !given_; }
  // Empty until the columns are known.
  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }
  // As in TableReader.
  [[nodiscard]] const std::vector<std::string>& fields() const { return found_; }
  void set_fields(const std::vector<std::string>& fields);

  // For a copy that has read later rows. The paths without a column are counted over all of them.
  [[nodiscard]] bool may_merge(const RowMaker& copy) const { return paths_.has_room_for(copy.paths_); }
  void merge(const RowMaker& copy) { paths_.merge(copy.paths_); }

 private:
  const Record& record_of(const Match& match);
  void hold(const Record& record);
  void decide_columns();
  void name_columns();
  void add_column(std::size_t path);
  [[nodiscard]] std::string expression_for(std::size_t path) const;
  void clear_row();
  const Row* row_of(const Record& record);

  std::uint64_t max_buffer_;
  LateField late_;
  bool given_;
  std::vector<std::string> names_;
  Row row_;

  // For columns that were not given.
  PathTree paths_;
  std::unique_ptr<FieldReader> reader_;
  std::vector<std::size_t> column_of_;  // for each path
  std::vector<std::string> found_;      // for each column, its XPath
  std::deque<Record> held_;
  Record released_;
  std::uint64_t held_bytes_ = 0;
};

// Words the notices about late fields: one for each field, and only so many in all.
class LateFields {
 public:
  std::optional<Diagnostic> notice(const std::string& input, const std::string& field);

 private:
  std::set<std::string> told_;
};

}  // namespace xsift::records
