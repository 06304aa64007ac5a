// Detects compression by content and undoes it, both for bytes that are pulled and for bytes that are pushed.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "input/codecs/decompressor.hpp"
#include "input/source/peek_source.hpp"

namespace xsift::input {

// The source with its compression, if any, undone. It reads enough to tell. With several threads, the outer
// compression of a large input is undone on others; `source` is still used only by the thread that reads.
std::unique_ptr<PeekSource> unpack(std::unique_ptr<Source> source, std::uint64_t max_buffer,
                                   unsigned threads = 1, const Salvage& salvage = {});

// The same for pushed bytes. An archive is refused with an InputError, since its members are several inputs.
class Unpacker {
 public:
  // Returns whether it wants more.
  using Sink = std::function<bool(std::string_view)>;

  Unpacker(Sink sink, std::uint64_t max_buffer, Salvage salvage = {}, unsigned layer = 0);

  // Both return whether the sink wants more.
  bool feed(std::string_view bytes);
  bool finish();

 private:
  bool begin(Packing packing);
  bool pass(std::string_view bytes);

  Sink sink_;
  std::uint64_t max_buffer_;
  Salvage salvage_;
  unsigned layer_;
  bool begun_ = false;
  std::string head_;
  std::optional<Decompressor> decompressor_;
  std::vector<char> block_;
  std::unique_ptr<Unpacker> next_;
};

}  // namespace xsift::input
