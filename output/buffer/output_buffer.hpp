// The buffer between results and the writer: small pieces are gathered, large ones go straight through.
#pragma once

#include <array>
#include <cstddef>
#include <cstring>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <utility>

namespace xsift::output {

class OutputBuffer {
 public:
  explicit OutputBuffer(std::function<void(std::string_view)> writer) : writer_(std::move(writer)) {}

  void put(std::string_view bytes) {
    if (bytes.size() > capacity_ - size_) {
      put_after_flush(bytes);
    } else if (!bytes.empty()) {
      std::memcpy(buffer_->data() + size_, bytes.data(), bytes.size());
      size_ += bytes.size();
    }
  }

  void put(char byte) {
    if (size_ == capacity_) make_room();
    (*buffer_)[size_++] = byte;
  }

  // As the content of an element.
  void put_escaped(std::string_view text);
  void flush();

  [[nodiscard]] bool empty() const { return size_ == 0; }
  // Whether the writer has thrown.
  [[nodiscard]] bool broken() const { return writing_; }

 private:
  static constexpr std::size_t kCapacity = std::size_t{64} << 10U;  // what a pipe holds
  using Bytes = std::array<char, kCapacity>;

  void make_room();
  void put_after_flush(std::string_view bytes);
  void write(std::string_view bytes);

  std::function<void(std::string_view)> writer_;
  // Made at the first use, since each of many small files that are read ahead has a buffer and hardly uses
  // it.
  std::unique_ptr<Bytes> buffer_;
  std::size_t capacity_ = 0;
  std::size_t size_ = 0;
  std::string escaped_;
  bool writing_ = false;
};

}  // namespace xsift::output
