#include "cli/commands/trace.hpp"

#include <ostream>

#include "cli/commands/files.hpp"
#include "cli/commands/select.hpp"
#include "cli/terminal/console.hpp"

namespace xsift::cli {

int trace_file(const Query& query, const Arguments& arguments) {
  const std::string& path = arguments.files.front();
  OutputStream out;
  const bool read = reporting_faults(path, [&] {
    refuse_output_file(path);
    if (arguments.html) {
      query.trace_html(open_file(path), out);
    } else {
      query.trace(open_file(path), out);
    }
  });
  return read ? kSuccess : kFailure;
}

}  // namespace xsift::cli
