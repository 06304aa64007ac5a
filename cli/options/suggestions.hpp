// What to say to someone who has typed nearly the right thing.
#pragma once

#include <string>
#include <string_view>

#include "cli/options/arguments.hpp"

namespace xsift::cli {

// A sentence, led by ". ", about the subcommand or option that an unknown one is most like. It may be empty.
std::string suggest_option(std::string_view word, const Command& command, CommandList commands);

// The same, if the option has the name of a subcommand, as --split has.
std::string suggest_subcommand(std::string_view option, CommandList commands);

// The word as a POSIX shell must be given it.
std::string shell_word(std::string_view word);
// The same for the name of a file, which must not look like an option.
std::string shell_file(const std::string& path);

}  // namespace xsift::cli
