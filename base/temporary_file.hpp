// Bytes that wait on disk, in $TMPDIR or else /tmp. The file has no name, so it goes however the process
// ends.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

namespace xsift {

// The file is made by the first append. All calls throw Error.
class TemporaryFile {
 public:
  TemporaryFile() = default;
  TemporaryFile(const TemporaryFile&) = delete;
  TemporaryFile& operator=(const TemporaryFile&) = delete;
  ~TemporaryFile();

  // If it throws, none of the bytes count as written.
  void append(std::string_view bytes);
  // Fills the space, which must not reach past size().
  void read(std::uint64_t offset, std::span<char> space) const;
  // Gives the disk's space back.
  void clear();
  [[nodiscard]] std::uint64_t size() const { return size_; }

 private:
  [[noreturn]] void fail(const char* action) const;

  std::string folder_;
  int descriptor_ = -1;
  std::uint64_t size_ = 0;
};

}  // namespace xsift
