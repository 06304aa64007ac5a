#include "cli/files.hpp"

#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/console.hpp"

namespace xsift::cli {
namespace {

template <typename PlacedError>
void report_in_file(const std::string& name, const PlacedError& error) {
  report(error.line() == 0 ? fmt::format("{}: {}", name, error.what())
                           : fmt::format("{}:{}:{}: {}", name, error.line(), error.column(), error.what()));
}

}  // namespace

std::string name_of_file(const std::string& path) { return path == "-" ? "(standard input)" : path; }

Input open_file(const std::string& path) {
  return path == "-" ? Input::from_descriptor(STDIN_FILENO, name_of_file(path)) : open(path);
}

std::optional<std::uint64_t> total_size(const std::vector<std::string>& paths) {
  std::uint64_t total = 0;
  for (const std::string& path : paths) {
    struct stat status {};
    if ((path == "-" ? ::fstat(STDIN_FILENO, &status) : ::stat(path.c_str(), &status)) != 0) continue;
    if (!S_ISREG(status.st_mode)) return std::nullopt;
    total += static_cast<std::uint64_t>(status.st_size);
  }
  return total;
}

void refuse_output_file(const std::string& path) {
  if (is_output_file(path)) throw InputError("the input is also the output; write to another file");
}

bool reporting_faults(const std::string& path, const std::function<void()>& read) {
  try {
    read();
    return true;
  } catch (const InputError& error) {
    report_in_file(name_of_file(path), error);
  } catch (const LimitError& error) {
    report_in_file(name_of_file(path), error);
  }
  return false;
}

}  // namespace xsift::cli
