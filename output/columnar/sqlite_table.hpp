// One table of an SQLite database.
#pragma once

#include <memory>

#include "output/columnar/sqlite_connection.hpp"
#include "output/table/row_writer.hpp"

namespace xsift::output {

// It replaces any table of its name, but changes nothing before the first add() or the finish().
std::unique_ptr<RowWriter> sqlite_table(SqliteConnection& connection, TableSchema schema);

}  // namespace xsift::output
