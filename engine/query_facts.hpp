// What a query can see of a document, for those who choose what to send it.
#pragma once

#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "compiler/visible_paths.hpp"
#include "xsift/query.hpp"

namespace xsift::engine {

// As in compiler/visible_paths.hpp.
std::vector<bool> footprint(const Query& query, std::span<const compiler::ElementPath> paths);
std::vector<bool> selected_paths(std::string_view query, const Options& options,
                                 std::span<const compiler::ElementPath> paths);

// What names that a hint calls near misses have in common: the local part, in lower case.
std::string likeness_of(std::string_view name);
// The query's names by their likeness. A prefix is there if it is matched as written.
std::multimap<std::string, std::string> tested_names(const Query& query);

}  // namespace xsift::engine
