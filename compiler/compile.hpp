// The whole compiler: query texts to one plan, by parse, resolve, simplify and translate.
#pragma once

#include <span>
#include <string>

#include "compiler/ir/options.hpp"
#include "compiler/ir/plan.hpp"

namespace xsift::compiler {

// Throws QueryError.
Plan compile(std::span<const std::string> queries, const CompileOptions& options);

}  // namespace xsift::compiler
