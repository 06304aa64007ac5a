// Runs a query over the distinct paths of a document instead of its nodes, to find the elements that it
// cannot see.
//
//   paths /a, /a/b, /a/b/c, /a/d      //b[c] can see a, b and c, so it gives the same without <d>
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "compiler/ir/options.hpp"

namespace xsift::compiler {

// In a list of paths the first is the root node's, and a parent precedes its children.
struct ElementPath {
  // The name of a path that stands for elements of any name, nested to any depth.
  static constexpr std::string_view kAnything = "*";

  std::uint32_t parent = 0;
  std::string name;  // as written
};

// For each path, false only if the results stay the same when its elements are left out, together with the
// text, comments and instructions beside them. The parent of a path that is true is true.
std::vector<bool> footprint(std::span<const std::string> queries, const CompileOptions& options,
                            std::span<const ElementPath> paths);

// For each path, whether the query selects its elements. Prefixes are ignored. Throws QueryError unless the
// query has nothing but downward steps to elements.
std::vector<bool> selected_paths(std::string_view query, const CompileOptions& options,
                                 std::span<const ElementPath> paths);

}  // namespace xsift::compiler
