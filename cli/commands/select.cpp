// The command's main job: a query over files. It reports a bad file and goes on.

#include <chrono>
#include <utility>

#include "cli/commands/commands.hpp"
#include "cli/commands/files.hpp"
#include "cli/commands/result_file.hpp"
#include "cli/options/query_error.hpp"
#include "cli/terminal/console.hpp"
#include "cli/terminal/interrupt.hpp"

namespace xsift::cli {
namespace {

// Returns false after reporting a fault of the file.
bool print_file(Printer& printer, const Arguments& arguments, std::size_t index) {
  const std::string& path = arguments.files[index];
  return reporting_faults(path, [&] {
    if (!arguments.print.quiet) refuse_output_file(path);
    if (is_stream(arguments, index)) {
      printer.print(open_file(path));
    } else {
      printer.print_file(path);
    }
  });
}

int run_select(const Arguments& arguments) {
  catch_interrupts(arguments.has("--output") ? kPatienceWithFiles : kPatience);
  const Query query = compile_queries(arguments.queries, arguments.options);
  const bool has_bar = !arguments.has("--no-progress") && can_show_status();
  const auto total = has_bar ? total_size(arguments.files) : std::nullopt;
  return print_results(query, arguments, total, [&](Printer& printer, ProgressBar* bar) {
    printer.read_ahead(regular_files(arguments));
    bool good = true;
    try {
      for (std::size_t index = 0; index < arguments.files.size() && !printer.done(); ++index) {
        if (bar != nullptr) bar->start_file(name_of_file(arguments.files[index]));
        good = print_file(printer, arguments, index) && good;
      }
    } catch (const ClosedPipe&) {
      // An earlier fault still decides the status.
      if (good) throw;
    }
    return good;
  });
}

}  // namespace

int print_results(const Query& query, const Arguments& arguments, std::optional<std::uint64_t> total,
                  const Feeder& feed) {
  const auto start = std::chrono::steady_clock::now();
  PrintOptions options = arguments.print;
  options.escape = !arguments.has("--output") && writes_to_terminal();
  options.color = options.escape && terminal_wants_color();
  if (const auto when = arguments.last("--color")) options.color = when->choice({options.color, true, false});
  std::optional<ProgressBar> bar;
  if (!arguments.has("--no-progress") && can_show_status()) bar.emplace(total);
  options.progress = [&bar](const Progress& progress) {
    throw_if_interrupted();
    if (bar) bar->update(progress);
  };
  std::optional<ResultFile> file;
  Printer::Writer writer = write_verbatim;
  if (const auto given = arguments.last("--output")) {
    if (options.quiet) throw Error("-q prints nothing, so -o would only empty its file; leave one out");
    refuse_partial_file(given->filled(), arguments.files);
    file.emplace(given->filled(), arguments.options.threads, arguments.has("--nats"));
    writer = [&file](std::string_view bytes) { file->write(bytes); };
  }
  Printer printer(query, std::move(writer), options);
  bool failed = false;
  try {
    failed = !feed(printer, bar ? &*bar : nullptr);
    // A total must not be printed after a fault, and the printer cannot know of a file that was refused.
    if (!failed) printer.finish();
  } catch (const ClosedPipe&) {
    // Nobody wants more. The status is that of what was read.
  }
  if (file) file->finish(!failed);
  if (arguments.has("--stats")) report_statistics(printer.statistics(), start);
  return status_of(!failed, printer.found());
}

const Command kSelectCommand{
    .bit = kSelect,
    .summary =
        "xsift is grep for XML of any size. QUERY is XPath, or a regular path expression\n"
        "that starts with \"root.\". No FILE, or -, is standard input. -- ends the options",
    .usage =
        "  xsift [OPTIONS] QUERY [FILE...]\n"
        "  xsift [OPTIONS] -e QUERY [-e QUERY]... [FILE...]\n"
        "  xsift [OPTIONS] -f QUERIES [FILE...]\n",
    .examples = R"(  xsift '//book[price < 30]/title' shop.xml      elements, as XML
  xsift -t '//page[ns=0]/title' dump.xml         their text
  xsift -c '//way[tag/@k="highway"]' map.osm     how many there are
  xsift -m 3 '/*/*' big.xml                      the first three records
  xsift -rn '//dependency[version<2]' src/       in a folder, with FILE:LINE:
  xsift --var id=b7 '//book[@id=$id]' shop.xml   text from a script, safely
  tail -n +1 -f log.xml | xsift '//event[@level="error"]'
  xsift paths --tree big.xml                     what is in this file?
  xsift 'for $b in //book group by $y := $b/year return $y || " " || count($b)'
  xsift table //way -C id=@id -C n='count(nd)' map.osm
  xsift explain 'root.a[b].c'                    what runs, and what it holds
)",
    .notes =
        "Exit status: 0 if there was a result other than false, 1 if not, 2 on any error.\n"
        "Each subcommand has a help of its own: xsift SUBCOMMAND --help\n",
    .takes_query = true,
    .handles_signals = true,
    .run = run_select};

}  // namespace xsift::cli
