#include "cli/commands/result_file.hpp"

#include <poll.h>

#include <exception>

#include "cli/terminal/console.hpp"
#include "cli/terminal/interrupt.hpp"

namespace xsift::cli {

ResultFile::ResultFile(const std::string& path, unsigned threads, bool waits_deaf) : file_(path, threads) {
  if (waits_deaf) listener_ = std::thread([this] { listen(); });
}

ResultFile::~ResultFile() {
  ending_ = true;
  if (listener_.joinable()) listener_.join();
}

void ResultFile::write(std::string_view bytes) {
  const std::lock_guard lock(mutex_);
  file_.write(bytes);
}

void ResultFile::finish(bool is_complete) {
  const std::lock_guard lock(mutex_);
  file_.close();
  throw_if_interrupted();
  if (is_complete) file_.commit();
}

void ResultFile::listen() {
  pollfd interrupt{.fd = interrupt_descriptor(), .events = POLLIN, .revents = 0};
  while (::poll(&interrupt, 1, 50) <= 0) {
    if (ending_) return;
  }
  // A run that is not waiting ends by itself, and first writes what it has found.
  std::this_thread::sleep_for(kPatienceWithNats);
  if (ending_) return;
  const std::lock_guard lock(mutex_);
  try {
    file_.close();
  } catch (const std::exception& error) {
    report(error.what());
  }
  die_if_interrupted();
}

}  // namespace xsift::cli
