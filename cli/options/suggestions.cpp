#include "cli/options/suggestions.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <cstddef>
#include <numeric>
#include <utility>
#include <vector>

namespace xsift::cli {
namespace {

// The fewest insertions, deletions, replacements and exchanges of neighbours that make one of the other.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> older(b.size() + 1);
  std::vector<std::size_t> last(b.size() + 1);
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    older.swap(last);
    last.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({last[j] + 1, row[j - 1] + 1, last[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        row[j] = std::min(row[j], older[j - 2] + 1);
    }
  }
  return row.back();
}

// Of two that are equally near, the one that the command takes is chosen.
const Option* nearest_option(std::string_view word, const Command& command) {
  if (!word.starts_with("--") || word.size() < 5) return nullptr;
  const std::size_t most = word.size() < 8 ? 1 : 2;
  const Option* nearest = nullptr;
  std::pair<std::size_t, bool> least(most + 1, false);
  for (const Option* option : all_options()) {
    const std::string_view name = option->name();
    const std::size_t distance =
        std::min(edit_distance(word, name), name.starts_with(word) ? most : most + 1);
    const std::pair rank(distance, !option->applies_to(command.bit));
    if (rank >= least) continue;
    nearest = option;
    least = rank;
  }
  return nearest;
}

}  // namespace

std::string suggest_option(std::string_view word, const Command& command, CommandList commands) {
  word = word.substr(0, word.find('='));
  if (std::string advice = suggest_subcommand(word, commands); !advice.empty()) return advice;
  const Option* nearest = nearest_option(word, command);
  if (nearest == nullptr) return {};
  if (nearest->applies_to(command.bit)) return fmt::format(". Did you mean {}?", nearest->name());
  const auto owner =
      std::ranges::find_if(commands, [&](const Command* each) { return nearest->applies_to(each->bit); });
  if (owner == commands.end()) return {};
  return fmt::format(". Did you mean {}, which belongs to xsift {}?", nearest->name(),
                     (*owner)->name.empty() ? "QUERY" : (*owner)->name);
}

std::string suggest_subcommand(std::string_view option, CommandList commands) {
  for (const Command* command : commands.subspan(1)) {
    if (option.starts_with("--") && option.substr(2) == command->name)
      return fmt::format(". Did you mean the subcommand? See xsift {} --help", command->name);
  }
  return {};
}

std::string shell_word(std::string_view word) {
  const auto is_plain = [](char byte) {
    return std::isalnum(static_cast<unsigned char>(byte)) != 0 ||
           std::string_view("/._-:@,+=").find(byte) != std::string_view::npos;
  };
  if (!word.empty() && word.front() != '=' && std::ranges::all_of(word, is_plain)) return std::string(word);
  std::string quoted = "'";
  for (const char byte : word) {
    if (byte == '\'') quoted += "'\\'";
    quoted += byte;
  }
  return quoted += '\'';
}

std::string shell_file(const std::string& path) {
  return shell_word(path.size() > 1 && path.front() == '-' ? "./" + path : path);
}

}  // namespace xsift::cli
