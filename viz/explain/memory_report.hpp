// What a query set must hold in memory and why, in sentences.
#pragma once

#include <string>

#include "compiler/ir/plan.hpp"

namespace xsift::viz {

std::string describe_memory(const compiler::Plan& plan);

}  // namespace xsift::viz
