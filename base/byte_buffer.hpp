// Bytes that are built from many small pieces. Unlike a string's, its appends are inlined and write no NUL.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstring>
#include <memory>
#include <string_view>
#include <utility>

namespace xsift {

class ByteBuffer {
 public:
  // Makes room for so many more bytes, which the caller must fill.
  char* extend(std::size_t more) {
    if (more > room_ - size_) [[unlikely]]
      grow(more);
    size_ += more;
    return bytes_.get() + size_ - more;
  }
  ByteBuffer& operator+=(std::string_view bytes) {
    if (!bytes.empty()) std::memcpy(extend(bytes.size()), bytes.data(), bytes.size());
    return *this;
  }
  ByteBuffer& operator+=(char byte) {
    *extend(1) = byte;
    return *this;
  }
  // Several pieces for the price of one test for room.
  template <class... Pieces>
  void append(const Pieces&... pieces) {
    char* out = extend((std::string_view(pieces).size() + ...));
    ((out += std::string_view(pieces).copy(out, std::string_view::npos)), ...);
  }

  void clear() { size_ = 0; }
  [[nodiscard]] std::string_view view() const { return {bytes_.get(), size_}; }

 private:
  [[gnu::noinline]] void grow(std::size_t more) {
    const std::size_t room = std::max(2 * room_, size_ + more);
    auto larger = std::make_unique_for_overwrite<char[]>(room);
    std::copy_n(bytes_.get(), size_, larger.get());
    bytes_ = std::move(larger);
    room_ = room;
  }

  std::unique_ptr<char[]> bytes_;
  std::size_t size_ = 0;
  std::size_t room_ = 0;
};

}  // namespace xsift
