// The functions that a query may call, by name.
#pragma once

#include <string>
#include <string_view>

#include "compiler/ir/expr.hpp"

namespace xsift::compiler {

struct Signature {
  std::string_view name;
  Function function;
  Type result;
  // A letter for each parameter: s string, n number, b boolean, N nodes, L nodes or strings, a anything.
  std::string_view parameters;
  std::size_t required;
  bool repeats = false;  // the last parameter may be given again and again
};

// Null if there is no such function.
const Signature* find_signature(std::string_view name);

// The names of all functions, for a message.
std::string function_names();

}  // namespace xsift::compiler
