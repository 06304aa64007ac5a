// The whole compiler: query texts to one plan, by parse, resolve, simplify and translate.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "compiler/ir/options.hpp"
#include "compiler/ir/plan.hpp"
#include "compiler/ir/resolved_query.hpp"

namespace xsift::compiler {

// All throw QueryError.
Plan compile(std::span<const std::string> queries, const CompileOptions& options);
// The same in two halves, for a caller that puts queries together from resolved parts.
ResolvedQuery resolve_query(const std::string& query, const CompileOptions& options);
Plan compile(std::vector<ResolvedQuery> queries, const CompileOptions& options);

}  // namespace xsift::compiler
