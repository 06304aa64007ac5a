// A cell as JSON of its column's type and shape, for typed JSON lines and for lists in SQLite.
#pragma once

#include <span>
#include <string>

#include "output/table/row_writer.hpp"

namespace xsift::output {

// Throws Error for a value that does not fit.
void append_typed_json(std::string& out, const ColumnSchema& column, std::span<const CellValue> cell);

}  // namespace xsift::output
