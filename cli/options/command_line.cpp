// The one file that knows CLI11, which it teaches the table of options.

#include <fmt/format.h>
#include <CLI/CLI.hpp>

#include <map>
#include <string>

#include "cli/options/arguments.hpp"
#include "cli/options/suggestions.hpp"

namespace xsift::cli {
namespace {

// CLI11 names the option at the start of its message, with or without the dashes.
std::string describe_mismatch(const CLI::App& app, const CLI::ArgumentMismatch& error) {
  const std::string_view cause = error.what();
  const std::string name(cause.substr(0, cause.find_first_of(": ")));
  const CLI::Option* option = app.get_option_no_throw(name.starts_with('-') ? name : "--" + name);
  if (option == nullptr) return fmt::format("{}; see xsift --help", cause);
  if (option->get_expected_max() == 0)
    return fmt::format("{} takes no value; see xsift --help", option->get_name());
  return fmt::format("{0} needs a value: {0} {1}; see xsift --help", option->get_name(),
                     option->get_type_name());
}

// Returns the first unknown option, or an empty string.
std::string take_operands(const CLI::App& app, Arguments& arguments) {
  std::string unknown;
  bool options_ended = false;
  for (const std::string& word : app.remaining()) {
    if (options_ended || word.size() < 2 || word.front() != '-') {
      arguments.operands.push_back(word);
    } else if (word == "--") {
      options_ended = true;
    } else if (unknown.empty()) {
      unknown = word;
    }
  }
  return unknown;
}

}  // namespace

Arguments read_command_line(std::span<const char* const> words, CommandList commands) {
  CLI::App app;
  app.set_help_flag();
  app.allow_extras();
  std::map<const CLI::Option*, const Option*> entries;
  for (const Option* option : all_options()) {
    CLI::Option* added = app.add_option(fmt::format("{}", fmt::join(option->names, ",")));
    if (option->value.name.empty()) added->expected(0)->disable_flag_override();
    if (option->value.words > 1) added->type_size(option->value.words)->allow_extra_args(false);
    entries[added->type_name(std::string(option->value.name))->take_all()] = option;
  }
  try {
    app.parse(std::vector<std::string>(words.rbegin(), words.rend()));
  } catch (const CLI::ArgumentMismatch& error) {
    throw Error(describe_mismatch(app, error));
  } catch (const CLI::ParseError& error) {
    throw Error(fmt::format("{}; see xsift --help", error.what()));
  }
  Arguments arguments{.command = commands.front()};
  std::map<const CLI::Option*, std::size_t> seen;
  for (const CLI::Option* option : app.parse_order())
    arguments.given.push_back({entries.at(option), option->results().at(seen[option]++)});
  const std::string unknown = take_operands(app, arguments);
  for (const Command* command : commands.subspan(1)) {
    if (arguments.operands.empty() || arguments.operands.front() != command->name) continue;
    arguments.command = command;
    arguments.operands.erase(arguments.operands.begin());
    break;
  }
  // Someone who asks for the help or the version gets it, even beside an unknown option.
  if (!unknown.empty() && !arguments.has("--help") && !arguments.has("--version"))
    throw Error(fmt::format(
        "unknown option '{}'; see xsift --help. A query or file that starts with '-' goes after '--'{}",
        unknown, suggest_option(unknown, *arguments.command, commands)));
  return arguments;
}

}  // namespace xsift::cli
