// One buffer for the bytes of many candidates. Each has a range in it, and nested ones share their bytes.
//
//   <a>1<a>2</a></a>     the outer <a> has all 16 bytes, and the inner one bytes 4 to 12 of the same
#pragma once

#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <memory>
#include <string_view>

#include "base/pool.hpp"
#include "runtime/context/budget.hpp"

namespace xsift::runtime {

// Bytes move only in open(), append(), extend() and compact(), so a view outlasts the freeing of its range.
class ByteStore {
 public:
  using Range = std::uint32_t;

  explicit ByteStore(Budget& budget) : budget_(budget) {}

  // A range that takes in all that is appended until it is closed.
  Range open() {
    const Range range = ranges_.take();
    ranges_[range] = {size_, kOpen};
    ++open_;
    return range;
  }
  Range share(Range range) {
    const Range other = ranges_.take();
    ranges_[other] = ranges_[range];
    if (ranges_[other].end == kOpen) ++open_;
    return other;
  }
  void close(Range range) {
    ranges_[range].end = size_;
    --open_;
  }
  void free(Range range);
  // Forgets what an open range has so far.
  void consume(Range range);

  [[nodiscard]] bool has_open() const { return open_ > 0; }
  void append(std::string_view bytes) {
    if (!bytes.empty()) std::memcpy(extend(bytes.size()), bytes.data(), bytes.size());
  }
  // Appends so many bytes, which the caller must fill.
  char* extend(std::size_t more) {
    if (size_ + more > room_) make_room(more);
    size_ += more;
    budget_.add(more);
    return bytes_.get() + size_ - more;
  }
  [[nodiscard]] std::string_view view(Range range) const {
    const Extent& extent = ranges_[range];
    return {bytes_.get() + extent.begin, std::min(extent.end, size_) - extent.begin};
  }

  // Squeezes out the bytes that are in no range.
  void compact();

 private:
  static constexpr std::size_t kOpen = SIZE_MAX;

  struct Extent {
    std::size_t begin;  // kOpen in a free slot
    std::size_t end;
  };
  struct Free {
    void operator()(char* bytes) const { std::free(bytes); }
  };

  void make_room(std::size_t more);
  void shrink_to(std::size_t size);

  Budget& budget_;
  // From realloc, which grows a large block without copying it and leaves its unused pages untouched.
  std::unique_ptr<char, Free> bytes_;
  std::size_t size_ = 0;
  std::size_t room_ = 0;
  std::size_t open_ = 0;
  Pool<Extent> ranges_;
};

}  // namespace xsift::runtime
