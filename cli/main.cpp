// The xsift command: arguments in, results out, through the public headers only.

#include <csignal>
#include <exception>
#include <new>
#include <span>
#include <string>
#include <vector>

#include "cli/commands/broadcast.hpp"
#include "cli/commands/records.hpp"
#include "cli/commands/select.hpp"
#include "cli/commands/subscribe.hpp"
#include "cli/commands/trace.hpp"
#include "cli/options/arguments.hpp"
#include "cli/options/query_error.hpp"
#include "cli/terminal/console.hpp"
#include "cli/terminal/interrupt.hpp"
#include "xsift/xsift.hpp"

namespace xsift::cli {
namespace {

Query compile_queries(const Arguments& arguments) {
  std::vector<std::string> texts;
  texts.reserve(arguments.queries.size());
  for (const QueryText& query : arguments.queries) texts.push_back(query.text);
  Options options = arguments.options;
  options.notice = report;
  try {
    return Query::compile(texts, options);
  } catch (const QueryError& error) {
    throw Error(describe_query_error(error, arguments.queries));
  }
}

int run_command(const Arguments& arguments) {
  switch (arguments.action) {
    case Action::select: return select_from_files(compile_queries(arguments), arguments);
    case Action::explain: {
      const Query query = compile_queries(arguments);
      write_output(arguments.dot ? query.dot() : query.explain());
      break;
    }
    case Action::trace: return trace_file(compile_queries(arguments), arguments);
    case Action::paths: return print_paths(arguments);
    case Action::table: return print_table(arguments);
    case Action::subscribe: return run_subscriptions(arguments);
    case Action::publish: return publish_files(arguments);
    case Action::broadcast: return broadcast_file(arguments);
    case Action::tune: return tune_in(compile_queries(arguments), arguments);
    case Action::show_message: write_output(arguments.message); break;
  }
  return kSuccess;
}

// `publish` and `broadcast` hold back no results, and a worker on NATS sees to its own signals.
void prepare_for_interrupts(const Arguments& arguments) {
  using namespace std::chrono_literals;
  if (arguments.action == Action::broadcast || !arguments.messaging.url.empty()) return;
  // The wait for a broadcast hears no signal, but all is written before it.
  catch_interrupts(arguments.broadcast.channel ? 300ms : 3s);
}

int run_and_report(std::span<const char* const> words) {
  try {
    const Arguments arguments = parse_arguments(words);
    prepare_for_interrupts(arguments);
    return run_command(arguments);
  } catch (const ClosedPipe&) {
    return kSuccess;
  } catch (const Interrupted&) {
    // main() says so.
  } catch (const std::bad_alloc&) {
    report("out of memory; xsift explain QUERY says what the query holds, and --max-buffer limits it");
  } catch (const std::exception& error) {
    report(error.what());
  }
  return kFailure;
}

}  // namespace
}  // namespace xsift::cli

int main(int argc, char** argv) {
  xsift::cli::reserve_standard_descriptors();
  // Dying of the signal would fail a script that has `set -o pipefail` and `xsift ... | head`.
  static_cast<void>(std::signal(SIGPIPE, SIG_IGN));
  // Past the limit on a file's size, the write then fails with a cause to tell.
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
  const std::span<const char* const> words(argv, static_cast<std::size_t>(argc));
  const int status = xsift::cli::run_and_report(words.subspan(words.empty() ? 0 : 1));
  xsift::cli::die_if_interrupted();
  return status;
}
