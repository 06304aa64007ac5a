// Decompression told by content, for bytes that are pulled and for bytes that are pushed.
#pragma once

#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "input/codecs/decompressor.hpp"
#include "input/source/detect_packing.hpp"
#include "input/source/source.hpp"

namespace xsift::input {

// A source whose first bytes can be looked at before they are read.
class PeekSource final : public Source {
 public:
  explicit PeekSource(std::unique_ptr<Source> inner) : inner_(std::move(inner)) {}

  // Before any read(): the first bytes, at least this many unless the source ends or fails. A failure is
  // kept for read() to throw in its turn.
  std::string_view peek(std::size_t least);
  [[nodiscard]] bool failed() const { return static_cast<bool>(failure_); }
  [[nodiscard]] Packing packing();

  std::size_t read(std::span<char> space) override;
  [[nodiscard]] bool may_block() const override { return served_ == head_.size() && inner_->may_block(); }
  [[nodiscard]] std::optional<std::uint64_t> size() const override { return inner_->size(); }
  void seek(std::uint64_t offset) override;

 private:
  std::unique_ptr<Source> inner_;
  std::string head_;
  std::size_t served_ = 0;
  bool ended_ = false;
  std::exception_ptr failure_;
};

// The source, which is known to be compressed, with one layer of compression undone.
std::unique_ptr<Source> decompress(std::unique_ptr<Source> source, std::uint64_t max_buffer);

// The source with its compression, if any, undone. It reads enough to tell. With several threads, the outer
// compression of a large input is undone on others; `source` is still used only by the thread that reads.
std::unique_ptr<PeekSource> unpack(std::unique_ptr<Source> source, std::uint64_t max_buffer,
                                   unsigned threads = 1);

// The same for pushed bytes. An archive is refused with an InputError, since its members are several inputs.
class Unpacker {
 public:
  // Returns whether it wants more.
  using Sink = std::function<bool(std::string_view)>;

  Unpacker(Sink sink, std::uint64_t max_buffer, unsigned layer = 0);

  // Both return whether the sink wants more.
  bool feed(std::string_view bytes);
  bool finish();

 private:
  bool begin(Packing packing);
  bool pass(std::string_view bytes);

  Sink sink_;
  std::uint64_t max_buffer_;
  unsigned layer_;
  bool begun_ = false;
  std::string head_;
  std::optional<Decompressor> decompressor_;
  std::vector<char> block_;
  std::unique_ptr<Unpacker> next_;
};

}  // namespace xsift::input
