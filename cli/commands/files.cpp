#include "cli/commands/files.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <memory>
#include <new>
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

  // Waits until a read would not block.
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

bool look_up(const std::string& path, struct stat& status) {
  return (path == "-" ? ::fstat(STDIN_FILENO, &status) : ::stat(path.c_str(), &status)) == 0;
}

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
    if (!look_up(path, status)) continue;
    if (!S_ISREG(status.st_mode)) return std::nullopt;
    total += static_cast<std::uint64_t>(status.st_size);
  }
  return total;
}

void refuse_output_file(const std::string& path) {
  static const struct stat kOutput = [] {
    struct stat status {};
    if (::fstat(STDOUT_FILENO, &status) != 0) status.st_mode = 0;
    return status;
  }();
  struct stat input {};
  if (!S_ISREG(kOutput.st_mode) || !look_up(path, input)) return;
  if (input.st_dev == kOutput.st_dev && input.st_ino == kOutput.st_ino)
    throw InputError("the input is also the output; write to another file");
}

void refuse_partial_file(const std::string& output, const std::vector<std::string>& paths) {
  std::error_code unknown;
  const std::string partial = std::filesystem::weakly_canonical(output, unknown).string() + ".partial";
  struct stat stale {};
  if (::lstat(partial.c_str(), &stale) != 0) return;
  for (const std::string& path : paths) {
    struct stat input {};
    if (look_up(path, input) && input.st_dev == stale.st_dev && input.st_ino == stale.st_ino)
      throw Error(fmt::format("{}: writing {} would replace this input; rename it, or write to another file",
                              name_of_file(path), output));
  }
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

void report_statistics(const Statistics& statistics, std::chrono::steady_clock::time_point start) {
  const double seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  const double speed = seconds > 0 ? static_cast<double>(statistics.bytes) / 1e6 / seconds : 0;
  report(fmt::format(
      "{} bytes, {:.3f} s, {:.1f} MB/s, {} results, {} peak buffered bytes, backend {}, SIMD target {}",
      statistics.bytes, seconds, speed, statistics.results, statistics.peak_buffered, statistics.backend,
      statistics.simd_target));
}

std::vector<std::filesystem::path> regular_files(const Arguments& arguments) {
  std::vector<std::filesystem::path> files;
  files.reserve(arguments.files.size());
  for (std::size_t index = 0; index < arguments.files.size(); ++index) {
    if (arguments.file_types.at(index) == std::filesystem::file_type::regular)
      files.emplace_back(arguments.files[index]);
  }
  return files;
}

bool is_stream(const Arguments& arguments, std::size_t index) {
  const std::filesystem::file_status status(arguments.file_types.at(index));
  if (is_directory(status)) throw InputError("Is a directory; add -r to read the XML files in it");
  return is_other(status);
}

FileWalk::FileWalk(const Arguments& arguments) : arguments_(arguments) {
  if (!arguments.has("--no-progress") && can_show_status()) bar_.emplace(total_size(arguments.files));
}

std::function<void(const Progress&)> FileWalk::progress() {
  return [this](const Progress& now) {
    throw_if_interrupted();
    if (bar_) bar_->update(now);
  };
}

bool FileWalk::run(const Reader& reader) {
  bool good = true;
  const auto read_one = [&](std::size_t index) {
    const std::string& path = arguments_.files[index];
    if (bar_) bar_->start_file(name_of_file(path));
    refuse_output_file(path);
    is_stream(arguments_, index) ? reader.read(open_file(path)) : reader.read_file(path);
  };
  try {
    // What is held back until the end is also written when the end comes too soon.
    try {
      for (std::size_t index = 0; index < arguments_.files.size(); ++index)
        good = (reader.done() || reporting_faults(arguments_.files[index], [&] { read_one(index); })) && good;
      // The same Ctrl-C may have ended the program that feeds a pipe, and so have cut the input short.
      throw_if_interrupted();
    } catch (const ClosedPipe&) {
      throw;
    } catch (const Error& error) {
      // A full disk may well refuse that too, and the first cause is the one to tell.
      const std::string cause = error.what();
      try {
        reader.finish(false);
      } catch (const Error& later) {
        if (cause != later.what()) report(later.what());
      }
      throw;
    } catch (const std::exception&) {
      reader.finish(false);
      throw;
    }
    reader.finish(good);
  } catch (const ClosedPipe&) {
    // The status is that of what was read.
  }
  return good;
}

std::vector<TypedFile> typed_files(const std::vector<std::string>& words) {
  std::vector<TypedFile> files;
  for (const std::string& word : words) {
    const auto end = std::ranges::find_if_not(word, is_name_character);
    const bool typed = end != word.begin() && end != word.end() && *end == '=';
    if (typed && end + 1 == word.end())
      throw Error(fmt::format("'{0}' names no file; for standard input write {0}-", word));
    files.push_back(typed ? TypedFile{{word.begin(), end}, {end + 1, word.end()}} : TypedFile{"", word});
  }
  return files;
}

}  // namespace xsift::cli
