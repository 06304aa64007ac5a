#include "cli/terminal/signals.hpp"

#include <sys/signalfd.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <system_error>

#include "xsift/error.hpp"

namespace xsift::cli {

Signals::Signals(std::initializer_list<int> numbers) {
  sigset_t set;
  sigemptyset(&set);
  for (const int number : numbers) sigaddset(&set, number);
  ::pthread_sigmask(SIG_BLOCK, &set, nullptr);
  descriptor_ = ::signalfd(-1, &set, SFD_NONBLOCK | SFD_CLOEXEC);
  if (descriptor_ < 0) throw Error("cannot wait for signals: " + std::generic_category().message(errno));
}

Signals::~Signals() { ::close(descriptor_); }

bool Signals::take() const {
  signalfd_siginfo signal{};
  return ::read(descriptor_, &signal, sizeof signal) > 0;
}

}  // namespace xsift::cli
