// An array whose slots are used again, so that the steady state allocates nothing.
#pragma once

#include <cstdint>
#include <limits>
#include <vector>

namespace xsift {

inline constexpr std::uint32_t kNone = std::numeric_limits<std::uint32_t>::max();

// take() may move the items. A slot keeps what its last user left in it, string capacity included.
template <typename Item>
class Pool {
 public:
  std::uint32_t take() { return free_count_ > 0 ? free_[--free_count_] : grow(); }
  void give_back(std::uint32_t slot) { free_[free_count_++] = slot; }

  Item& operator[](std::uint32_t slot) { return items_[slot]; }
  const Item& operator[](std::uint32_t slot) const { return items_[slot]; }

  [[nodiscard]] std::uint32_t slots() const { return static_cast<std::uint32_t>(items_.size()); }
  [[nodiscard]] std::size_t used() const { return free_.size() - free_count_; }

 private:
  [[gnu::noinline]] std::uint32_t grow() {
    items_.emplace_back();
    free_.emplace_back();
    return slots() - 1;
  }

  std::vector<Item> items_;
  std::vector<std::uint32_t> free_;  // has room for every slot, so freeing one never allocates
  std::size_t free_count_ = 0;
};

}  // namespace xsift
