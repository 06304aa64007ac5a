// Results to records, and records to rows. In between, the records so far decide which columns there are.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "output/table/row_writer.hpp"
#include "records/field_reader.hpp"
#include "records/table_plan.hpp"
#include "xsift/error.hpp"

namespace xsift::records {

// Something about a field that the user should know.
struct FieldRemark {
  enum class About : std::uint8_t {
    late,       // it came too late to get a column
    unaligned,  // it is in a repeat inside a repeat
  };

  About about;
  std::string field;  // its XPath
};

class RowMaker {
 public:
  using Listener = std::function<void(const FieldRemark&)>;

  // The plan must outlast it.
  RowMaker(const TablePlan& plan, Listener listener);
  // Another with the same knowledge.
  RowMaker(const RowMaker& origin, Listener listener);

  // Reads a result, and notes what it tells of the columns. The record lasts until the next call, and no
  // longer than the result. Throws LimitError, and Misfit for a value that does not fit its chosen type.
  const Record& read(const runtime::Result& result);
  // With given columns alone, that is so from the start.
  [[nodiscard]] bool is_decided() const { return decided_; }
  void decide();

  // The columns must be decided. A row lasts until the next call, and no longer than what it is made from.
  const Row& row_of(const Record& record, std::string_view input);
  // The same as read() and then row_of(), for a table without types.
  const Row& row_of(const runtime::Result& result, std::string_view input);
  // In JSON lines a late field is no loss: the last row has further cells, with these names.
  [[nodiscard]] const std::vector<std::string>& late_names() const { return late_names_; }

  // Its types are those of the rows that have been read.
  [[nodiscard]] output::TableSchema schema() const;
  [[nodiscard]] const FieldTree& tree() const { return tree_; }
  // As in TableReader.
  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }
  [[nodiscard]] const std::vector<std::string>& fields() const { return found_; }
  void set_fields(const std::vector<std::string>& fields);

  // As in FieldTree.
  [[nodiscard]] bool may_merge(const RowMaker& copy) const { return tree_.may_merge(copy.tree_); }
  std::vector<FieldTree::Path> merge(const RowMaker& copy) { return tree_.merge(copy.tree_); }

 private:
  using Path = FieldTree::Path;

  // What only this maker knows of a path.
  struct PathState {
    std::uint32_t column = UINT32_MAX;
    std::uint64_t last_row = 0;  // that had an entry
    bool is_reported = false;
    bool has_looked_for_type = false;
    ColumnType chosen_type = ColumnType::text;
  };

  Path read_fields(const runtime::Result& result);
  void read_cells(const runtime::Result& result);
  [[nodiscard]] bool asks_for_column(const Field& field) const;
  void note_columns();
  void note_values();
  void use_columns(std::vector<Path> paths);
  void clear_row(std::string_view input);
  void add_late_cells(const Record& record);

  const TablePlan& plan_;
  Listener listener_;
  FieldTree tree_;
  std::unique_ptr<FieldReader> reader_;
  std::vector<PathState> states_;
  bool decided_ = false;
  bool told_of_unaligned_ = false;
  std::vector<Path> paths_;  // of the columns
  std::vector<std::string> names_;
  std::vector<std::string> found_;
  std::uint64_t rows_ = 0;

  Record record_;
  std::string text_;
  std::string key_;
  Row row_;
  std::vector<std::string> late_names_;
};

// How many rows decide the columns, unless something else does.
inline constexpr std::uint64_t kSampledRows = 1000;
// "the first 1,000 rows"
std::string first_rows(std::uint64_t count);

// Words the remarks: one for each late field, and only so many in all.
class FieldNotices {
 public:
  // `sample` says which rows have decided the columns, and `remedy` what to do about a late field.
  std::optional<Diagnostic> notice(const std::string& input, const FieldRemark& remark,
                                   const std::string& sample, const Diagnostic& remedy);

 private:
  std::set<std::string> told_;
  bool told_of_unaligned_ = false;
};

}  // namespace xsift::records
