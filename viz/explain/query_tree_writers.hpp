// A backend's query tree for `xsift explain`: in words, and for Graphviz.
#pragma once

#include <string>

#include "backends/query_tree.hpp"

namespace xsift::viz {

// The nodes, one a line, each indented under its parent; then what a run holds in memory.
std::string describe(const backends::QueryTree& tree);
std::string to_dot(const backends::QueryTree& tree);

}  // namespace xsift::viz
