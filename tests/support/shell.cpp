#include "tests/support/shell.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <cstdlib>
#include <fstream>
#include <iterator>
#include <stdexcept>
#include <utility>

namespace xsift::test {
namespace {

constexpr int kPatienceMilliseconds = 60000;

void require(bool good, const char* what) {
  if (!good) throw std::runtime_error(what);
}

}  // namespace

ScratchFolder::ScratchFolder() {
  std::string pattern = std::filesystem::temp_directory_path() / "xsift-XXXXXX";
  require(mkdtemp(pattern.data()) != nullptr, "cannot make a scratch folder");
  path_ = pattern;
}

ScratchFolder::~ScratchFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

void ScratchFolder::write(const std::string& name, std::string_view content) const {
  std::ofstream(path_ / name) << content;
}

Shell::Shell(const ScratchFolder& folder, const std::string& line) : errors_(folder.path() / "stderr") {
  const std::string script =
      "cd \"$1\" && exec 2>stderr && PATH=\"$2:$PATH\" && set -o pipefail || exit 99\n" + line;
  std::array<int, 2> in{};
  std::array<int, 2> out{};
  require(pipe2(in.data(), O_CLOEXEC) == 0 && pipe2(out.data(), O_CLOEXEC) == 0, "cannot make pipes");
  process_ = fork();
  require(process_ >= 0, "cannot fork");
  if (process_ == 0) {
    setpgid(0, 0);
    dup2(in[0], STDIN_FILENO);
    dup2(out[1], STDOUT_FILENO);
    execlp("bash", "bash", "-c", script.c_str(), "bash", folder.path().c_str(), XSIFT_COMMAND_DIR, nullptr);
    _exit(127);
  }
  close(in[0]);
  close(out[1]);
  input_ = in[1];
  output_ = out[0];
}

Shell::~Shell() {
  close_input();
  close(output_);
  if (process_ > 0) {
    kill(-process_, SIGKILL);
    waitpid(process_, nullptr, 0);
  }
}

void Shell::send(std::string_view bytes) const {
  require(::write(input_, bytes.data(), bytes.size()) == std::ssize(bytes), "cannot write to the command");
}

void Shell::close_input() {
  if (input_ >= 0) close(std::exchange(input_, -1));
}

std::string Shell::receive(std::size_t size) const {
  std::string received;
  std::array<char, 4096> block{};
  while (received.size() < size) {
    pollfd request{.fd = output_, .events = POLLIN};
    require(poll(&request, 1, kPatienceMilliseconds) == 1, "the command neither writes nor ends");
    const ssize_t got = read(output_, block.data(), std::min(block.size(), size - received.size()));
    if (got <= 0) break;
    received.append(block.data(), static_cast<std::size_t>(got));
  }
  return received;
}

Outcome Shell::wait() {
  Outcome outcome{.out = receive(std::string::npos)};
  int status = 0;
  waitpid(std::exchange(process_, 0), &status, 0);
  outcome.status = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
  std::ifstream errors(errors_);
  outcome.err.assign(std::istreambuf_iterator<char>(errors), {});
  return outcome;
}

}  // namespace xsift::test
