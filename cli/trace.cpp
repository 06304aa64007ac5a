#include "cli/trace.hpp"

#include <ostream>

#include "cli/console.hpp"
#include "cli/files.hpp"
#include "cli/select.hpp"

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
