// xsift trace: a run, step by step.

#include <fmt/core.h>

#include "cli/commands/commands.hpp"
#include "cli/commands/files.hpp"
#include "cli/options/query_error.hpp"
#include "cli/terminal/console.hpp"

namespace xsift::cli {
namespace {

int run_trace(const Arguments& arguments) {
  if (arguments.files.size() > 1)
    throw Error(fmt::format("trace reads one input, but was also given '{}'", arguments.files[1]));
  const Query query = compile_queries(arguments.queries, arguments.options);
  const std::string& path = arguments.files.front();
  OutputStream out;
  const bool read = reporting_faults(path, [&] {
    refuse_output_file(path);
    if (arguments.has("--html")) {
      query.trace_html(open_file(path), out);
    } else {
      query.trace(open_file(path), out);
    }
  });
  return read ? kSuccess : kFailure;
}

}  // namespace

const Command kTraceCommand{
    .bit = kTrace,
    .name = "trace",
    .summary = "Show the run of the network, tag by tag",
    .usage = "  xsift trace [--html] QUERY [FILE]\n",
    .examples = "  xsift trace --html '//book[price]/title' shop.xml > run.html\n",
    .notes = "Exit status: 0, or 2 on any error.\n",
    .hint = "xsift trace --html QUERY FILE",
    .takes_query = true,
    .refusal = {.owners = kSelect, .words = "trace prints no results, so {} does not apply"},
    .run = run_trace};

}  // namespace xsift::cli
