// The command's main job: a query over files.
#pragma once

#include "cli/arguments.hpp"
#include "xsift/xsift.hpp"

namespace xsift::cli {

inline constexpr int kSuccess = 0;
inline constexpr int kNothingFound = 1;
inline constexpr int kFailure = 2;

// Returns the exit status. It reports a bad file and goes on; a failed write throws Error.
int select_from_files(const Query& query, const Arguments& arguments);

}  // namespace xsift::cli
