#include "input/source/peek_source.hpp"

namespace xsift::input {

std::string_view PeekSource::peek(std::size_t least) {
  while (head_.size() < least && !ended_ && !failure_) {
    const std::size_t before = head_.size();
    std::size_t size = 0;
    head_.resize(before + kPeekSize);
    try {
      size = inner_->read(std::span(head_).subspan(before));
      ended_ = size == 0;
    } catch (...) {
      failure_ = std::current_exception();
    }
    head_.resize(before + size);
  }
  return head_;
}

Packing PeekSource::packing() {
  for (;;) {
    if (const auto packing = packing_of(head_, ended_ || failure_)) return *packing;
    peek(head_.size() + 1);
  }
}

std::size_t PeekSource::read(std::span<char> space) {
  if (served_ < head_.size()) {
    const std::size_t size = head_.copy(space.data(), space.size(), served_);
    served_ += size;
    return size;
  }
  if (failure_) std::rethrow_exception(failure_);
  if (ended_) return 0;
  const std::size_t size = inner_->read(space);
  ended_ = size == 0;
  return size;
}

void PeekSource::seek(std::uint64_t offset) {
  inner_->seek(offset);
  served_ = head_.size();
  ended_ = false;
}

}  // namespace xsift::input
