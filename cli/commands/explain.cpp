// xsift explain: the evaluator of a query, without running it.

#include <fmt/core.h>

#include "cli/commands/commands.hpp"
#include "cli/options/query_error.hpp"
#include "cli/terminal/console.hpp"

namespace xsift::cli {
namespace {

int run_explain(const Arguments& arguments) {
  if (!arguments.operands.empty()) {
    throw Error(fmt::format("explain reads no input, but was given '{}'; for several queries use -e",
                            arguments.operands.front()));
  }
  const Query query = compile_queries(arguments.queries, arguments.options);
  write_output(arguments.has("--dot") ? query.dot() : query.explain());
  return kSuccess;
}

}  // namespace

const Command kExplainCommand{
    .bit = kExplain,
    .name = "explain",
    .summary = "List the transducers, and say what the query must hold in memory",
    .usage = "  xsift explain [--dot] [--backend NAME] QUERY | -e QUERY... | -f QUERIES\n",
    .examples =
        "  xsift explain '//book[price < 30]/title'\n"
        "  xsift explain --dot 'root.a[b].c' | dot -Tsvg > network.svg\n",
    .notes = "Exit status: 0, or 2 on any error.\n",
    .hint = "xsift explain --dot QUERY",
    .takes_query = true,
    .refusal = {.owners = kSelect, .words = "explain prints no results, so {} does not apply"},
    .run = run_explain};

}  // namespace xsift::cli
