// A place in the bytes of a zip, from which a reader can look ahead, and step a little way back.
#pragma once

#include <cstddef>
#include <cstdint>
#include <exception>
#include <string>
#include <string_view>
#include <vector>

#include "input/source/source.hpp"
#include "xsift/error.hpp"

namespace xsift::input {

class ZipCursor {
 public:
  // Borrows the source, which is at its start.
  explicit ZipCursor(Source& source) : source_(source) {}

  [[nodiscard]] std::uint64_t position() const { return buffer_offset_ + begin_; }
  // The bytes from here on: at least this many, unless the source ends. They are valid until the next look or
  // seek. A fault of the source is thrown by every look that meets it.
  std::string_view look(std::size_t least);
  // Whether this many bytes can be looked at without waiting. It reads what input is ready.
  bool has_ready(std::size_t least);
  // Exactly this many bytes, which it passes. Throws InputError if the source ends first.
  std::string_view take(std::size_t size);
  // Passes bytes that have been looked at.
  void advance(std::size_t size) { begin_ += size; }
  // Returns over at most kLongestRetreat bytes that it has just passed.
  void retreat(std::size_t size) { begin_ -= size; }
  // Only for a source that has a size.
  void seek(std::uint64_t offset);

  [[nodiscard]] InputError damage(const std::string& cause) const;
  [[nodiscard]] InputError cut_off() const;

 private:
  static constexpr std::size_t kLongestRetreat = 8;

  void read_more();

  Source& source_;
  std::vector<char> buffer_;
  std::uint64_t buffer_offset_ = 0;  // of the buffer's first byte in the source
  std::size_t begin_ = 0;
  std::size_t end_ = 0;
  bool ended_ = false;
  std::exception_ptr fault_;
};

}  // namespace xsift::input
