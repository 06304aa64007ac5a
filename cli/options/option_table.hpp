// The one table of options. The parser, --help, the man page and the shell completions are all made from it.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace xsift::cli {

struct Arguments;
struct GivenOption;

// A set of commands, with one bit for each. kSelect is the plain `xsift QUERY FILE`.
using Commands = std::uint32_t;
inline constexpr Commands kSelect = 1U << 0U;
inline constexpr Commands kTable = 1U << 1U;
inline constexpr Commands kPaths = 1U << 2U;
inline constexpr Commands kSubscribe = 1U << 3U;
inline constexpr Commands kPublish = 1U << 4U;
inline constexpr Commands kBroadcast = 1U << 5U;
inline constexpr Commands kTune = 1U << 6U;
inline constexpr Commands kExplain = 1U << 7U;
inline constexpr Commands kTrace = 1U << 8U;
inline constexpr Commands kEdit = 1U << 9U;
inline constexpr Commands kFmt = 1U << 10U;
inline constexpr Commands kSplit = 1U << 11U;
inline constexpr Commands kCheck = 1U << 12U;
inline constexpr Commands kAll = ~Commands{0};
inline constexpr Commands kMessaging = kSubscribe | kPublish | kBroadcast | kTune;

// What follows an option's name.
struct OptionValue {
  std::string_view name;  // It is empty if the option takes no value.
  bool repeats = false;   // Every value counts. Otherwise only the last is looked at.
  bool is_file = false;
  std::vector<std::string_view> choices;
  int words = 1;  // Each is given as an option of its own.
};

struct Option {
  std::vector<std::string_view> names;  // The short name comes first.
  OptionValue value;
  Commands commands;  // The others refuse the option.
  std::string_view help;
  // Stores a value in the settings that commands share. Without this, a command asks Arguments for it.
  void (*store)(Arguments&, const GivenOption&) = nullptr;
  std::string_view more_help;  // The man page adds these sentences.

  [[nodiscard]] std::string_view name() const { return names.back(); }
  [[nodiscard]] bool applies_to(Commands any) const { return (commands & any) != 0; }
};

struct OptionGroup {
  std::string_view heading;
  std::vector<Option> options;
};

const std::vector<OptionGroup>& option_groups();
// The options of all groups, in the same order.
std::vector<const Option*> all_options();

}  // namespace xsift::cli
