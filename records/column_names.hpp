// Names and types for the columns that the data has asked for.
#pragma once

#include <set>
#include <span>
#include <string>
#include <vector>

#include "output/table/row_writer.hpp"
#include "records/field_tree.hpp"
#include "records/table_plan.hpp"
#include "xsift/error.hpp"

namespace xsift::records {

// The name that the column of a field has if no other has it: `revision/id`, or `id` for the table's `@id`.
// The table is that of the elements at `top`.
std::string plain_name(const FieldTree& tree, FieldTree::Path top, FieldTree::Path path);

// Puts `./` before a name until it is not taken, and takes it.
std::string take_name(std::string name, std::set<std::string>& taken);

// Adds a column for each path. The names that the schema has already, and then those of elements, come first.
void add_columns(output::TableSchema& schema, const FieldTree& tree, FieldTree::Path top,
                 std::span<const FieldTree::Path> paths, const TablePlan& plan);

// The paths that want a column: the given ones, then the automatic ones, then the keys of pivots.
std::vector<FieldTree::Path> wanted_paths(const FieldTree& tree);

class Misfit : public InputError {
 public:
  using InputError::InputError;
};

// Throws Misfit unless the value fits a column's type.
void check_fit(const CellValue& value, ColumnType type, const std::string& column);

}  // namespace xsift::records
