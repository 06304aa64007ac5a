// xsift fmt: the document, indented.

#include "cli/commands/commands.hpp"
#include "cli/commands/rewrite.hpp"

namespace xsift::cli {
namespace {

constexpr std::uint64_t kWidestIndentation = 16;

int run_fmt(const Arguments& arguments) {
  std::string step = arguments.has("--tab") ? "\t" : "  ";
  if (const auto indent = arguments.last("--indent")) {
    if (arguments.has("--tab")) throw Error("--indent and --tab do not go together");
    const std::optional<std::uint64_t> spaces = whole_number(indent->text);
    if (!spaces || *spaces > kWidestIndentation) indent->refuse("a number of spaces from 0 to 16");
    step.assign(*spaces, ' ');
  }
  return rewrite_files(arguments, [&](Rewriter::Watch progress) {
    return Rewriter::format(step, arguments.options, std::move(progress));
  });
}

}  // namespace

const Command kFmtCommand{.bit = kFmt,
                          .name = "fmt",
                          .summary = "Pretty-print the document, changing only the white space between tags",
                          .usage = "  xsift fmt [--indent N | --tab] [-i | -o FILE] [FILE...]\n",
                          .examples =
                              "  xsift fmt dump.xml.gz | less\n"
                              "  xsift fmt --tab -i *.xml\n",
                          .notes = "Exit status: 0, or 2 on any error.\n",
                          .hint = "xsift fmt --indent 4 FILE",
                          .handles_signals = true,
                          .run = run_fmt};

}  // namespace xsift::cli
