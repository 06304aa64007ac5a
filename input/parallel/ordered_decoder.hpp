// Decompression beside the thread that wants the bytes.
//
//   caller: reads --blocks--> decoder, in order --output--> caller
//                 \--pieces--> helpers --/
//
// Only the caller reads the source, so no other thread meets a user's code or waits on a pipe, and all of
// them stop within a step. It reads ahead only what is ready, and waits for input only when all that came
// before has been given out. The decoder joins a helper's piece where that is proved right, and otherwise
// decodes the bytes itself, so every fault is found as it would be on one thread. One gzip stream has no
// pieces, and gains only the decoder's thread.
#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <string_view>

#include "input/codecs/decompressor.hpp"
#include "input/source/source.hpp"

namespace xsift::input {

class OrderedDecoder {
 public:
  // Carries on from where `decompressor` is, with `unread` and then `source`, and borrows both. Throws
  // std::system_error, having changed neither, if no thread can be started.
  OrderedDecoder(Source& source, Decompressor& decompressor, std::string_view unread, unsigned threads);
  OrderedDecoder(const OrderedDecoder&) = delete;
  OrderedDecoder& operator=(const OrderedDecoder&) = delete;
  ~OrderedDecoder();

  // Reads as Source::read() does. Throws what the source or the decompressor did, in its turn.
  std::size_t read(std::span<char> space);
  // True only if read() is sure not to wait.
  [[nodiscard]] bool holds_output() const;

 private:
  class Crew;
  std::unique_ptr<Crew> crew_;
};

}  // namespace xsift::input
