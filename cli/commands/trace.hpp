// xsift trace.
#pragma once

#include "cli/options/arguments.hpp"

namespace xsift::cli {

// Returns the exit status: kSuccess, or kFailure after reporting a fault of the file.
int trace_file(const Query& query, const Arguments& arguments);

}  // namespace xsift::cli
