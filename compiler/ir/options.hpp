// What a query's meaning depends on besides its text.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "compiler/syntax/parse.hpp"

namespace xsift::compiler {

struct CompileOptions {
  Syntax syntax = Syntax::guess;
  bool strict = false;
  std::map<std::string, std::string> namespaces;  // prefix to URI; "" binds unprefixed element names
  std::map<std::string, std::string> variables;
  // If there are any, the one query selects rows, and these are evaluated from each.
  std::vector<std::string> columns{};
  // The last column is two expressions with a comma between: the arguments of the function `#fields`.
  bool ends_with_fields = false;
  // Whether queries that differ only in a constant may run as one family.
  bool has_families = true;
  // In a subscription, docType("T") is a root node whose `text` is T.
  bool document_types = false;
  std::uint32_t max_depth = 100000;  // of recursion
};

}  // namespace xsift::compiler
