#include "cli/commands/records.hpp"

#include <functional>
#include <new>
#include <optional>
#include <string>

#include "cli/commands/files.hpp"
#include "cli/commands/select.hpp"
#include "cli/options/query_error.hpp"
#include "cli/terminal/console.hpp"
#include "cli/terminal/interrupt.hpp"
#include "cli/terminal/progress.hpp"

namespace xsift::cli {
namespace {

// The FILE arguments, read in turn under one progress bar.
class FileWalk {
 public:
  explicit FileWalk(const Arguments& arguments) : files_(arguments.files) {
    if (arguments.progress && can_show_status()) bar_.emplace(total_size(files_));
  }

  // A closed pipe ends both quietly.
  void run(const std::function<void(Input)>& read, const std::function<void()>& finish) {
    try {
      read_all(read, finish);
      finish();
    } catch (const ClosedPipe&) {
      // The status is that of what was read.
    }
  }

  [[nodiscard]] int status(bool found) const {
    if (failed_) return kFailure;
    return found ? kSuccess : kNothingFound;
  }

 private:
  // What is held back until the end is written also when that comes too soon.
  void read_all(const std::function<void(Input)>& read, const std::function<void()>& finish) {
    try {
      for (const std::string& path : files_) {
        if (bar_) bar_->start_file(name_of_file(path));
        const bool good = reporting_faults(path, [&] {
          refuse_output_file(path);
          Input input = open_file(path);
          if (bar_) input.watch([&bar = *bar_](const Progress& now) { bar.update(now); });
          read(std::move(input));
        });
        failed_ = failed_ || !good;
      }
    } catch (const Interrupted&) {
      finish();
      throw;
    } catch (const std::bad_alloc&) {
      finish();
      throw;
    }
  }

  const std::vector<std::string>& files_;
  std::optional<ProgressBar> bar_;
  bool failed_ = false;
};

Options reporting_options(const Arguments& arguments) {
  Options options = arguments.options;
  options.notice = report;
  return options;
}

TablePrinter table_printer(const Arguments& arguments) {
  try {
    return {arguments.queries.front().text, arguments.columns, reporting_options(arguments), write_output,
            arguments.table};
  } catch (const QueryError& error) {
    std::vector<QueryText> texts{{.text = arguments.queries.front().text, .role = "query"}};
    for (const Column& column : arguments.columns)
      texts.push_back({.text = column.expression, .role = "column " + column.name});
    throw Error(describe_query_error(error, texts));
  }
}

}  // namespace

int print_paths(const Arguments& arguments) {
  FileWalk walk(arguments);
  Summary summary(reporting_options(arguments));
  OutputStream out;
  walk.run([&](Input input) { summary.add(std::move(input)); },
           [&] { summary.write(out, arguments.print.format); });
  return walk.status(summary.size() != 0);
}

int print_table(const Arguments& arguments) {
  FileWalk walk(arguments);
  TablePrinter printer = table_printer(arguments);
  walk.run([&](Input input) { printer.print(std::move(input)); }, [&] { printer.finish(); });
  return walk.status(printer.found());
}

}  // namespace xsift::cli
