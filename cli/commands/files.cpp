#include "cli/commands/files.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <memory>
#include <system_error>
#include <utility>

#include "cli/terminal/console.hpp"
#include "cli/terminal/interrupt.hpp"

namespace xsift::cli {
namespace {

// Opening a named pipe does not wait for its writer: await() does, where signals are heard.
class OpenFile {
 public:
  explicit OpenFile(const std::string& path)
      : descriptor_(path == "-" ? ::dup(STDIN_FILENO)
                                : ::open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NOCTTY | O_NONBLOCK)) {
    if (descriptor_ < 0) throw InputError(std::generic_category().message(errno));
  }
  OpenFile(const OpenFile&) = delete;
  OpenFile& operator=(const OpenFile&) = delete;
  ~OpenFile() { ::close(descriptor_); }

  [[nodiscard]] int descriptor() const { return descriptor_; }

  // Until a read would not block.
  void await(const Duty& duty) const {
    std::array<pollfd, 3> waits{{{.fd = descriptor_, .events = POLLIN},
                                 {.fd = duty.descriptor, .events = POLLIN},
                                 {.fd = interrupt_descriptor(), .events = POLLIN}}};
    do {
      throw_if_interrupted();
      if (duty.attend) duty.attend();
    } while (::poll(waits.data(), waits.size(), -1) < 0 ? errno == EINTR
                                                        : (waits[1].revents | waits[2].revents) != 0);
  }

 private:
  int descriptor_;
};

template <typename PlacedError>
void report_in_file(const std::string& name, const PlacedError& error) {
  report(error.line() == 0 ? fmt::format("{}: {}", name, error.what())
                           : fmt::format("{}:{}:{}: {}", name, error.line(), error.column(), error.what()));
}

}  // namespace

std::string name_of_file(const std::string& path) { return path == "-" ? "(standard input)" : path; }

Input open_file(const std::string& path, Duty duty) {
  const auto file = std::make_shared<OpenFile>(path);
  Input input = Input::from_descriptor(file->descriptor(), name_of_file(path));
  input.watch([file, duty = std::move(duty)](const Progress& /*progress*/) { file->await(duty); });
  return input;
}

bool is_stream(const std::string& path) {
  std::error_code unknown;
  return path == "-" || std::filesystem::is_other(path, unknown);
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
