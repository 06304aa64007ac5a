#include "runtime/results/byte_store.hpp"

#include <algorithm>
#include <new>
#include <vector>

namespace xsift::runtime {
namespace {

constexpr std::size_t kLeastRoom = std::size_t{64} << 10U;

}  // namespace

void ByteStore::free(Range range) {
  if (ranges_[range].end == kOpen) --open_;
  ranges_[range].begin = kOpen;
  ranges_.give_back(range);
  if (ranges_.used() == 0) shrink_to(0);
}

void ByteStore::consume(Range range) {
  if (ranges_.used() == 1) shrink_to(0);
  ranges_[range].begin = size_;
}

void ByteStore::shrink_to(std::size_t size) {
  budget_.remove(size_ - size);
  size_ = size;
}

// Leaves as much room as there are bytes in use, so that compacting costs a constant for each byte appended.
void ByteStore::make_room(std::size_t more) {
  compact();
  const std::size_t wanted = std::max({kLeastRoom, 2 * (size_ + more), std::size_t{ranges_.slots()}});
  if (wanted <= room_ && wanted * 4 > room_) return;
  char* moved = static_cast<char*>(std::realloc(bytes_.get(), wanted));
  if (moved == nullptr) throw std::bad_alloc();
  static_cast<void>(bytes_.release());  // NOLINT(bugprone-unused-return-value): realloc has taken it
  bytes_.reset(moved);
  room_ = wanted;
}

void ByteStore::compact() {
  std::vector<Extent*> live;
  for (Range range = 0; range < ranges_.slots(); ++range) {
    if (ranges_[range].begin != kOpen) live.push_back(&ranges_[range]);
  }
  std::ranges::sort(live, {}, &Extent::begin);
  std::size_t kept = 0;  // bytes before this place in the old layout have been moved or dropped
  std::size_t gap = 0;
  for (Extent* extent : live) {
    if (extent->begin > kept) {
      gap += extent->begin - kept;
      kept = extent->begin;
    }
    const std::size_t end = std::min(extent->end, size_);
    if (end > kept) {
      if (gap > 0) std::memmove(bytes_.get() + kept - gap, bytes_.get() + kept, end - kept);
      kept = end;
    }
    extent->begin -= gap;
    if (extent->end != kOpen) extent->end -= gap;
  }
  shrink_to(kept - gap);
}

}  // namespace xsift::runtime
