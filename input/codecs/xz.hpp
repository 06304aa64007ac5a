// xz, a block at a time. liblzma decodes each part, and the order of the parts is kept here:
//
//   header   block   block...   index   footer
//
// A block depends on the header only for its kind of checksum, so any thread can decode it.
#pragma once

#include <lzma.h>

#include <cstdint>
#include <memory>
#include <string>

#include "input/codecs/codec.hpp"

namespace xsift::input {

// One block: its header, data and checksum.
class XzBlockCodec final : public Codec {
 public:
  XzBlockCodec(lzma_check check, std::uint64_t memory) : check_(check), memory_(memory) {}
  ~XzBlockCodec() override { release_window(); }

  Step decode(std::string_view& input, std::span<char> output) override;
  void restart() override;
  // Call it only when the block has ended.
  void release_window() { lzma_end(&stream_); }

  [[nodiscard]] lzma_check check() const { return check_; }
  // Its sizes are known once the block has ended.
  [[nodiscard]] const lzma_block& block() const { return block_; }

 private:
  Status begin();

  lzma_check check_;
  std::uint64_t memory_;
  std::string header_;
  bool begun_ = false;
  bool ended_ = false;
  lzma_block block_{};
  lzma_stream stream_{};
};

// One stream. A step ends after the stream's header and after each block.
class XzCodec final : public Codec {
 public:
  explicit XzCodec(std::uint64_t memory) : memory_(memory) { restart(); }
  ~XzCodec() override { lzma_index_hash_end(index_, nullptr); }

  Step decode(std::string_view& input, std::span<char> output) override;
  void restart() override;

  // Whether a block or the index comes next.
  [[nodiscard]] bool between_blocks() const { return part_ == Part::between; }
  // That of the latest header.
  [[nodiscard]] lzma_check check() const { return flags_.check; }
  // Between blocks, carries on from where `block` is, which began at this very byte and has met no fault.
  void adopt(std::unique_ptr<XzBlockCodec> block);

 private:
  enum class Part : std::uint8_t { header, between, block, index, footer };

  Status read_header(std::string_view& input);
  Step read_block(std::string_view& input, std::span<char> output);
  Status read_index(std::string_view& input);
  Status read_footer(std::string_view& input);

  std::uint64_t memory_;
  Part part_ = Part::header;
  std::string gathered_;  // the bytes so far of the header or footer
  lzma_stream_flags flags_{};
  std::unique_ptr<XzBlockCodec> block_;
  lzma_index_hash* index_ = nullptr;  // what the index must say of the blocks so far
};

}  // namespace xsift::input
