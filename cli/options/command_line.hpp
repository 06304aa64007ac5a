// The words of the command line, sorted into options and operands but not yet understood.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace xsift::cli {

// Headings of the help.
inline constexpr const char* kOutputGroup = "Output";
inline constexpr const char* kTableGroup = "With table";
inline constexpr const char* kSubscribeGroup = "With subscribe";
inline constexpr const char* kBroadcastGroup = "With broadcast";

struct GivenOption {
  std::string name;  // the long one, if it has one
  std::string group;
  std::string value;
};

class CommandLine {
 public:
  // Throws Error.
  explicit CommandLine(std::span<const char* const> words);

  // In the order given.
  [[nodiscard]] const std::vector<GivenOption>& options() const { return options_; }
  [[nodiscard]] const std::vector<std::string>& operands() const { return operands_; }
  // If it was asked for.
  [[nodiscard]] const std::string& help() const { return help_; }

  [[nodiscard]] bool given(std::string_view name) const;
  [[nodiscard]] std::vector<std::string> all(std::string_view name) const;
  // Of an option that was given.
  [[nodiscard]] std::string last(std::string_view name) const { return all(name).back(); }
  // To the library an empty value means none, but here it is more likely an unset variable of a script.
  [[nodiscard]] std::string filled(std::string_view name) const;

 private:
  std::vector<GivenOption> options_;
  std::vector<std::string> operands_;
  std::string help_;
};

}  // namespace xsift::cli
