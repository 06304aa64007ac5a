// -r and -g: folders among the FILE arguments.
#pragma once

#include "cli/options/arguments.hpp"

namespace xsift::cli {

// Fills in `file_types`, and under -r replaces each folder by its files. Throws Error.
void choose_files(Arguments& arguments);

}  // namespace xsift::cli
