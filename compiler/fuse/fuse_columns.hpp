// Finds the columns of a row that can be filled directly: paths of child steps from the row, perhaps to an
// attribute, whose qualifiers only ask for attributes. The row's other columns run as they would have.
#pragma once

#include "compiler/ir/plan.hpp"

namespace xsift::compiler {

// Adds them to the plan's fusion.
void fuse_columns(Plan& plan);

}  // namespace xsift::compiler
