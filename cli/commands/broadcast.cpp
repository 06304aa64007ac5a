#include "cli/commands/broadcast.hpp"

#include <fmt/core.h>

#include <vector>

#include "cli/commands/files.hpp"
#include "cli/commands/select.hpp"
#include "cli/options/query_error.hpp"
#include "cli/terminal/console.hpp"
#include "xsift/broadcast.hpp"

namespace xsift::cli {
namespace {

Broadcaster broadcaster_for(const Arguments& arguments) {
  const auto& [channel, server] = arguments.broadcast;
  Options options = arguments.options;
  options.notice = report;
  try {
    return channel ? Broadcaster(*channel, server, options) : Broadcaster(write_output, server, options);
  } catch (const QueryError& error) {
    std::vector<QueryText> paths;
    paths.reserve(server.split.size());
    for (const std::string& path : server.split) paths.push_back({.text = path, .role = "--split"});
    throw Error(describe_query_error(error, paths));
  }
}

Input tuned_input(const Query& query, const Arguments& arguments) {
  if (arguments.broadcast.channel) return tune(query, *arguments.broadcast.channel);
  const std::string& path = arguments.files.front();
  if (!arguments.print.quiet) refuse_output_file(path);
  return tune(query, open_file(path));
}

}  // namespace

int broadcast_file(const Arguments& arguments) {
  Broadcaster broadcaster = broadcaster_for(arguments);
  const std::string& path = arguments.files.front();
  const bool sent = reporting_faults(path, [&] {
    if (!arguments.broadcast.channel) refuse_output_file(path);
    if (path == "-") {
      broadcaster.send(open_file(path));
    } else {
      broadcaster.send(std::filesystem::path(path));
    }
  });
  return sent ? kSuccess : kFailure;
}

int tune_in(const Query& query, const Arguments& arguments) {
  const std::optional<Channel>& channel = arguments.broadcast.channel;
  const std::string source = channel ? "channel " + channel->name : name_of_file(arguments.files.front());
  return print_results(query, arguments, std::nullopt, [&](Printer& printer, ProgressBar* bar) {
    if (printer.done()) return true;
    if (bar != nullptr) bar->start_file(source);
    // A fault's line would be one of the document less its dropped fragments, which nobody can look up.
    try {
      printer.print(tuned_input(query, arguments));
      return true;
    } catch (const InputError& error) {
      report(fmt::format("{}: {}", source, error.what()));
    } catch (const LimitError& error) {
      report(fmt::format("{}: {}", source, error.what()));
    }
    return false;
  });
}

}  // namespace xsift::cli
