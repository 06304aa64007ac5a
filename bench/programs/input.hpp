// Reading a file in blocks, for the peers that stream.
#pragma once

#include <fcntl.h>
#include <unistd.h>

#include <cstddef>
#include <cstdio>
#include <cstdlib>

namespace xsift::bench {

inline constexpr std::size_t kBlockSize = std::size_t{64} << 10U;

// Any failure ends the program.
class Input {
 public:
  explicit Input(const char* path) : path_(path), descriptor_(open(path, O_RDONLY)) {
    if (descriptor_ < 0) fail();
  }
  Input(const Input&) = delete;
  Input& operator=(const Input&) = delete;
  ~Input() { close(descriptor_); }

  // Reads up to kBlockSize bytes, and none only at the end.
  std::size_t read_block(void* block) const {
    const ssize_t size = read(descriptor_, block, kBlockSize);
    if (size < 0) fail();
    return static_cast<std::size_t>(size);
  }

 private:
  [[noreturn]] void fail() const {
    std::perror(path_);
    std::exit(2);
  }

  const char* path_;
  int descriptor_;
};

}  // namespace xsift::bench
