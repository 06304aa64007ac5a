// The text of --help.

#include <fmt/format.h>

#include "cli/options/arguments.hpp"

namespace xsift::cli {
namespace {

std::string help_line(const Option& option) {
  const std::string spelling = fmt::format("{} {}", fmt::join(option.names, ", "), option.value.name);
  return fmt::format("  {:<23} {}\n", spelling, option.help);
}

std::string help_section(std::string_view heading, std::string_view lines) {
  return lines.empty() ? "" : fmt::format("\n{}:\n{}", heading, lines);
}

}  // namespace

std::string help_of(const Command& command, CommandList commands) {
  const bool overview = command.bit == kSelect;
  std::string usage;
  for (const Command* each : commands) {
    if (overview || each == &command) usage += each->usage;
  }
  // In a subcommand's help, the options that a plain query lacks come first.
  std::string own;
  std::string sections;
  for (const OptionGroup& group : option_groups()) {
    std::string lines;
    for (const Option& option : group.options) {
      if (overview || option.applies_to(command.bit))
        (overview || option.applies_to(kSelect) ? lines : own) += help_line(option);
    }
    sections += help_section(group.heading, lines);
  }
  return fmt::format("Examples:\n{}\n{}.\n{}{}{}\n{}", command.examples, command.summary,
                     help_section("Usage", usage), help_section("Options", own), sections, command.notes);
}

}  // namespace xsift::cli
