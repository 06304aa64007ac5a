// xsift table: XML as rows and columns.

#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <utility>

#include "cli/commands/commands.hpp"
#include "cli/commands/files.hpp"
#include "cli/options/query_error.hpp"
#include "cli/options/table_arguments.hpp"
#include "cli/terminal/console.hpp"
#include "cli/terminal/interrupt.hpp"

namespace xsift::cli {
namespace {

int run_table(const Arguments& arguments) {
  const auto start = std::chrono::steady_clock::now();
  TableArguments table(arguments, arguments.queries.front().text);
  if (!table.output && table.options.format == TableFormat::parquet && ::isatty(STDOUT_FILENO) != 0)
    throw Error("Parquet is not for a terminal; write it with -o FILE.parquet");
  catch_interrupts(table.output ? kPatienceWithFiles : kPatience);
  if (table.output) refuse_partial_file(*table.output, arguments.files);
  const auto unnamed = std::ranges::find_if(table.columns, [](const Column& column) {
    return column.name.starts_with('@') && column.name == column.expression &&
           column.name.find_first_of("[/*|") == std::string::npos;
  });
  if (unnamed != table.columns.end() && table.options.format <= TableFormat::tsv && table.options.header &&
      !table.options.verbatim && std::ranges::count(arguments.texts("-C"), unnamed->name) > 0)
    report("a header that starts with @ looks like a formula; name the column, as in -C " +
           unnamed->name.substr(1) + "=" + unnamed->name);
  FileWalk walk(arguments);
  table.options.progress = walk.progress();
  TablePrinter printer = with_caret(table.queries, [&] {
    const std::string& rows = table.queries.front().text;
    return table.output
               ? TablePrinter::to_file(rows, table.columns, arguments.options, *table.output, table.options)
               : TablePrinter(rows, table.columns, arguments.options, write_output, table.options);
  });
  printer.read_ahead(regular_files(arguments));
  const bool good = walk.run({.read = [&](Input input) { printer.print(std::move(input)); },
                              .read_file = [&](const std::string& path) { printer.print_file(path); },
                              .finish =
                                  [&](bool is_complete) {
                                    if (!is_complete) printer.abandon();
                                    printer.finish();
                                  },
                              .done = [&] { return printer.done(); }});
  if (arguments.has("--stats")) report_statistics(printer.statistics(), start);
  return status_of(good, printer.found());
}

}  // namespace

const Command kTableCommand{
    .bit = kTable,
    .name = "table",
    .summary = "Write a header, and a row for each node that the query ROWS selects",
    .usage =
        "  xsift table ROWS [-C [NAME=]EXPR]... [--pivot PATH KEY VALUE]... [--linked] [-o FILE] [FILE...]\n",
    .examples =
        "  xsift table //book shop.xml\n"
        "  xsift table //way -C id=@id -C n='count(nd)' --format tsv map.osm\n"
        "  xsift table //page -o pages.parquet enwiki.xml.bz2\n"
        "  xsift table //node -C id=@id --pivot tag @k @v map.osm\n"
        "  xsift table '/osm/*' --linked -o map.db map.osm\n",
    .notes = "Exit status: 0 if there was a row, 1 if not, 2 on any error.\n",
    .hint = "xsift table ROWS -C NAME=EXPR FILE",
    .takes_query = true,
    .handles_signals = true,
    .refusal = {.only = "--json", .words = "{} does not apply to table; use --format jsonl"},
    .run = run_table};

}  // namespace xsift::cli
