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

// Returns all that follows "xsift: ". It shows the line of the fault, cut down to fit a terminal.
std::string describe_query_error(const QueryError& error, const std::vector<QueryText>& queries);

// Returns what `compile` makes of these queries, and turns its QueryError into an Error in those words.
template <typename Compile>
auto with_caret(const std::vector<QueryText>& queries, const Compile& compile) {
  try {
    return compile();
  } catch (const QueryError& error) {
    throw Error(describe_query_error(error, queries));
  }
}

Query compile_queries(const std::vector<QueryText>& queries, const Options& options);

}  // namespace xsift::cli
