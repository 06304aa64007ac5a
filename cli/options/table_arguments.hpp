// The arguments of `xsift table`, which `xsift explain` takes too.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/options/arguments.hpp"

namespace xsift::cli {

struct TableArguments {
  // Throws Error.
  TableArguments(const Arguments& arguments, const std::string& rows);

  // The rows, the columns and the parts of the pivots, in the order in which a QueryError counts them.
  std::vector<QueryText> queries;
  std::vector<Column> columns;
  TableOptions options;
  std::optional<std::string> output;
};

}  // namespace xsift::cli
