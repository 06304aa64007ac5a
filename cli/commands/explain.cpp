// xsift explain: the evaluator of a query, without running it.

#include <fmt/core.h>

#include <algorithm>

#include "cli/commands/commands.hpp"
#include "cli/options/query_error.hpp"
#include "cli/options/table_arguments.hpp"
#include "cli/terminal/console.hpp"

namespace xsift::cli {
namespace {

void write_explanation(const Query& query, const Arguments& arguments) {
  write_output(arguments.has("--dot") ? query.dot() : query.explain());
}

// `explain` may stand before the word `table` or in its place. The files and the output are left alone.
std::optional<std::string> rows_of_table(const Arguments& arguments) {
  if (arguments.queries.front().text == "table" && !arguments.operands.empty())
    return arguments.operands.front();
  const bool has_table_option = std::ranges::any_of(arguments.given, [](const GivenOption& given) {
    return given.option->applies_to(kTable) && !given.option->applies_to(kTrace);
  });
  return has_table_option ? std::optional(arguments.queries.front().text) : std::nullopt;
}

int run_explain(const Arguments& arguments) {
  if (const std::optional<std::string> rows = rows_of_table(arguments)) {
    if (arguments.queries.size() > 1) throw Error("a table has one query for its rows");
    const TableArguments table(arguments, *rows);
    const TablePrinter printer = with_caret(table.queries, [&] {
      return TablePrinter(*rows, table.columns, arguments.options, write_output,
                          {.pivots = table.options.pivots});
    });
    write_explanation(printer.query(), arguments);
    return kSuccess;
  }
  if (!arguments.operands.empty()) {
    throw Error(fmt::format("explain reads no input, but was given '{}'; for several queries use -e",
                            arguments.operands.front()));
  }
  write_explanation(compile_queries(arguments.queries, arguments.options), arguments);
  return kSuccess;
}

}  // namespace

const Command kExplainCommand{
    .bit = kExplain,
    .name = "explain",
    .summary = "List the transducers, and say what the query must hold in memory",
    .usage =
        "  xsift explain [--dot] [--backend NAME] QUERY | -e QUERY... | -f QUERIES\n"
        "  xsift explain [--dot] table ROWS [-C [NAME=]EXPR]... [--pivot PATH KEY VALUE]...\n",
    .examples =
        "  xsift explain '//book[price < 30]/title'\n"
        "  xsift explain --dot 'root.a[b].c' | dot -Tsvg > network.svg\n",
    .notes = "Exit status: 0, or 2 on any error.\n",
    .hint = "xsift explain --dot QUERY",
    .takes_query = true,
    .refusal = {.owners = kSelect, .words = "explain prints no results, so {} does not apply"},
    .run = run_explain};

}  // namespace xsift::cli
