// The command's main job: a query over files.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>

#include "cli/options/arguments.hpp"
#include "cli/terminal/progress.hpp"
#include "xsift/xsift.hpp"

namespace xsift::cli {

inline constexpr int kSuccess = 0;
inline constexpr int kNothingFound = 1;
inline constexpr int kFailure = 2;

// Gives the printer its inputs, and returns false after reporting a fault of any. The bar may be null.
using Feeder = std::function<bool(Printer&, ProgressBar*)>;

// Returns the exit status. `total` is the size of the inputs, for the bar.
int print_results(const Query& query, const Arguments& arguments, std::optional<std::uint64_t> total,
                  const Feeder& feed);

// Returns the exit status. It reports a bad file and goes on; a failed write throws Error.
int select_from_files(const Query& query, const Arguments& arguments);

}  // namespace xsift::cli
