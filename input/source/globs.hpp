// The shell patterns that choose among the members of an archive, or the files of a folder.
#pragma once

#include <string>
#include <vector>

namespace xsift::input {

// A pattern matches a path or its last name. One that starts with '!' leaves out, whatever the others say.
class Globs {
 public:
  explicit Globs(const std::vector<std::string>& patterns);

  // If not, the rules for what is XML choose.
  [[nodiscard]] bool chooses() const { return !included_.empty(); }
  // Whether the path, or a folder that it is in, is left out.
  [[nodiscard]] bool excludes(const std::string& path) const;
  [[nodiscard]] bool includes(const std::string& path) const;

 private:
  std::vector<std::string> included_;
  std::vector<std::string> excluded_;
};

}  // namespace xsift::input
