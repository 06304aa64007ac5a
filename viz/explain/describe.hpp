// A plan in words, for `xsift explain`.
#pragma once

#include <string>

#include "compiler/ir/plan.hpp"

namespace xsift::viz {

// The transducers, one a line, each with those that it sends to; then what the queries hold in memory.
std::string describe(const compiler::Plan& plan);

}  // namespace xsift::viz
