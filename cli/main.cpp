// The xsift command: arguments in, results out, through the public headers only.

#include <csignal>
#include <exception>
#include <new>
#include <span>
#include <string>

#include "cli/commands/commands.hpp"
#include "cli/commands/folders.hpp"
#include "cli/terminal/console.hpp"
#include "cli/terminal/interrupt.hpp"

namespace xsift::cli {
namespace {

int run_command(std::span<const char* const> words) {
  Arguments arguments = read_command_line(words, kCommands);
  const Command& command = *arguments.command;
  if (arguments.has("--help") || arguments.has("--version")) {
    write_output(arguments.has("--help") ? help_of(command, kCommands)
                                         : "xsift " + std::string(version()) + "\n");
    return kSuccess;
  }
  interpret(arguments, kCommands);
  choose_files(arguments);
  if (!command.handles_signals) catch_interrupts(kPatience);
  return command.run(arguments);
}

int run_and_report(std::span<const char* const> words) {
  try {
    return run_command(words);
  } catch (const ClosedPipe&) {
    return kSuccess;
  } catch (const Interrupted&) {
    // main() reports the interrupt, and ends by its signal.
  } catch (const std::bad_alloc&) {
    report("out of memory; xsift explain QUERY says what the query holds, and --max-buffer limits it");
  } catch (const std::exception& error) {
    report(error.what());
  }
  return kFailure;
}

}  // namespace
}  // namespace xsift::cli

int main(int argc, char** argv) {
  xsift::cli::reserve_standard_descriptors();
  // Dying of the signal would fail a script that has `set -o pipefail` and `xsift ... | head`.
  static_cast<void>(std::signal(SIGPIPE, SIG_IGN));
  // Past the limit on a file's size, the write then fails with a cause to tell.
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
  const std::span<const char* const> words(argv, static_cast<std::size_t>(argc));
  const int status = xsift::cli::run_and_report(words.subspan(words.empty() ? 0 : 1));
  xsift::cli::die_if_interrupted();
  return status;
}
