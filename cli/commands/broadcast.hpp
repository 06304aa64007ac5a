// `xsift broadcast` and `xsift tune`.
#pragma once

#include "cli/options/arguments.hpp"

namespace xsift::cli {

// Each returns the exit status.
int broadcast_file(const Arguments& arguments);
int tune_in(const Query& query, const Arguments& arguments);

}  // namespace xsift::cli
