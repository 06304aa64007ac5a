#include "output/buffer/output_buffer.hpp"

#include "xml/events/escape.hpp"

namespace xsift::output {

void OutputBuffer::put_escaped(std::string_view text) {
  for (std::size_t start = 0; start < text.size(); start += kCapacity) {
    escaped_.clear();
    xml::append_escaped_text(escaped_, text.substr(start, kCapacity));
    put(escaped_);
  }
}

void OutputBuffer::flush() {
  if (size_ != 0) write({buffer_->data(), std::exchange(size_, 0)});
}

void OutputBuffer::make_room() {
  flush();
  if (!buffer_) buffer_ = std::make_unique_for_overwrite<Bytes>();
  capacity_ = kCapacity;
}

void OutputBuffer::put_after_flush(std::string_view bytes) {
  make_room();
  if (bytes.size() >= kCapacity) {
    write(bytes);
  } else {
    size_ = bytes.copy(buffer_->data(), bytes.size());
  }
}

void OutputBuffer::write(std::string_view bytes) {
  writing_ = true;
  writer_(bytes);
  writing_ = false;
}

}  // namespace xsift::output
