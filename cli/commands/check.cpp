// xsift check: whether files are well-formed.

#include <fmt/core.h>

#include <utility>

#include "cli/commands/commands.hpp"
#include "cli/commands/files.hpp"
#include "cli/terminal/console.hpp"

namespace xsift::cli {
namespace {

constexpr int kNotWellFormed = 1;

int run_check(const Arguments& arguments) {
  FileWalk walk(arguments);
  bool is_well_formed = true;
  const auto tell = [&](std::string_view name, const InputError& fault) {
    is_well_formed = false;
    write_output(fmt::format("{}:{}:{}: {}\n", name, fault.line(), fault.column(), fault.what()));
  };
  Checker checker(arguments.options, tell, walk.progress());
  checker.read_ahead(regular_files(arguments));
  const bool good = walk.run({.read = [&](Input input) { checker.check(std::move(input)); },
                              .read_file = [&](const std::string& path) { checker.check_file(path); },
                              .finish = [](bool /*is_complete*/) {}});
  if (!good) return kFailure;
  return is_well_formed ? kSuccess : kNotWellFormed;
}

}  // namespace

const Command kCheckCommand{
    .bit = kCheck,
    .name = "check",
    .summary = "Print FILE:LINE:COLUMN: and the cause for each file that is not well-formed",
    .usage = "  xsift check [-r] [FILE...]\n",
    .examples =
        "  xsift check feed.xml\n"
        "  xsift check -r -g '*.svg' icons\n",
    .notes = "Exit status: 0 if all are well-formed, 1 if not, 2 if one could not be read.\n",
    .run = run_check};

}  // namespace xsift::cli
