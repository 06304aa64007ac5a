// write_pages TEMPLATE OUTPUT: makes the man page or a shell's completion from the table of options and the
// list of commands. It copies the template, and fills in each line that is only an @NAME@.

#include <fmt/format.h>

#include <fstream>
#include <iostream>
#include <map>
#include <string>

#include "cli/commands/commands.hpp"

namespace xsift::cli {
namespace {

using Escapes = std::map<char, std::string_view>;
// The text for each @NAME@.
using Fillings = std::map<std::string, std::string>;

std::string escaped(std::string_view text, const Escapes& escapes) {
  std::string result;
  for (const char& byte : text)
    result += escapes.contains(byte) ? escapes.at(byte) : std::string_view(&byte, 1);
  return result;
}

std::string roff(std::string_view text) {
  return escaped(text, {{'\\', "\\e"}, {'-', "\\-"}, {'\'', "\\(aq"}, {'.', "\\&."}});
}

// Escapes a description for _arguments or _describe, inside single quotes.
std::string zsh(std::string_view text) {
  return escaped(text, {{'\\', "\\\\"}, {'\'', "'\\''"}, {'[', "\\["}, {']', "\\]"}, {':', "\\:"}});
}

std::string man_entry(const Option& option) {
  const std::string names = roff(fmt::format("{}", fmt::join(option.names, ", ")));
  const std::string value = option.value.name.empty() ? "" : " \\fI" + roff(option.value.name) + "\\fR";
  const char* const stop = option.help.ends_with(':') ? "" : ".";
  std::string entry = fmt::format(".TP\n\\fB{}\\fR{}\n{}{}\n", names, value, roff(option.help), stop);
  if (!option.more_help.empty()) entry += roff(option.more_help) + "\n";
  return option.value.repeats ? entry + "It may be repeated.\n" : entry;
}

std::string zsh_specification(const Option& option, std::string_view name) {
  const OptionValue& value = option.value;
  if (value.name.empty()) return fmt::format("'{}[{}]'", name, zsh(option.help));
  std::string action = value.is_file ? "_files" : " ";
  if (!value.choices.empty()) action = fmt::format("({})", fmt::join(value.choices, " "));
  return fmt::format("'{}{}{}[{}]:{}:{}'", value.repeats ? "*" : "", name, name.starts_with("--") ? "=" : "+",
                     zsh(option.help), zsh(value.name), action);
}

void add_command(const Command& command, Fillings& fillings) {
  std::string names;
  std::string specifications;
  for (const Option* option : all_options()) {
    // Options may precede the subcommand, so until one is typed they are all offered.
    if (command.bit != kSelect && !option->applies_to(command.bit)) continue;
    for (const std::string_view name : option->names) {
      names += fmt::format(" {}", name);
      specifications += fmt::format("    {}\n", zsh_specification(*option, name));
    }
  }
  fillings["@BASH_OPTIONS@"] += fmt::format("    '{}') options='{}' ;;\n", command.name, names.substr(1));
  fillings["@ZSH_OPTIONS@"] +=
      fmt::format("  '{}') specifications=(\n{}  ) ;;\n", command.name, specifications);
  fillings["@MAN_SYNOPSIS@"] += roff(command.usage);
  if (command.bit == kSelect) {
    fillings["@MAN_EXAMPLES@"] = roff(command.examples);
    return;
  }
  fillings["@SUBCOMMANDS@"] += fmt::format("    {}\n", command.name);
  fillings["@ZSH_SUMMARIES@"] += fmt::format("  '{}:{}'\n", command.name, zsh(command.summary));
  fillings["@MAN_SUBCOMMANDS@"] +=
      fmt::format(".TP\n.B {}\n{}.\n{}", command.name, roff(command.summary), roff(command.notes));
}

void add_option(const Option& option, Fillings& fillings) {
  fillings["@MAN_OPTIONS@"] += man_entry(option);
  const OptionValue& value = option.value;
  if (value.name.empty()) return;
  fillings["@OPTIONS_WITH_VALUES@"] += fmt::format("    {}\n", fmt::join(option.names, " "));
  fillings["@BASH_VALUES@"] +=
      fmt::format("    {}) {} ;;\n", fmt::join(option.names, " | "),
                  value.is_file ? "return 0" : fmt::format("words='{}'", fmt::join(value.choices, " ")));
}

bool write_page(std::ifstream in, std::ofstream out) {
  Fillings fillings{
      {"@MAN_TITLE@", fmt::format(".TH XSIFT 1 \"\" \"xsift {}\" \"User Commands\"\n", version())}};
  for (const Command* command : kCommands) add_command(*command, fillings);
  for (const OptionGroup& group : option_groups()) {
    fillings["@MAN_OPTIONS@"] += fmt::format(".SS {}\n", roff(group.heading));
    for (const Option& option : group.options) add_option(option, fillings);
  }
  for (std::string line; std::getline(in, line);)
    out << (line.starts_with('@') ? fillings.at(line) : line + "\n");
  return in.eof() && out.flush().good();
}

}  // namespace
}  // namespace xsift::cli

int main(int argc, char** argv) {
  if (argc == 3 && xsift::cli::write_page(std::ifstream(argv[1]), std::ofstream(argv[2]))) return 0;
  std::cerr << "write_pages TEMPLATE OUTPUT: cannot read the one, or write the other\n";
  return 2;
}
