// The queries of a run, with their names and where each was written.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace xsift::cli {

struct QueryText {
  std::string text;
  std::string name;  // It is empty if the query was given none.
  // For a query from a file: the line on which it starts, and how many characters precede it there.
  std::string file;
  std::size_t line = 0;
  std::size_t indent = 0;
  std::string role;  // An error calls the query this, if not by its place.
};

// Whether this byte may be in the name of a query or a type.
bool is_name_character(char byte);

// Appends the queries of a file that has QUERY or NAME<TAB>QUERY on each line. "-" is standard input. Throws
// Error.
void read_queries(const std::string& path, std::vector<QueryText>& queries);

// The query that is the whole of a file. "-" is standard input. Throws Error.
QueryText read_query(const std::string& path);

// The name of each query, or else its place from 1. Throws Error if two are the same.
std::vector<std::string> names_of(const std::vector<QueryText>& queries);

}  // namespace xsift::cli
