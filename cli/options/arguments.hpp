// What a command is, and the command line that it is run with.
#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "cli/options/given_option.hpp"
#include "cli/options/option_table.hpp"
#include "cli/options/query_list.hpp"
#include "xsift/xsift.hpp"

namespace xsift::cli {

inline constexpr int kSuccess = 0;
inline constexpr int kNothingFound = 1;
inline constexpr int kFailure = 2;

// A command's own words for refusing the options that `owners` take, or the one called `only`.
struct Refusal {
  Commands owners = 0;
  std::string_view only;
  std::string_view words;  // {} stands for the option.
};

struct Command {
  Commands bit;
  std::string_view name;     // It is empty for a plain query.
  std::string_view summary;  // It has no full stop, and for a subcommand it is one line.
  // These three are whole lines of the help, each with its newline.
  std::string_view usage;
  std::string_view examples;
  std::string_view notes;
  // A short command line, shown when an option of this command alone is given to another.
  std::string_view hint;
  // Whether the first operand is a query, unless an option gives one.
  bool takes_query = false;
  // If set, `run` calls catch_interrupts() itself where it holds results back.
  bool handles_signals = false;
  Refusal refusal;
  // Makes the command's own checks, which throw Error, then does its work and returns the exit status.
  int (*run)(const Arguments&);
};

// The plain query comes first.
using CommandList = std::span<const Command* const>;

struct Arguments {
  const Command* command = nullptr;
  std::vector<GivenOption> given;     // They are in the order of the command line.
  std::vector<std::string> operands;  // These are the ones after the subcommand and the query.
  std::vector<std::string> files;     // These are the operands, or "-" for standard input if there are none.
  // For each of them: see choose_files().
  std::vector<std::filesystem::file_type> file_types;
  std::vector<QueryText> queries;
  Options options;
  PrintOptions print;

  // An option is asked for by its long name, if it has one. A name that is not in the table throws.
  [[nodiscard]] std::vector<GivenOption> all(std::string_view name) const;
  [[nodiscard]] std::vector<std::string> texts(std::string_view name) const;
  [[nodiscard]] std::optional<GivenOption> last(std::string_view name) const;
  [[nodiscard]] bool has(std::string_view name) const { return !all(name).empty(); }
};

// Sorts the words into a command, options and operands. Throws Error.
Arguments read_command_line(std::span<const char* const> words, CommandList commands);

// Stores the shared settings, reads the queries, and refuses the options of other commands. Throws Error.
void interpret(Arguments& arguments, CommandList commands);

// A subcommand's help has only the options that it takes. The plain query's has every command and option.
std::string help_of(const Command& command, CommandList commands);

}  // namespace xsift::cli
