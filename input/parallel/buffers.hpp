// The buffers that carry bytes to a decompressor and away from it.
//
// What a codec gives before a fault, and where it places the fault, depend on how its input and output are
// cut. So every way of decoding feeds it the blocks as they were read, with kBufferSize to fill in a step.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <memory>
#include <mutex>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace xsift::input {

inline constexpr std::size_t kBufferSize = std::size_t{64} << 10U;

// One read of compressed bytes.
struct PackedBlock {
  std::uint64_t offset = 0;
  std::string bytes;

  [[nodiscard]] std::uint64_t end() const { return offset + bytes.size(); }
  // The memory that it takes, which for a pipe that trickles is mostly not its bytes.
  [[nodiscard]] std::size_t weight() const { return bytes.size() + 2 * sizeof(PackedBlock); }
};

// The output of one step.
struct Buffer {
  std::size_t size = 0;
  std::array<char, kBufferSize> bytes;

  [[nodiscard]] std::string_view view() const { return {bytes.data(), size}; }
};

using Buffers = std::deque<std::unique_ptr<Buffer>>;

// Large things are used again, since fresh pages cost more than filling them does. Threads may share it.
template <typename Thing>
class Spares {
 public:
  std::unique_ptr<Thing> take() {
    const std::lock_guard lock(mutex_);
    if (spare_.empty()) return std::make_unique_for_overwrite<Thing>();
    auto thing = std::move(spare_.back());
    spare_.pop_back();
    return thing;
  }

  void put_back(std::unique_ptr<Thing> thing) {
    const std::lock_guard lock(mutex_);
    spare_.push_back(std::move(thing));
  }

 private:
  std::mutex mutex_;
  std::vector<std::unique_ptr<Thing>> spare_;
};

}  // namespace xsift::input
