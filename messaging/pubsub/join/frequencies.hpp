// The Frequency Factor of each type, and when the Join Tree is worth rebuilding in a new order.
#pragma once

#include <algorithm>
#include <cstdint>

#include "messaging/pubsub/store/catalog.hpp"

namespace xsift::pubsub {

class Frequencies {
 public:
  // Counts an arrival, and returns whether the ranks have changed.
  bool count(DocumentType& arrived, const Catalog& catalog) {
    ++arrived.frequency;
    if (++arrivals_ % kPeriod != 0) return false;
    auto types = catalog.types();
    std::ranges::stable_sort(types, {}, &DocumentType::rank);
    // Types of nearly equal frequency would change places by chance, and each change costs a rebuild.
    double greatest = 0;
    bool is_out_of_order = false;
    for (const auto& type : types) {
      if (type->name.empty()) continue;
      is_out_of_order = is_out_of_order || greatest > 2 * type->frequency + kChance;
      greatest = std::max(greatest, type->frequency);
    }
    if (is_out_of_order) {
      std::ranges::stable_sort(types, {}, &DocumentType::frequency);
      for (std::size_t rank = 0; rank < types.size(); ++rank) types[rank]->rank = rank;
    }
    for (const auto& type : types) type->frequency *= kKept;
    return is_out_of_order;
  }

 private:
  static constexpr std::uint64_t kPeriod = 64;
  static constexpr double kChance = 16;
  static constexpr double kKept = 0.875;  // the share of a count that is kept after a period

  std::uint64_t arrivals_ = 0;
};

}  // namespace xsift::pubsub
