// The FILE arguments, of which "-" is standard input.
#pragma once

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "cli/options/arguments.hpp"
#include "cli/terminal/progress.hpp"
#include "xsift/xsift.hpp"

namespace xsift::cli {

std::string name_of_file(const std::string& path);

// Something else to see to while a file is read: before each read, and whenever the descriptor becomes
// readable during the wait for input.
struct Duty {
  int descriptor = -1;
  std::function<void()> attend{};
};

// Throws InputError. Reading it throws Interrupted after Ctrl-C, also while it waits.
Input open_file(const std::string& path, Duty duty = {});

// Whether reading it may have to wait, as for a pipe.
bool is_stream(const std::string& path);

// Returns nothing if one of the files is a pipe, whose size is unknown.
std::optional<std::uint64_t> total_size(const std::vector<std::string>& paths);

// Throws InputError for `xsift //a *.xml > all.xml`, which would read its own results until the disk is full.
void refuse_output_file(const std::string& path);
// Throws Error if one of the inputs is OUTPUT.partial, which the run is about to replace.
void refuse_partial_file(const std::string& output, const std::vector<std::string>& paths);

// Returns false after reporting a fault of the file.
bool reporting_faults(const std::string& path, const std::function<void()>& read);

// Returns the exit status of a run.
inline int status_of(bool good, bool found) { return good ? (found ? kSuccess : kNothingFound) : kFailure; }

// For --stats.
void report_statistics(const Statistics& statistics, std::chrono::steady_clock::time_point start);

// The files that threads may read ahead of their turn.
std::vector<std::filesystem::path> regular_files(const Arguments& arguments);

// Whether that one of `arguments.files` is a stream. Throws InputError if it is a folder.
bool is_stream(const Arguments& arguments, std::size_t index);

// The FILE arguments of a subcommand, under one progress bar.
class FileWalk {
 public:
  explicit FileWalk(const Arguments& arguments);

  // For the reader to call as it goes. It also hears Ctrl-C.
  std::function<void(const Progress&)> progress();

  struct Reader {
    std::function<void(Input)> read;                    // It is given each stream,
    std::function<void(const std::string&)> read_file;  // and this each other file.
    // It is called last, also after Ctrl-C or an error, and told whether all was read without a fault.
    std::function<void(bool is_complete)> finish;
    std::function<bool()> done = [] { return false; };
  };

  // A closed pipe ends all quietly. Returns false if it reported a fault of any file.
  bool run(const Reader& reader);

 private:
  const Arguments& arguments_;
  std::optional<ProgressBar> bar_;
};

struct TypedFile {
  std::string type;  // It is empty if none was given.
  std::string path;
};

// Reads each word as [TYPE=]FILE. What precedes '=' is a type only if it could be one, so ./a=b.xml is a
// file.
std::vector<TypedFile> typed_files(const std::vector<std::string>& words);

}  // namespace xsift::cli
