// The XML files of a folder, and whether they are well-formed.
//
//   xsift::Checker checker({}, [](std::string_view name, const xsift::InputError& fault) { ... });
//   for (const std::string& path : xsift::find_files("data")) checker.check_file(path);
#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "xsift/error.hpp"
#include "xsift/input.hpp"
#include "xsift/query.hpp"

namespace xsift {

/// The paths of the XML files in a folder and below it, in byte order of names. An empty path stands for the
/// current folder, and adds nothing to the names. Hidden folders and symbolic links are passed over.
///
/// Files are chosen as the members of an archive are, with `globs` for Options::members. A file or folder
/// that cannot be read is listed too, so that reading it gives the error. Options::notice is told of
/// archives.
[[nodiscard]] std::vector<std::string> find_files(const std::filesystem::path& folder,
                                                  const std::vector<std::string>& globs = {},
                                                  const Options& options = {});

/// Reads inputs as Options::strict does, only to find their faults.
class Checker {
 public:
  /// It is given the first fault of each input or member that is not well-formed.
  using Report = std::function<void(std::string_view name, const InputError& fault)>;

  /// Throws Error if the options cannot be used. `progress` is as in PrintOptions.
  Checker(Options options, Report report, std::function<void(const Progress&)> progress = {});
  Checker(Checker&& other) noexcept;
  Checker& operator=(Checker&& other) noexcept;
  ~Checker();

  /// These throw InputError if the bytes cannot be read, or LimitError. The checker can then go on.
  void check(Input input);
  void check_file(const std::filesystem::path& path);
  /// As Printer::read_ahead().
  void read_ahead(std::vector<std::filesystem::path> paths);

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace xsift
