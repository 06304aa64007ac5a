#include "cli/terminal/interrupt.hpp"

#include <sys/eventfd.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <csignal>
#include <ctime>

#include "cli/terminal/console.hpp"

namespace xsift::cli {
namespace {

std::atomic<int> caught = 0;
int wake_up = -1;
timer_t timer{};
itimerspec delay{};

void die_of(int number) {
  static_cast<void>(std::signal(number, SIG_DFL));
  ::kill(::getpid(), number);
}

void on_interrupt(int number) {
  const int saved = errno;
  if (caught.exchange(number) != 0) die_of(number);
  ::eventfd_write(wake_up, 1);
  ::timer_settime(timer, 0, &delay, nullptr);
  errno = saved;
}

void on_alarm(int number) { die_of(caught != 0 ? caught.load() : number); }

}  // namespace

void catch_interrupts(std::chrono::milliseconds patience) {
  if (::timer_create(CLOCK_MONOTONIC, nullptr, &timer) != 0) return;
  delay.it_value = {.tv_sec = patience.count() / 1000, .tv_nsec = patience.count() % 1000 * 1'000'000};
  wake_up = ::eventfd(0, EFD_CLOEXEC);
  static_cast<void>(std::signal(SIGALRM, on_alarm));
  for (const int number : {SIGINT, SIGTERM}) {
    // A script's job in the background ignores Ctrl-C, and must go on doing so.
    if (std::signal(number, on_interrupt) == SIG_IGN) static_cast<void>(std::signal(number, SIG_IGN));
  }
}

int interrupt_descriptor() { return wake_up; }

void throw_if_interrupted() {
  if (caught != 0) throw Interrupted();
}

void die_if_interrupted() {
  if (caught == 0) return;
  report("interrupted");
  die_of(caught);
}

}  // namespace xsift::cli
