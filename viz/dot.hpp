// A plan as a Graphviz graph, left to right, with the labels of the paper's Figure 1.
#pragma once

#include <string>

#include "compiler/plan.hpp"

namespace xsift::viz {

std::string to_dot(const compiler::Plan& plan);

}  // namespace xsift::viz
