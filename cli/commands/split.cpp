// xsift split: one document as many smaller ones.

#include <chrono>
#include <utility>

#include "cli/commands/commands.hpp"
#include "cli/commands/files.hpp"
#include "cli/options/query_error.hpp"
#include "cli/terminal/console.hpp"

namespace xsift::cli {
namespace {

int run_split(const Arguments& arguments) {
  const auto start = std::chrono::steady_clock::now();
  const auto pattern = arguments.last("--output");
  if (!pattern) throw Error("split needs names for its parts, such as -o 'part-{n}.xml'");
  if (arguments.files.size() > 1) throw Error("split reads one file");
  FileWalk walk(arguments);
  SplitOptions parts{.force = arguments.has("--force"), .progress = walk.progress()};
  if (const auto records = arguments.last("--records")) parts.records = records->count();
  if (const auto size = arguments.last("--size")) parts.size = size->size();
  if (const auto name = arguments.last("--name")) parts.name = name->filled();
  const std::string& records = arguments.queries.front().text;
  Statistics statistics;
  const auto read = [&](Input input) {
    statistics = with_caret(
        {{.text = records, .role = "query"}, {.text = parts.name, .role = "--name"}},
        [&] { return split(records, std::move(input), pattern->filled(), parts, arguments.options); });
  };
  const bool good = walk.run(
      {.read = read, .read_file = [&](const std::string& path) { read(open(path)); }, .finish = [](bool) {}});
  if (good && statistics.results == 0) report("there is no record, so no part was written");
  if (arguments.has("--stats")) report_statistics(statistics, start);
  return status_of(good, statistics.results > 0);
}

}  // namespace

const Command kSplitCommand{
    .bit = kSplit,
    .name = "split",
    .summary = "Write the records that the query RECORDS selects as several well-formed documents",
    .usage = "  xsift split RECORDS (--records N | --size SIZE) -o PATTERN [--name EXPR] [--force] [FILE]\n",
    .examples =
        "  xsift split //item --size 2M -o 'export-{n}.xml' export.xml\n"
        "  xsift split //page --records 1 --name title -o 'pages/{name}.xml' wiki.xml.bz2\n",
    .notes = "Exit status: 0 if there was a record, 1 if not, 2 on any error.\n",
    .hint = "xsift split RECORDS --records 1000 -o 'part-{n}.xml' FILE",
    .takes_query = true,
    .run = run_split};

}  // namespace xsift::cli
