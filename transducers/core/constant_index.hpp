// From a value to the constants that it equals, by hashing.
#pragma once

#include <string_view>
#include <unordered_map>

#include "base/pool.hpp"
#include "compiler/ir/plan.hpp"

namespace xsift::transducers {

// Each answer is the index of the first equal constant, or kNone. The constants must outlive this object.
class ConstantIndex {
 public:
  explicit ConstantIndex(const std::vector<compiler::Constant>& constants) {
    for (std::uint32_t place = 0; place < constants.size(); ++place) {
      if (const auto* text = std::get_if<std::string>(&constants[place])) {
        texts_.try_emplace(*text, place);
      } else {
        numbers_.try_emplace(std::get<double>(constants[place]), place);
      }
    }
  }

  [[nodiscard]] bool has_numbers() const { return !numbers_.empty(); }
  [[nodiscard]] std::uint32_t find(std::string_view text) const { return find_in(texts_, text); }
  [[nodiscard]] std::uint32_t find(double number) const { return find_in(numbers_, number); }

 private:
  template <typename Key>
  static std::uint32_t find_in(const std::unordered_map<Key, std::uint32_t>& places, Key key) {
    const auto found = places.find(key);
    return found == places.end() ? kNone : found->second;
  }

  std::unordered_map<std::string_view, std::uint32_t> texts_;
  std::unordered_map<double, std::uint32_t> numbers_;
};

}  // namespace xsift::transducers
