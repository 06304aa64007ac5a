#include "cli/terminal/console.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <system_error>
#include <utility>

#include "xsift/xsift.hpp"

namespace xsift::cli {
namespace {

bool status_shown = false;
// The results on the terminal end in mid-line, where a status would draw over them.
bool line_unfinished = false;

bool is_dumb_terminal() {
  const char* const terminal = std::getenv("TERM");
  return terminal != nullptr && std::string_view(terminal) == "dumb";
}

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

void reserve_standard_descriptors() {
  // Each open() takes the lowest free descriptor. It is for the wrong direction, so every use still fails.
  for (const int descriptor : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (::fcntl(descriptor, F_GETFD) < 0)
      ::open("/dev/null", descriptor == STDIN_FILENO ? O_WRONLY : O_RDONLY);
  }
}

bool writes_to_terminal() {
  static const bool kToTerminal = ::isatty(STDOUT_FILENO) != 0;
  return kToTerminal;
}

bool terminal_wants_color() {
  const char* const refusal = std::getenv("NO_COLOR");
  return !is_dumb_terminal() && (refusal == nullptr || *refusal == '\0');
}

void write_output(std::string_view bytes) {
  if (!writes_to_terminal() || bytes.empty()) {
    write_verbatim(bytes);
    return;
  }
  // The two bytes of a control character may come in two calls, so the first waits for the second.
  static bool holds_lead = false;
  std::string text = (holds_lead ? "\xc2" : "") + std::string(bytes);
  holds_lead = text.ends_with('\xc2');
  if (holds_lead) text.pop_back();
  write_verbatim(escape_controls(text));
}

void write_verbatim(std::string_view bytes) {
  if (writes_to_terminal() && !bytes.empty()) {
    clear_status();
    line_unfinished = bytes.back() != '\n';
  }
  const int failure = write_all(STDOUT_FILENO, bytes);
  if (failure == EPIPE) throw ClosedPipe();
  if (failure != 0)
    throw Error("cannot write to standard output: " + std::generic_category().message(failure));
}

void report(std::string_view message) {
  clear_status();
  const std::string line = "xsift: " + std::string(message) + "\n";
  write_all(STDERR_FILENO, ::isatty(STDERR_FILENO) != 0 ? escape_controls(line) : line);
}

bool can_show_status() { return ::isatty(STDERR_FILENO) != 0 && !is_dumb_terminal(); }

std::size_t status_width() {
  winsize window{};
  const bool known = ::ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col != 0;
  // Some terminals wrap once the last column is written.
  return (known ? window.ws_col : 80U) - 1U;
}

void show_status(std::string_view line) {
  // A job in the background would draw over the prompt.
  const pid_t foreground = ::tcgetpgrp(STDERR_FILENO);
  if (line_unfinished || (foreground > 0 && foreground != ::getpgrp())) return;
  write_all(STDERR_FILENO, "\r" + std::string(line) + "\x1b[K\r");
  status_shown = true;
}

void clear_status() {
  if (std::exchange(status_shown, false)) write_all(STDERR_FILENO, "\r\x1b[K");
}

}  // namespace xsift::cli
