// The bytes of one zip member as they are in the archive.
//
// A writer that cannot seek gives their size only in a descriptor after them. The right descriptor is the one
// that counts all the bytes before it; a descriptor of a zip nested in the member counts fewer.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

#include "input/archive/zip/cursor.hpp"

namespace xsift::input {

class ZipPackedData {
 public:
  // Borrows the cursor, which is at the first byte.
  ZipPackedData(ZipCursor& cursor, std::optional<std::uint64_t> size)
      : cursor_(cursor), start_(cursor.position()), certain_(size.value_or(0)), complete_(size.has_value()) {}

  // The next bytes, which the caller passes with the cursor: none at the end. Throws InputError.
  std::string_view look();
  // Whether look() is sure to give bytes without waiting.
  bool ready();
  [[nodiscard]] std::uint64_t passed() const { return cursor_.position() - start_; }
  // A codec has found the end. That is the only way to find a descriptor that lacks its optional mark.
  void end_here();
  void pass_rest();

 private:
  static constexpr std::size_t kThroughPackedSize =
      12;  // the bytes of a descriptor that tell whether it is right

  void search();

  ZipCursor& cursor_;
  std::uint64_t start_;
  std::uint64_t certain_;  // how many bytes are known to belong to the member
  bool complete_;          // whether those are all of its bytes
};

}  // namespace xsift::input
