#include "cli/options/option_values.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <charconv>
#include <filesystem>
#include <limits>
#include <map>
#include <optional>

namespace xsift::cli {
namespace {

std::optional<std::uint64_t> whole_number(std::string_view digits) {
  std::uint64_t value = 0;
  const char* const end = digits.data() + digits.size();
  const auto [stop, error] = std::from_chars(digits.data(), end, value);
  if (error != std::errc{} || stop != end) return std::nullopt;
  return value;
}

// M, MB, Mi and MiB are the same, in either case.
std::optional<std::size_t> shift_of_unit(std::string unit) {
  if (unit.empty()) return 0;
  for (char& letter : unit) letter = static_cast<char>(std::toupper(static_cast<unsigned char>(letter)));
  const std::size_t power = std::string_view("KMGT").find(unit.front());
  const std::string rest = unit.substr(1);
  if (power == std::string_view::npos || !(rest.empty() || rest == "B" || rest == "I" || rest == "IB"))
    return std::nullopt;
  return 10 * (power + 1);
}

bool starts_name(unsigned char byte) { return std::isalpha(byte) != 0 || byte == '_' || byte >= 0x80; }

bool looks_like_name(std::string_view word) {
  return !word.empty() && starts_name(word.front()) &&
         std::all_of(word.begin(), word.end(), [](unsigned char byte) {
           return starts_name(byte) || std::isdigit(byte) != 0 || byte == '-' || byte == '.';
         });
}

}  // namespace

std::uint64_t parse_count(std::string_view option, std::string_view word) {
  if (const auto value = whole_number(word)) return *value;
  throw Error(fmt::format("{} takes a whole number, not '{}'", option, word));
}

std::uint64_t parse_size(std::string_view option, std::string_view word) {
  const std::size_t digits = std::min(word.find_first_not_of("0123456789"), word.size());
  const auto value = whole_number(word.substr(0, digits));
  const auto shift = shift_of_unit(std::string(word.substr(digits)));
  if (!value || !shift || *value > (std::numeric_limits<std::uint64_t>::max() >> *shift)) {
    throw Error(fmt::format("{} takes a size like 4096, 64M or 2G, not '{}'", option, word));
  }
  return *value << *shift;
}

WindowSize parse_window_size(std::string_view word) {
  const std::size_t digits = std::min(word.find_first_not_of("0123456789"), word.size());
  const std::string_view unit = word.substr(digits);
  const std::uint64_t value = whole_number(word.substr(0, digits)).value_or(0);
  if (value != 0 && unit.empty()) return value;
  // Times are compared in nanoseconds.
  constexpr std::uint64_t kLongest = std::numeric_limits<std::int64_t>::max() / 1000000;
  const std::map<std::string_view, std::uint64_t> units{{"ms", 1}, {"s", 1000}, {"m", 60000}, {"h", 3600000}};
  if (const auto scale = units.find(unit);
      value != 0 && scale != units.end() && value <= kLongest / scale->second)
    return std::chrono::milliseconds(value * scale->second);
  throw Error(
      fmt::format("--window takes a count from 1, or a time like 500ms, 30s, 5m or 2h, not '{}'", word));
}

std::pair<std::uint32_t, std::uint32_t> parse_shard(std::string_view word) {
  const std::size_t slash = word.find('/');
  const std::uint64_t shard = whole_number(word.substr(0, slash)).value_or(0);
  const std::uint64_t shards = whole_number(word.substr(slash + 1)).value_or(0);
  if (slash == std::string_view::npos || shard == 0 || shard > shards ||
      shards > std::numeric_limits<std::uint32_t>::max()) {
    throw Error(fmt::format("--shard takes K/N with K from 1 to N, like 2/4, not '{}'", word));
  }
  return {static_cast<std::uint32_t>(shard), static_cast<std::uint32_t>(shards)};
}

Syntax parse_syntax(std::string_view word) {
  if (word == "xpath") return Syntax::xpath;
  if (word == "rpeq") return Syntax::rpeq;
  throw Error(fmt::format("--syntax takes xpath or rpeq, not '{}'", word));
}

TableFormat parse_table_format(std::string_view word) {
  if (word == "csv") return TableFormat::csv;
  if (word == "tsv") return TableFormat::tsv;
  if (word == "jsonl") return TableFormat::jsonl;
  throw Error(fmt::format("--format takes csv, tsv or jsonl, not '{}'", word));
}

Backend parse_backend(std::string_view word) {
  if (word == "network") return Backend::network;
  if (word == "hlqt") return Backend::hlqt;
  if (word == "twig") return Backend::twig;
  throw Error(fmt::format("--backend takes network, hlqt or twig, not '{}'", word));
}

std::pair<std::string, std::string> parse_binding(std::string_view option, std::string_view form,
                                                  std::string_view word) {
  const std::size_t equals = word.find('=');
  if (equals == std::string_view::npos) throw Error(fmt::format("{} takes {}, not '{}'", option, form, word));
  return {std::string(word.substr(0, equals)), std::string(word.substr(equals + 1))};
}

void refuse_bare_name(const std::string& word, Syntax syntax) {
  if (word.starts_with("root.") || (syntax == Syntax::rpeq && word.find('.') != std::string::npos)) return;
  const std::size_t colon = word.find(':');
  if (!looks_like_name(word.substr(0, colon))) return;
  if (colon != std::string::npos && !looks_like_name(word.substr(colon + 1))) return;

  std::error_code unknown;
  const bool is_file = std::filesystem::is_regular_file(word, unknown);
  throw Error(fmt::format(
      "'{0}' is not a subcommand. To find the elements of that name, write '//{0}'{1}", word,
      is_file ? fmt::format(". To read that file, put a query first: xsift QUERY {}", word) : ""));
}

}  // namespace xsift::cli
