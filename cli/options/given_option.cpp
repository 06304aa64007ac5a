#include "cli/options/given_option.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <charconv>
#include <limits>

#include "xsift/error.hpp"

namespace xsift::cli {
namespace {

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

}  // namespace

std::optional<std::uint64_t> whole_number(std::string_view digits) {
  std::uint64_t value = 0;
  const char* const end = digits.data() + digits.size();
  const auto [stop, error] = std::from_chars(digits.data(), end, value);
  if (error != std::errc{} || stop != end) return std::nullopt;
  return value;
}

std::pair<std::optional<std::uint64_t>, std::string_view> number_and_unit(std::string_view text) {
  const std::size_t digits = std::min(text.find_first_not_of("0123456789"), text.size());
  return {whole_number(text.substr(0, digits)), text.substr(digits)};
}

std::string listed(std::span<const std::string_view> words, std::string_view conjunction) {
  if (words.size() == 1) return std::string(words.front());
  return fmt::format("{} {} {}", fmt::join(words.first(words.size() - 1), ", "), conjunction, words.back());
}

void GivenOption::refuse(std::string_view form) const {
  throw Error(fmt::format("{} takes {}, not '{}'", option->names.front(), form, text));
}

const std::string& GivenOption::filled() const {
  if (text.empty()) throw Error(fmt::format("{} was given an empty value; see xsift --help", option->name()));
  return text;
}

std::uint64_t GivenOption::count() const {
  if (const auto value = whole_number(text)) return *value;
  refuse("a whole number");
}

std::uint64_t GivenOption::size() const {
  const auto [value, unit] = number_and_unit(text);
  const auto shift = shift_of_unit(std::string(unit));
  if (!value || !shift || *value > (std::numeric_limits<std::uint64_t>::max() >> *shift))
    refuse("a size like 4096, 64M or 2G");
  return *value << *shift;
}

std::pair<std::string, std::string> GivenOption::binding(std::string_view form) const {
  const std::size_t equals = text.find('=');
  if (equals == std::string::npos) refuse(form);
  return {text.substr(0, equals), text.substr(equals + 1)};
}

std::size_t GivenOption::place_among_choices() const {
  const std::vector<std::string_view>& choices = option->value.choices;
  const auto found = std::ranges::find(choices, text);
  if (found == choices.end()) refuse(listed(choices, "or"));
  return static_cast<std::size_t>(found - choices.begin());
}

}  // namespace xsift::cli
