// xsift table: XML as rows and columns.

#include <algorithm>
#include <utility>

#include "cli/commands/commands.hpp"
#include "cli/commands/files.hpp"
#include "cli/options/query_error.hpp"
#include "cli/terminal/console.hpp"

namespace xsift::cli {
namespace {

int run_table(const Arguments& arguments) {
  std::vector<QueryText> queries{{.text = arguments.queries.front().text, .role = "query"}};
  std::vector<Column> columns;
  for (const GivenOption& given : arguments.all("-C")) {
    const auto [name, expression] = given.binding("NAME=EXPR");
    // In `tag[@k="name"]` the first '=' is the expression's own.
    if (name.empty() || std::ranges::count(name, '[') > std::ranges::count(name, ']'))
      given.refuse("NAME=EXPR");
    columns.push_back({name, expression});
    queries.push_back({.text = expression, .role = "column " + name});
  }
  FileWalk walk(arguments);
  TableOptions table{.verbatim = arguments.has("--verbatim"), .progress = walk.progress()};
  if (const auto format = arguments.last("--format"))
    table.format = format->choice({TableFormat::csv, TableFormat::tsv, TableFormat::jsonl});
  if (const auto join = arguments.last("--join")) table.join = join->text;

  TablePrinter printer = with_caret(queries, [&] {
    return TablePrinter(queries.front().text, columns, arguments.options, write_output, table);
  });
  printer.read_ahead(regular_files(arguments.files));
  const bool good =
      walk.run([&](Input input) { printer.print(std::move(input)); },
               [&](const std::string& path) { printer.print_file(path); }, [&] { printer.finish(); });
  return status_of(good, printer.found());
}

}  // namespace

const Command kTableCommand{
    .bit = kTable,
    .name = "table",
    .summary = "Write a header, and a row for each node that the query ROWS selects",
    .usage = "  xsift table ROWS [-C NAME=EXPR]... [--format csv|tsv|jsonl] [FILE...]\n",
    .examples =
        "  xsift table //book shop.xml\n"
        "  xsift table //way -C id=@id -C n='count(nd)' --format tsv map.osm\n",
    .notes = "Exit status: 0 if there was a row, 1 if not, 2 on any error.\n",
    .hint = "xsift table ROWS -C NAME=EXPR FILE",
    .takes_query = true,
    .refusal = {.only = "--json", .words = "{} does not apply to table; use --format jsonl"},
    .run = run_table};

}  // namespace xsift::cli
