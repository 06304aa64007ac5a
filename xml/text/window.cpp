#include "xml/text/window.hpp"

#include <algorithm>
#include <cstring>
#include <string_view>
#include <utility>

#include "xml/text/not_xml.hpp"

namespace xsift::xml {

// Moving the unfinished token costs its length, so a long one moves only when the buffer is full, and then
// into one with as much room again.
void Window::make_room(std::size_t size) {
  constexpr std::size_t kAlignment = BlockIndex::kChunk;
  constexpr std::size_t kShortToken = 1024;
  const auto held = static_cast<std::size_t>(end_ - begin_);
  const std::size_t ahead = size + BlockIndex::kPadding;
  const bool fits = ahead <= capacity_ - static_cast<std::size_t>(end_ - buffer_.get());
  if (fits && (held > kShortToken || size < kShortToken)) return;

  const std::size_t behind = BlockIndex::kBefore + held;
  const std::size_t needed = behind + held + kAlignment + ahead;
  decltype(buffer_) old;
  if (needed > capacity_) {
    capacity_ = needed + 2 * kShortToken;
    old = std::exchange(buffer_, std::make_unique_for_overwrite<char[]>(capacity_));
  }
  // The next block starts on a cache line.
  void* aligned = buffer_.get() + behind;
  std::size_t room = capacity_ - behind;
  char* const end = static_cast<char*>(std::align(kAlignment, ahead, aligned, room));
  if (begin_ == nullptr) {
    std::memset(end - behind, ' ', behind);
  } else {
    std::memmove(end - behind, end_ - behind, behind);
  }
  begin_ = end - held;
  block_ = end_ = end;
}

std::span<char> Window::space(std::size_t size) {
  make_room(unread_ + size);
  return {end_ + unread_, size};
}

void Window::commit(std::size_t size) {
  if (size == 0) return;
  if (head_.size() < kHeadSize) head_.append(end_ + unread_, std::min(size, kHeadSize - head_.size()));
  source_.copy(end_, unread_, source_.size() - unread_);  // what was held back, such as half a character
  fresh_ = std::exchange(unread_, 0) + size;
  received_ += size;
}

bool Window::advance(bool outside) {
  if (next_encoding_) {
    use_encoding(*next_encoding_);
    next_encoding_.reset();
  }
  const bool ready = started_ || start();
  const std::size_t size = std::exchange(fresh_, 0);
  if (size > 0 && ready && fault_.text.empty() && scan_in_place(size)) {
    std::memset(end_, 0, BlockIndex::kPadding);
    return true;
  }
  if (size > 0) {
    source_.assign(end_, size);
    unread_ = size;
    trusting_ = true;
  }
  const bool more = ready && fault_.text.empty() && decode_unread(outside);
  if (!more) scan(0);  // so that the index is never that of bytes outside the window
  std::memset(end_, 0, BlockIndex::kPadding);
  return more || !fault_.text.empty();
}

void Window::scan(std::size_t size) {
  block_ = end_;
  std::memset(block_ + size, 0, BlockIndex::kPadding);
  index_.reserve(size);
  kernels_.scan({block_, size}, index_);
}

bool Window::scan_in_place(std::size_t size) {
  if (!expect_plain_ || decoder_.after_carriage_return || padding_ > 0 || !decoder_.extends_ascii())
    return false;
  scan(size);
  if (decoder_.encoding.form != Form::utf8 && (!index_.ascii || index_.size < size)) return false;
  if (block_[index_.size] == '\r') return false;
  end_ += index_.size;
  unread_ = size - index_.size;
  source_.assign(end_, unread_);
  trusting_ = false;
  return true;
}

// False if no block was made.
bool Window::decode_unread(bool outside) {
  if (unread_ == 0) return false;
  if (false_padding_ == 0 && outside && may_end_document(end_[-1])) {
    if (!cross_boundary() || !fault_.text.empty()) return false;
  }
  if (false_padding_ > 0) {
    decode_false_padding();
    return true;
  }
  const std::size_t size = std::min(unread_, slice_);
  const bool was_trusting = trusting_;
  const std::size_t read = decode(unread().substr(0, size), closed_ && size == unread_);
  unread_ -= read;
  slice_ = std::min(slice_ + read, kLargestSlice);
  return read > 0 || was_trusting != trusting_ || !fault_.text.empty();
}

// Makes a block from the start of `source`, and returns how many of its bytes that took.
std::size_t Window::decode(std::string_view source, bool at_end) {
  make_room(Decoder::room_for(source.size()));
  const std::size_t seams = seams_.size();
  Decoder::Result result =
      decoder_.decode(kernels_, {source, end_, place_of(end_), at_end, trusting_}, seams_);
  if (result.read > 0) expect_plain_ = result.written == result.read && seams_.size() == seams;
  scan(result.written);
  end_ += index_.size;
  if (index_.size == result.written) {
    fault_ = std::move(result.fault);
    return result.read;
  }
  // The scan stopped at bytes that were taken on trust. If they start the block, they were not merely cut.
  if (index_.size == 0) trusting_ = false;
  decoder_.after_carriage_return = false;
  result.read -= decoder_.source_size(kernels_, {end_, block_ + result.written});
  for (; seams_.size() > seams && seams_.back().place > place_of(end_); seams_.pop_back()) {
    result.read -= static_cast<std::size_t>(seams_.back().extra);
  }
  return result.read;
}

void Window::patch(const char* from, const char* to, std::string_view markup) {
  if (!options_.patch) return;
  const std::uint64_t start = offset(from);
  options_.patch(start, offset(to), markup);
}

void Window::count_repairs(const char* at) {
  constexpr std::size_t kReplacementSize = 3;
  if (!decoder_.recover) return;
  for (Seam& seam : seams_) {
    if (seam.place > place_of(at)) break;
    if (const std::optional<Repair> kind = std::exchange(seam.repair, std::nullopt)) {
      const char* const replacement = text_at(seam.place - kReplacementSize);
      repair(*kind, replacement);
      patch(replacement, replacement + kReplacementSize, {replacement, kReplacementSize});
    }
  }
}

void Window::discard(const char* at) {
  if (at == begin_) return;
  count_repairs(at);
  begin_position_ = position(at);
  begin_place_ = place_of(at);
  begin_ += at - begin_;
  seams_.erase(seams_.begin(),
               seams_.begin() + static_cast<std::ptrdiff_t>(std::exchange(measured_seams_, 0)));
  marks_.erase(marks_.begin(), std::upper_bound(marks_.begin(), marks_.end(), begin_place_));
}

// A negative `extra` wraps around, which gives the same sum in unsigned arithmetic.
std::uint64_t Window::offset(const char* at) {
  const char* const measured = text_at(measured_place_);
  if (at >= measured) {
    measured_offset_ += decoder_.source_size(kernels_, {measured, at});
  } else {
    measured_offset_ -= decoder_.source_size(kernels_, {at, measured});
  }
  measured_place_ = place_of(at);
  // Locals, since the compiler cannot know that a store to a member leaves the seams alone.
  std::size_t seam = measured_seams_;
  std::int64_t extra = 0;
  while (seam < seams_.size() && seams_[seam].place <= measured_place_) extra += seams_[seam++].extra;
  while (seam > 0 && seams_[seam - 1].place > measured_place_) extra -= seams_[--seam].extra;
  measured_seams_ = seam;
  measured_offset_ += static_cast<std::uint64_t>(extra);
  return measured_offset_;
}

// The scan has counted those of the whole block, so it may be less work to count those outside [from, to).
std::size_t Window::count_line_ends(const char* from, const char* to) const {
  const bool indexed = end_ - block_ == static_cast<std::ptrdiff_t>(index_.size);
  if (!indexed || from > block_ || to > end_ || end_ - to >= to - block_)
    return kernels_.count_line_ends({from, to});
  return kernels_.count_line_ends({from, block_}) + index_.line_ends - kernels_.count_line_ends({to, end_});
}

std::uint64_t Window::line(const char* at) {
  if (line_place_ < begin_place_) {
    line_place_ = begin_place_;
    line_ = begin_position_.line;
  }
  const char* const known = text_at(std::exchange(line_place_, place_of(at)));
  line_ = at >= known ? line_ + count_line_ends(known, at) : line_ - count_line_ends(at, known);
  return line_;
}

Position Window::position(const char* at) {
  if (place_of(at) < known_place_) {
    known_place_ = begin_place_;
    known_position_ = begin_position_;
  }
  std::string_view text(text_at(known_place_), at);
  if (const std::size_t lines = count_line_ends(text.data(), at); lines > 0) {
    known_position_.line += lines;
    known_position_.column = 1;
    // Lines may be long, and rfind() goes a byte at a time.
    text = {static_cast<const char*>(memrchr(text.data(), '\n', text.size())) + 1, at};
  }
  const auto marks_up_to = [this](const char* to) {
    return static_cast<std::size_t>(std::upper_bound(marks_.begin(), marks_.end(), place_of(to)) -
                                    marks_.begin());
  };
  known_position_.column += kernels_.count_characters(text) - (marks_up_to(at) - marks_up_to(text.data()));
  known_position_.offset = offset(at);
  known_place_ = place_of(at);
  return known_position_;
}

}  // namespace xsift::xml
