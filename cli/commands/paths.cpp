// xsift paths: what is in a file.

#include <utility>

#include "cli/commands/commands.hpp"
#include "cli/commands/files.hpp"
#include "cli/terminal/console.hpp"

namespace xsift::cli {
namespace {

int run_paths(const Arguments& arguments) {
  FileWalk walk(arguments);
  Summary summary(arguments.options, walk.progress());
  summary.read_ahead(regular_files(arguments.files));
  OutputStream out;
  const bool good =
      walk.run({.read = [&](Input input) { summary.add(std::move(input)); },
                .read_file = [&](const std::string& path) { summary.add_file(path); },
                .finish = [&](bool /*is_complete*/) { summary.write(out, arguments.print.format); }});
  return status_of(good, summary.size() != 0);
}

}  // namespace

const Command kPathsCommand{.bit = kPaths,
                            .name = "paths",
                            .summary = "List each distinct path, its count and a sample value",
                            .usage = "  xsift paths [--json] [FILE...]\n",
                            .examples = "  xsift paths big.xml\n",
                            .notes = "Exit status: 0 if there was a path, 1 if not, 2 on any error.\n",
                            .run = run_paths};

}  // namespace xsift::cli
