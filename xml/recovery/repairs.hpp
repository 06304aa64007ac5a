// What was mended: how often for each kind, and where first. Window::repair() adds to it.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>

#include "xsift/error.hpp"

namespace xsift::xml {

enum class Repair : std::uint8_t {
  control_character,
  control_reference,
  surrogate_pair,
  lone_surrogate,
  invalid_byte,
  bare_ampersand,
  unknown_entity,
  external_entity,
  cdata_end,  // "]]>" in text
  malformed_dtd,
  repeated_attribute,
  text_outside,
  // Only salvage makes the rest.
  early_end,
  missing_end_tag,
  stray_end_tag,
  bare_less_than,
  misplaced_declaration,
  malformed_entity,
};

class Repairs {
 public:
  static constexpr std::size_t kKinds = static_cast<std::size_t>(Repair::malformed_entity) + 1;

  // `locate` gives the repair's position. It is called only for the first of a kind.
  template <typename Locate>
  void add(Repair kind, const Locate& locate) {
    Tally& tally = tallies_[static_cast<std::size_t>(kind)];
    if (tally.count++ == 0) tally.first = locate();
  }

  // One line that starts with the first repair's "LINE:COLUMN: ". Empty if nothing was repaired.
  [[nodiscard]] std::string summary() const;

  [[nodiscard]] std::uint64_t total() const {
    std::uint64_t sum = 0;
    for (const Tally& tally : tallies_) sum += tally.count;
    return sum;
  }

 private:
  struct Tally {
    std::uint64_t count = 0;
    Position first{};
  };

  std::array<Tally, kKinds> tallies_{};
};

}  // namespace xsift::xml
