// Runs command lines as a user types them, in a scratch folder, with the real xsift first on the PATH.
#pragma once

#include <sys/types.h>

#include <filesystem>
#include <string>
#include <string_view>

namespace xsift::test {

class ScratchFolder {
 public:
  ScratchFolder();
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder();

  void write(const std::string& name, std::string_view content) const;
  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

struct Outcome {
  int status = 0;  // 128 and the signal's number, if one killed it
  std::string out;
  std::string err;
};

// One line of bash, with pipes for its standard input and output. A wait that would hang throws.
class Shell {
 public:
  Shell(const ScratchFolder& folder, const std::string& line);
  Shell(const Shell&) = delete;
  Shell& operator=(const Shell&) = delete;
  ~Shell();

  void send(std::string_view bytes) const;
  void close_input();
  // Standard output, until it has this many bytes or ends.
  [[nodiscard]] std::string receive(std::size_t size) const;
  // The rest of the output, and the status. It leaves standard input as it is.
  Outcome wait();

 private:
  std::filesystem::path errors_;
  pid_t process_ = 0;
  int input_ = -1;
  int output_ = -1;
};

}  // namespace xsift::test
