// What a query's meaning depends on besides its text.
#pragma once

#include <map>
#include <string>

#include "compiler/parse.hpp"

namespace xsift::compiler {

struct CompileOptions {
  Syntax syntax = Syntax::guess;
  bool strict = false;
  std::map<std::string, std::string> namespaces;  // prefix to URI; "" binds unprefixed element names
  std::map<std::string, std::string> variables;
};

}  // namespace xsift::compiler
