// xsift paths: what is in a file.

#include <string>
#include <utility>

#include "cli/commands/commands.hpp"
#include "cli/commands/files.hpp"
#include "cli/options/suggestions.hpp"
#include "cli/terminal/console.hpp"

namespace xsift::cli {
namespace {

// It has the options of this run, since they decide how the files are read and what the path means.
std::string table_command(const Arguments& arguments, const std::string& rows) {
  std::string line = "xsift table " + shell_word(rows);
  for (const auto& [option, text] : arguments.given) {
    if (!option->applies_to(kTable)) continue;
    line.append(" ").append(option->name());
    if (!option->value.name.empty()) line.append(" ").append(shell_word(text));
  }
  for (const std::string& path : arguments.operands) line.append(" ").append(shell_file(path));
  return line;
}

void write_summary(const Summary& summary, const Arguments& arguments) {
  OutputStream out;
  if (!arguments.has("--tree")) {
    summary.write(out, arguments.print.format);
  } else if (summary.size() != 0) {
    summary.write_tree(out);
    write_output("\nFor a row from each record:\n" + table_command(arguments, summary.record_path()) + "\n");
  }
}

int run_paths(const Arguments& arguments) {
  if (arguments.has("--tree") && arguments.has("--json"))
    throw Error("--tree is for people and --json for programs; give one or the other");
  FileWalk walk(arguments);
  Summary summary(arguments.options, walk.progress());
  summary.read_ahead(regular_files(arguments));
  const bool good = walk.run({.read = [&](Input input) { summary.add(std::move(input)); },
                              .read_file = [&](const std::string& path) { summary.add_file(path); },
                              .finish = [&](bool /*is_complete*/) { write_summary(summary, arguments); }});
  return status_of(good, summary.size() != 0);
}

}  // namespace

const Command kPathsCommand{.bit = kPaths,
                            .name = "paths",
                            .summary = "List each distinct path, its count and a sample value",
                            .usage = "  xsift paths [--tree | --json] [FILE...]\n",
                            .examples = "  xsift paths --tree big.xml\n  xsift paths big.xml | grep price\n",
                            .notes = "Exit status: 0 if there was a path, 1 if not, 2 on any error.\n",
                            .hint = "xsift paths --tree FILE",
                            .run = run_paths};

}  // namespace xsift::cli
