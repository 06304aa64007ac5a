// A query error as the user sees it:
//
//   xsift: query:1:7: expected ']'
//     //a[b c]
//           ^
#pragma once

#include <string>
#include <vector>

#include "cli/options/query_list.hpp"
#include "xsift/xsift.hpp"

namespace xsift::cli {

// All that follows "xsift: ". It shows the line of the fault, cut down to fit a terminal.
std::string describe_query_error(const QueryError& error, const std::vector<QueryText>& queries);

}  // namespace xsift::cli
