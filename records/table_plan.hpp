// A table's arguments, checked and compiled into one query.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "xsift/table.hpp"

namespace xsift::records {

// The query's results are rows as tokens if all columns are automatic. Otherwise they are cells: the given
// columns, then one for each pivot, and last, if there are automatic ones, the row's tokens.
struct TablePlan {
  // Throws as TablePrinter's constructor does. `to_file` says where the table goes.
  TablePlan(std::string_view rows, const std::vector<Column>& columns, const Options& settings,
            TableOptions given = {}, bool to_file = false);

  [[nodiscard]] bool is_automatic() const { return names.empty(); }
  // Whether the data has a say in which columns there are.
  [[nodiscard]] bool finds_columns() const { return is_automatic() || !options.pivots.empty(); }
  [[nodiscard]] bool has_cells() const { return !is_automatic() || !options.pivots.empty(); }
  // The type that the user chose for a column, if any.
  [[nodiscard]] std::optional<ColumnType> chosen_type(const std::string& column) const;

  // Its `typed` is set for every typed format, and its `name` always. `sample` is set unless the input
  // decides.
  TableOptions options;
  std::vector<std::string> names;  // of the given columns
  bool has_bare_position = false;  // one of them is position()
  bool is_to_file;
  std::uint64_t max_buffer;
  Query query;
};

}  // namespace xsift::records
