// A file that appears only when it is complete.
//
//   xsift::OutputFile file("titles.xml.gz");
//   xsift::Printer printer(query, file.writer());
//   printer.print(xsift::open("dump.xml"));
//   printer.finish();
//   file.commit();
#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <string_view>

namespace xsift {

/// The bytes go to PATH.partial, which commit() renames to PATH. Until then an older PATH is untouched.
/// Without a commit, PATH.partial stays, with all that was written.
class OutputFile {
 public:
  /// A last `.gz`, `.bz2`, `.xz` or `.zst` in the path compresses, on so many threads; 0 stands for the cores
  /// available. Throws Error, as do write() and commit().
  explicit OutputFile(const std::filesystem::path& path, unsigned threads = 1);
  OutputFile(OutputFile&& other) noexcept;
  OutputFile& operator=(OutputFile&& other) noexcept;
  ~OutputFile();

  void write(std::string_view bytes);
  /// Calls write(). It must not outlast the file.
  [[nodiscard]] std::function<void(std::string_view)> writer();
  /// Writes what is still held, and closes PATH.partial. Several files can so be completed before any
  /// appears.
  void close();
  /// Closes the file if need be, and gives it its name.
  void commit();

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace xsift
