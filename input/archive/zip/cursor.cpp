#include "input/archive/zip/cursor.hpp"

#include <algorithm>

#include "input/archive/archive.hpp"
#include "input/parallel/buffers.hpp"

namespace xsift::input {

std::string_view ZipCursor::look(std::size_t least) {
  while (end_ - begin_ < least && !ended_) {
    if (fault_) std::rethrow_exception(fault_);
    read_more();
  }
  return {buffer_.data() + begin_, end_ - begin_};
}

bool ZipCursor::has_ready(std::size_t least) {
  while (end_ - begin_ < least && !ended_ && !fault_ && !source_.may_block()) read_more();
  return end_ - begin_ >= least;
}

// A read goes up to a multiple of kBufferSize, so a file is cut at the same places wherever reading began.
void ZipCursor::read_more() {
  if (begin_ > kLongestRetreat) {
    const std::size_t dropped = begin_ - kLongestRetreat;
    std::copy(buffer_.data() + dropped, buffer_.data() + end_, buffer_.data());
    buffer_offset_ += dropped;
    begin_ -= dropped;
    end_ -= dropped;
  }
  buffer_.resize(std::max(buffer_.size(), end_ + kBufferSize));
  try {
    const std::size_t size =
        source_.read({buffer_.data() + end_, kBufferSize - (buffer_offset_ + end_) % kBufferSize});
    end_ += size;
    ended_ = size == 0;
  } catch (...) {
    fault_ = std::current_exception();
  }
}

std::string_view ZipCursor::take(std::size_t size) {
  const std::string_view bytes = look(size).substr(0, size);
  if (bytes.size() < size) throw cut_off();
  advance(size);
  return bytes;
}

void ZipCursor::seek(std::uint64_t offset) {
  if (offset >= buffer_offset_ && offset - buffer_offset_ <= end_) {
    begin_ = offset - buffer_offset_;
    return;
  }
  source_.seek(offset);
  buffer_offset_ = offset;
  begin_ = end_ = 0;
  ended_ = false;
}

InputError ZipCursor::damage(const std::string& cause) const {
  return archive_damage(Packing::zip, position(), cause);
}

InputError ZipCursor::cut_off() const {
  return archive_damage(Packing::zip, buffer_offset_ + end_,
                        "it does not end with its directory; is the file complete?");
}

}  // namespace xsift::input
