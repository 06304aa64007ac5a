#include "cli/commands/select.hpp"

#include <fmt/core.h>

#include <chrono>
#include <filesystem>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "cli/commands/files.hpp"
#include "cli/terminal/console.hpp"
#include "cli/terminal/interrupt.hpp"
#include "cli/terminal/progress.hpp"

namespace xsift::cli {
namespace {

// Returns false after reporting a fault of the file.
bool print_file(Printer& printer, const std::string& path, const PrintOptions& options) {
  return reporting_faults(path, [&] {
    if (!options.quiet) refuse_output_file(path);
    if (is_stream(path)) {
      printer.print(open_file(path));
    } else {
      printer.print_file(path);
    }
  });
}

void report_statistics(const Statistics& statistics, double seconds) {
  const double speed = seconds > 0 ? static_cast<double>(statistics.bytes) / 1e6 / seconds : 0;
  report(fmt::format(
      "{} bytes, {:.3f} s, {:.1f} MB/s, {} results, {} peak buffered bytes, backend {}, SIMD target {}",
      statistics.bytes, seconds, speed, statistics.results, statistics.peak_buffered, statistics.backend,
      statistics.simd_target));
}

}  // namespace

int print_results(const Query& query, const Arguments& arguments, std::optional<std::uint64_t> total,
                  const Feeder& feed) {
  const auto start = std::chrono::steady_clock::now();
  PrintOptions options = arguments.print;
  std::optional<ProgressBar> bar;
  if (arguments.progress && can_show_status()) bar.emplace(total);
  options.progress = [&bar](const Progress& progress) {
    throw_if_interrupted();
    if (bar) bar->update(progress);
  };
  Printer printer(query, write_output, options);
  bool failed = false;
  try {
    failed = !feed(printer, bar ? &*bar : nullptr);
    // The printer cannot know of a file that was refused.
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

int select_from_files(const Query& query, const Arguments& arguments) {
  const bool has_bar = arguments.progress && can_show_status();
  const auto total = has_bar ? total_size(arguments.files) : std::nullopt;
  return print_results(query, arguments, total, [&](Printer& printer, ProgressBar* bar) {
    std::vector<std::filesystem::path> named(arguments.files.begin(), arguments.files.end());
    std::erase_if(named, [](const std::filesystem::path& path) { return is_stream(path); });
    printer.read_ahead(std::move(named));
    bool good = true;
    try {
      for (const std::string& path : arguments.files) {
        if (printer.done()) break;
        if (bar != nullptr) bar->start_file(name_of_file(path));
        good = print_file(printer, path, arguments.print) && good;
      }
    } catch (const ClosedPipe&) {
      // An earlier fault still decides the status.
      if (good) throw;
    }
    return good;
  });
}

}  // namespace xsift::cli
