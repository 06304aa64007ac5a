// What every table format implements: it is told the columns first, and then given the rows in order.
#pragma once

#include <string>
#include <vector>

#include "xsift/table.hpp"

namespace xsift::output {

struct ColumnSchema {
  std::string name;  // any UTF-8; those of one table differ, though perhaps only in letter case
  ColumnType type = ColumnType::text;
  bool is_list = false;  // if it is false, no cell has more than one value
  bool is_utc = false;   // for timestamps: the values have time zones, and so are instants
};

struct TableSchema {
  std::string name;
  std::vector<ColumnSchema> columns;
  // A linked table's first column is its key, `_id`. If it has a parent, the second is `_parent`, a key of
  // that.
  bool is_linked = false;
  std::string parent{};
};

// In a typed format a cell without values is null. So is an `absent` value, and an empty one unless the type
// is text.
class RowWriter {
 public:
  RowWriter() = default;
  RowWriter(const RowWriter&) = delete;
  RowWriter& operator=(const RowWriter&) = delete;
  virtual ~RowWriter() = default;

  // The row's views last only for the call. Both throw Error, also for a value that does not fit its column.
  virtual void add(const Row& row) = 0;
  virtual void finish() = 0;
};

}  // namespace xsift::output
