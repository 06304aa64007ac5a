#include "xml/input.hpp"

#include <algorithm>
#include <cstring>
#include <string_view>
#include <utility>

#include "xml/reader.hpp"

namespace xsift::xml {

// Moving the unfinished token costs its length, so a long one moves only when the buffer is full, and then
// into one with as much room again.
void Input::make_room(std::size_t size) {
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

std::span<char> Input::space(std::size_t size) {
  make_room(unread_ + size);
  return {end_ + unread_, size};
}

void Input::commit(std::size_t size) {
  if (size == 0) return;
  source_.copy(end_, unread_, source_.size() - unread_);  // the start of a character that was cut
  fresh_ = std::exchange(unread_, 0) + size;
  received_ += size;
}

bool Input::advance() {
  if (const std::size_t size = std::exchange(fresh_, 0); size > 0) {
    if (!scan_in_place(size)) {
      source_.assign(end_, size);
      unread_ = size;
      decode();
    }
  } else if (std::exchange(decode_again_, false) && unread_ > 0) {
    decode();
  } else {
    return false;
  }
  std::memset(end_, 0, BlockIndex::kPadding);
  if (unread_ > 0) {
    fault_ = decoder_.fault(std::string_view(source_).substr(source_.size() - unread_), received_ - unread_,
                            false);
  }
  return true;
}

void Input::close() {
  if (unread_ == 0) return;
  fault_ =
      decoder_.fault(std::string_view(source_).substr(source_.size() - unread_), received_ - unread_, true);
}

void Input::scan(std::size_t size) {
  block_ = end_;
  std::memset(block_ + size, 0, BlockIndex::kPadding);
  index_.reserve(size);
  kernels_.scan({block_, size}, index_);
}

bool Input::scan_in_place(std::size_t size) {
  if (!expect_plain_ || decoder_.after_carriage_return) return false;
  scan(size);
  if (decoder_.encoding != Encoding::utf8 && (!index_.ascii || index_.size < size)) return false;
  if (block_[index_.size] == '\r') return false;
  end_ += index_.size;
  unread_ = size - index_.size;
  source_.assign(end_, unread_);
  return true;
}

void Input::decode() {
  make_room(Decoder::kMostGrowth * unread_);
  const std::size_t joined = joined_.size();
  const std::string_view source = std::string_view(source_).substr(source_.size() - unread_);
  const std::size_t size = decoder_.decode(kernels_, source, end_, place_of(end_), joined_);
  expect_plain_ = size == source.size() && joined_.size() == joined;
  scan(size);
  cut(block_ + index_.size);
  if (unread_ > 0) decoder_.after_carriage_return = false;
}

// Ends the window at `at`, and counts the source that comes after it as unread.
void Input::cut(const char* at) {
  end_ = begin_ + (at - begin_);
  joined_.erase(std::upper_bound(joined_.begin(), joined_.end(), place_of(at)), joined_.end());
  unread_ = received_ - offset(at);
}

void Input::declare_encoding(const char* from, const char* at, std::string_view name) {
  const bool marked = start_place_ > 0 && at_start(from);
  const std::optional<Encoding> named = name.empty() || marked ? Encoding::utf8 : declared_encoding(name);
  if (!named) throw Fault(name.data(), "the encoding '" + excerpt(name) + "' is not supported");
  const Encoding encoding = *named;
  if (encoding == decoder_.encoding) return;
  cut(at);
  // A block that was scanned in place is its own source.
  if (unread_ > source_.size()) source_.insert(0, at, unread_ - source_.size());
  decoder_ = {encoding};
  decode_again_ = true;
  fault_.clear();
}

void Input::discard(const char* at) {
  if (at == begin_) return;
  begin_position_ = position(at);
  begin_place_ = place_of(at);
  begin_ += at - begin_;
  const auto kept = std::upper_bound(joined_.begin(), joined_.end(), begin_place_);
  measured_offset_ += static_cast<std::uint64_t>(kept - joined_.begin());
  joined_.erase(joined_.begin(), kept);
}

const char* Input::skip_blank(const char* from, const char* to) {
  if (place_of(from) == 0 && std::string_view(from, to).starts_with("\xEF\xBB\xBF")) {
    start_place_ = 3;
    discard(from += start_place_);
    known_position_.column = --begin_position_.column;
  }
  return std::find_if_not(from, to, is_space);
}

std::uint64_t Input::offset(const char* at) {
  const auto source_size = [this](const char* from, const char* to) {
    const std::string_view text(from, to);
    return decoder_.encoding == Encoding::latin1 ? kernels_.count_characters(text) : text.size();
  };
  const char* const measured = text_at(measured_place_);
  if (at >= measured) {
    measured_offset_ += source_size(measured, at);
  } else {
    measured_offset_ -= source_size(at, measured);
  }
  measured_place_ = place_of(at);
  const auto later = std::upper_bound(joined_.begin(), joined_.end(), measured_place_);
  return measured_offset_ + static_cast<std::uint64_t>(later - joined_.begin());
}

Position Input::position(const char* at) {
  if (place_of(at) < known_place_) {
    known_place_ = begin_place_;
    known_position_ = begin_position_;
  }
  std::string_view text(text_at(known_place_), at);
  if (const std::size_t lines = kernels_.count_line_ends(text); lines > 0) {
    known_position_.line += lines;
    known_position_.column = 1;
    text.remove_prefix(text.rfind('\n') + 1);
  }
  known_position_.column += kernels_.count_characters(text);
  known_position_.offset = offset(at);
  known_place_ = place_of(at);
  return known_position_;
}

}  // namespace xsift::xml
