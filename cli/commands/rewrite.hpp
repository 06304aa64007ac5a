// What edit and fmt share: the way from the FILE arguments through a Rewriter to the output.
#pragma once

#include <functional>

#include "cli/options/arguments.hpp"

namespace xsift::cli {

// Returns the exit status.
int rewrite_files(const Arguments& arguments, const std::function<Rewriter(Rewriter::Watch)>& make);

}  // namespace xsift::cli
