// An option as the user gave it, and the ways to read its value. Each throws an Error that names both.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "cli/options/option_table.hpp"

namespace xsift::cli {

struct GivenOption {
  const Option* option;
  std::string text;

  // To the library an empty value means none, but here it is more likely an unset variable of a script.
  [[nodiscard]] const std::string& filled() const;
  [[nodiscard]] std::uint64_t count() const;
  // Reads bytes, with an optional K, M, G or T for a power of 1024.
  [[nodiscard]] std::uint64_t size() const;
  // Splits the value at its first '='. `form` says what the option takes, for the error.
  [[nodiscard]] std::pair<std::string, std::string> binding(std::string_view form) const;
  // `meanings` has one entry for each of the option's choices, in their order.
  template <typename Meaning>
  [[nodiscard]] Meaning choice(std::initializer_list<Meaning> meanings) const {
    return std::vector(meanings).at(place_among_choices());
  }
  [[nodiscard]] std::size_t place_among_choices() const;
  // Throws "OPTION takes FORM, not 'TEXT'".
  [[noreturn]] void refuse(std::string_view form) const;
};

std::optional<std::uint64_t> whole_number(std::string_view digits);
// Splits "64M" into 64 and "M". There is no number if there are no digits, or too many.
std::pair<std::optional<std::uint64_t>, std::string_view> number_and_unit(std::string_view text);
// Gives "a, b or c" for the conjunction "or".
std::string listed(std::span<const std::string_view> words, std::string_view conjunction);

}  // namespace xsift::cli
