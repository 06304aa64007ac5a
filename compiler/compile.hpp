// The whole compiler: query texts to one plan.
#pragma once

#include <map>
#include <span>
#include <string>

#include "compiler/parse.hpp"
#include "compiler/plan.hpp"

namespace xsift::compiler {

struct CompileOptions {
  Syntax syntax = Syntax::guess;
  bool strict = false;
  std::map<std::string, std::string> namespaces;  // prefix to URI; "" binds unprefixed element names
  std::map<std::string, std::string> variables;
};

// Throws QueryError.
Plan compile(std::span<const std::string> queries, const CompileOptions& options);

}  // namespace xsift::compiler
