// A row as one line of CSV, TSV or JSON.
#pragma once

#include <string>
#include <vector>

#include "xsift/table.hpp"

namespace xsift::output {

// Quoted as in RFC 4180, also between tabs. Returns whether a cell was kept from being a formula.
bool append_delimited_row(std::string& out, const Row& row, const TableOptions& options);

void append_json_row(std::string& out, const Row& row, const std::vector<std::string>& names);

}  // namespace xsift::output
