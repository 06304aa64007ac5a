#include "cli/console.hpp"

#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

#include "xsift/xsift.hpp"

namespace xsift::cli {
namespace {

// Returns 0, or the errno of the failure.
int write_all(int descriptor, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t size = ::write(descriptor, bytes.data(), bytes.size());
    if (size >= 0) {
      bytes.remove_prefix(static_cast<std::size_t>(size));
    } else if (errno == EAGAIN) {
      pollfd request{.fd = descriptor, .events = POLLOUT};
      ::poll(&request, 1, -1);
    } else if (errno != EINTR) {
      return errno;
    }
  }
  return 0;
}

}  // namespace

void write_output(std::string_view bytes) {
  const int failure = write_all(STDOUT_FILENO, bytes);
  if (failure == EPIPE) throw ClosedPipe();
  if (failure != 0)
    throw Error("cannot write to standard output: " + std::generic_category().message(failure));
}

void report(std::string_view message) { write_all(STDERR_FILENO, "xsift: " + std::string(message) + "\n"); }

bool is_output_file(const std::string& path) {
  struct stat output {};
  struct stat input {};
  if (::fstat(STDOUT_FILENO, &output) != 0 || !S_ISREG(output.st_mode)) return false;
  if ((path == "-" ? ::fstat(STDIN_FILENO, &input) : ::stat(path.c_str(), &input)) != 0) return false;
  return input.st_dev == output.st_dev && input.st_ino == output.st_ino;
}

}  // namespace xsift::cli
