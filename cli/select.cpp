#include "cli/select.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <chrono>
#include <string>

#include "cli/console.hpp"

namespace xsift::cli {
namespace {

template <typename PlacedError>
void report_in_file(const std::string& name, const PlacedError& error) {
  report(error.line() == 0 ? fmt::format("{}: {}", name, error.what())
                           : fmt::format("{}:{}:{}: {}", name, error.line(), error.column(), error.what()));
}

// Returns false after reporting a fault of the file.
bool print_file(Printer& printer, const std::string& path, const PrintOptions& options) {
  const std::string name = path == "-" ? "(standard input)" : path;
  try {
    // As in `xsift //a *.xml > all.xml`, which would read its own results until the disk is full.
    if (!options.quiet && is_output_file(path))
      throw InputError("the input is also the output; write to another file");
    printer.print(path == "-" ? Input::from_descriptor(STDIN_FILENO, name) : open(path));
    return true;
  } catch (const InputError& error) {
    report_in_file(name, error);
  } catch (const LimitError& error) {
    report_in_file(name, error);
  }
  return false;
}

void report_statistics(const Statistics& statistics, double seconds) {
  const double speed = seconds > 0 ? static_cast<double>(statistics.bytes) / 1e6 / seconds : 0;
  report(fmt::format(
      "{} bytes, {:.3f} s, {:.1f} MB/s, {} results, {} peak buffered bytes, backend {}, SIMD target {}",
      statistics.bytes, seconds, speed, statistics.results, statistics.peak_buffered, statistics.backend,
      statistics.simd_target));
}

}  // namespace

int select_from_files(const Query& query, const Arguments& arguments) {
  const auto start = std::chrono::steady_clock::now();
  Printer printer(query, write_output, arguments.print);
  bool failed = false;
  try {
    for (const std::string& path : arguments.files) {
      if (printer.done()) break;
      if (!print_file(printer, path, arguments.print)) failed = true;
    }
    // The printer cannot know of a file that did not open.
    if (!failed) printer.finish();
  } catch (const ClosedPipe&) {
    // Nobody wants more. The status is that of what was read.
  }
  if (arguments.stats) {
    report_statistics(printer.statistics(),
                      std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  }
  if (failed) return kFailure;
  return printer.found() ? kSuccess : kNothingFound;
}

}  // namespace xsift::cli
