// The buffers that carry bytes to a decompressor and away from it.
//
// What a codec gives before a fault, and where it places the fault, depend on how its input and output are
// cut. So every way of decoding feeds it the blocks as they were read, with kBufferSize to fill in a step.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <mutex>
#include <string>
#include <utility>
#include <vector>

namespace xsift::input {

inline constexpr std::size_t kBufferSize = std::size_t{64} << 10U;

// One read of compressed bytes.
struct PackedBlock {
  std::uint64_t offset = 0;
  std::string bytes;
};

// The output of one step.
struct Buffer {
  std::size_t size = 0;
  std::array<char, kBufferSize> bytes;
};

// Buffers are used again, since fresh pages cost more than filling them does. Threads may share it.
class BufferPool {
 public:
  std::unique_ptr<Buffer> take() {
    const std::lock_guard lock(mutex_);
    if (spare_.empty()) return std::make_unique<Buffer>();
    auto buffer = std::move(spare_.back());
    spare_.pop_back();
    return buffer;
  }

  void put_back(std::unique_ptr<Buffer> buffer) {
    const std::lock_guard lock(mutex_);
    spare_.push_back(std::move(buffer));
  }

 private:
  std::mutex mutex_;
  std::vector<std::unique_ptr<Buffer>> spare_;
};

}  // namespace xsift::input
