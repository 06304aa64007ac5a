#include "cli/commands/folders.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>
#include <system_error>
#include <utility>

#include "cli/terminal/console.hpp"

namespace xsift::cli {
namespace {

using std::filesystem::file_type;

void add_folder(Arguments& arguments, const std::string& folder, const std::vector<std::string>& globs) {
  std::vector<std::string> files = find_files(folder, globs, arguments.options);
  if (files.empty()) {
    report(fmt::format("{}: {}", folder.empty() ? "." : folder,
                       globs.empty() ? "the folder has no XML file; choose others with -g GLOB"
                                     : "-g leaves no file in the folder"));
  }
  // A file of that name is not standard input.
  std::ranges::replace(files, "-", "./-");
  std::ranges::move(files, std::back_inserter(arguments.files));
  arguments.file_types.resize(arguments.files.size(), file_type::regular);
}

}  // namespace

void choose_files(Arguments& arguments) {
  const std::vector<const Option*> options = all_options();
  const bool takes_folders =
      (*std::ranges::find(options, "--recursive", &Option::name))->applies_to(arguments.command->bit);
  const bool is_recursive = arguments.has("--recursive");
  std::vector<std::string> globs;
  for (const GivenOption& given : arguments.all("--glob")) globs.push_back(given.filled());
  if (!is_recursive && !globs.empty()) throw Error("-g chooses among the files of a folder; add -r");
  // A count stays one total, and a table and --wrap have no place for names that were not asked for.
  PrintOptions& print = arguments.print;
  if (is_recursive && arguments.command->bit == kSelect && !print.count && !print.wrap)
    print.with_filename = true;

  std::vector<std::string> named = std::exchange(arguments.files, {});
  if (is_recursive && arguments.operands.empty()) {
    add_folder(arguments, "", globs);
    return;
  }
  for (std::string& path : named) {
    std::error_code unknown;
    const file_type type = path == "-" ? file_type::fifo : std::filesystem::status(path, unknown).type();
    if (is_recursive && type == file_type::directory) {
      add_folder(arguments, path, globs);
    } else {
      arguments.files.push_back(std::move(path));
      // The advice to add -r is only for the commands that take it.
      arguments.file_types.push_back(type == file_type::directory && !takes_folders ? file_type::none : type);
    }
  }
}

}  // namespace xsift::cli
