// An operator new and a realloc that fail on demand. A test links it, or loads it into the command with
// LD_PRELOAD, where it refuses any block of more than LARGEST_BLOCK bytes. A real limit cannot be used under
// ASan.
#pragma once

#include <cstdint>

namespace xsift::test {

// While it lives, the allocations with these numbers, counted from 0, throw std::bad_alloc.
class Shortage {
 public:
  Shortage(std::uint64_t first, std::uint64_t last);
  Shortage(const Shortage&) = delete;
  Shortage& operator=(const Shortage&) = delete;
  ~Shortage();

  [[nodiscard]] static std::uint64_t allocations();
};

}  // namespace xsift::test
