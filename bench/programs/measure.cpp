// bench_measure REPORT COMMAND...: runs the command, writes "SECONDS PEAK_BYTES" to REPORT, and exits as it
// did.
//
// Linux carries a process's peak memory across exec, so a child of the Python driver would report at least
// the driver's size. A child of this program starts from almost nothing.
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <chrono>
#include <cstdio>

namespace {

constexpr int kCannotRun = 127;
constexpr int kSignalled = 128;

int fail(const char* what) {
  std::perror(what);
  return kCannotRun;
}

}  // namespace

int main(int argc, char** argv) {
  if (argc < 3) {
    std::fputs("usage: bench_measure REPORT COMMAND...\n", stderr);
    return kCannotRun;
  }
  const auto start = std::chrono::steady_clock::now();
  const pid_t child = fork();
  if (child < 0) return fail("fork");
  if (child == 0) {
    execvp(argv[2], argv + 2);
    _exit(fail(argv[2]));
  }
  int status = 0;
  rusage usage{};
  if (wait4(child, &status, 0, &usage) < 0) return fail("wait4");
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;

  std::FILE* report = std::fopen(argv[1], "w");
  if (report == nullptr) return fail(argv[1]);
  std::fprintf(report, "%.9f %ld\n", elapsed.count(), usage.ru_maxrss * 1024);
  if (std::fclose(report) != 0) return fail(argv[1]);
  return WIFEXITED(status) ? WEXITSTATUS(status) : kSignalled + WTERMSIG(status);
}
