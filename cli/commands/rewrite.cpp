#include "cli/commands/rewrite.hpp"

#include <algorithm>
#include <chrono>
#include <optional>
#include <utility>

#include "cli/commands/files.hpp"
#include "cli/terminal/console.hpp"
#include "cli/terminal/interrupt.hpp"

namespace xsift::cli {

int rewrite_files(const Arguments& arguments, const std::function<Rewriter(Rewriter::Watch)>& make) {
  const auto start = std::chrono::steady_clock::now();
  const bool in_place = arguments.has("--in-place");
  const auto path = arguments.last("--output");
  if (in_place && path) throw Error("-i and -o do not go together");
  if (in_place && std::ranges::count(arguments.files, "-") > 0)
    throw Error("-i needs files, and cannot replace standard input");
  catch_interrupts(in_place || path ? kPatienceWithFiles : kPatience);
  FileWalk walk(arguments);
  Rewriter rewriter = make(walk.progress());
  std::optional<OutputFile> file;
  if (path) {
    refuse_partial_file(path->filled(), arguments.files);
    file.emplace(path->filled(), arguments.options.threads);
  }
  const Printer::Writer writer = file ? file->writer() : write_output;
  const bool good = walk.run({.read =
                                  [&](Input input) {
                                    if (in_place) throw InputError("only a regular file can be replaced");
                                    rewriter.write(std::move(input), writer);
                                  },
                              .read_file =
                                  [&](const std::string& name) {
                                    in_place ? static_cast<void>(rewriter.replace(name))
                                             : rewriter.write(open(name), writer);
                                  },
                              .finish =
                                  [&](bool is_complete) {
                                    if (file) is_complete ? file->commit() : file->close();
                                    if (is_complete) rewriter.finish();
                                  }});
  if (arguments.has("--stats")) report_statistics(rewriter.statistics(), start);
  return good ? kSuccess : kFailure;
}

}  // namespace xsift::cli
