// The subcommands that turn XML into data. Each returns the exit status; it reports a bad file and goes on.
#pragma once

#include "cli/options/arguments.hpp"

namespace xsift::cli {

int print_paths(const Arguments& arguments);
int print_table(const Arguments& arguments);

}  // namespace xsift::cli
