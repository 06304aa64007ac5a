#include "cli/signals.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <memory>
#include <system_error>
#include <utility>

#include "cli/files.hpp"

namespace xsift::cli {
namespace {

// Opening a named pipe does not wait for its writer: the first read does, where signals are heard.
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
  [[nodiscard]] bool needs_seeking() const {
    std::string start(2, '\0');
    return ::pread(descriptor_, start.data(), start.size(), 0) == 2 && (start == "PK" || start == "7z");
  }

 private:
  int descriptor_;
};

int signal_descriptor(std::initializer_list<int> numbers) {
  sigset_t set;
  sigemptyset(&set);
  for (const int number : numbers) sigaddset(&set, number);
  ::pthread_sigmask(SIG_BLOCK, &set, nullptr);
  const int descriptor = ::signalfd(-1, &set, SFD_NONBLOCK | SFD_CLOEXEC);
  if (descriptor < 0) throw Error("cannot wait for signals: " + std::generic_category().message(errno));
  return descriptor;
}

}  // namespace

Signals::Signals(std::initializer_list<int> numbers) : descriptor_(signal_descriptor(numbers)) {}
Signals::~Signals() { ::close(descriptor_); }

bool Signals::take() const {
  signalfd_siginfo signal{};
  return ::read(descriptor_, &signal, sizeof signal) > 0;
}

Input Signals::open_attended(const std::string& path, std::function<void()> attend) const {
  auto file = std::make_shared<OpenFile>(path);
  if (file->needs_seeking()) return open_file(path);
  auto reader = [file, signals = descriptor_, attend = std::move(attend)](std::span<char> space) {
    for (;;) {
      attend();
      std::array<pollfd, 2> waits{
          {{.fd = signals, .events = POLLIN}, {.fd = file->descriptor(), .events = POLLIN}}};
      if (::poll(waits.data(), waits.size(), -1) <= 0 || waits[0].revents != 0) continue;
      const ssize_t size = ::read(file->descriptor(), space.data(), space.size());
      if (size >= 0) return static_cast<std::size_t>(size);
      if (errno != EINTR && errno != EAGAIN) throw InputError(std::generic_category().message(errno));
    }
  };
  return Input::from_reader(std::move(reader), name_of_file(path));
}

}  // namespace xsift::cli
