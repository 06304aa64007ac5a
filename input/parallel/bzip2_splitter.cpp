#include "input/parallel/bzip2_splitter.hpp"

#include <new>
#include <string_view>
#include <utility>

#include "input/codecs/codec.hpp"

namespace xsift::input {
namespace {

constexpr std::string_view kBzip2BlockMagic = "1AY&SY";
constexpr std::size_t kBzip2StreamMagic = 4;  // "BZh" and the level
constexpr std::uint64_t kLongestPiece = std::uint64_t{2} << 20U;
constexpr std::size_t kMostPieceBlocks = 1024;
constexpr std::size_t kMostPieceBuffers = 80;

bool decode_piece(const Bzip2Piece& piece, BufferPool& pool, const std::atomic<bool>& stop,
                  std::vector<std::unique_ptr<Buffer>>& output) {
  const auto codec = bzip2_codec(0);
  std::uint64_t position = piece.begin;
  for (const auto& block : piece.blocks) {
    auto input = std::string_view(block->bytes).substr(position - block->offset, piece.end - position);
    position += input.size();
    for (bool more = true; more;) {
      if (stop || output.size() == kMostPieceBuffers) return false;
      auto buffer = pool.take();
      const Codec::Step step = codec->decode(input, buffer->bytes);
      buffer->size = step.size;
      if (step.size != 0) {
        output.push_back(std::move(buffer));
      } else {
        pool.put_back(std::move(buffer));
      }
      if (step.status != Codec::Status::going)
        return step.status == Codec::Status::ended && input.empty() && position == piece.end;
      more = step.size != 0 || !input.empty();
    }
  }
  return false;
}

}  // namespace

std::vector<std::unique_ptr<Buffer>> Bzip2Piece::decode(BufferPool& pool,
                                                        const std::atomic<bool>& stop) const noexcept {
  try {
    std::vector<std::unique_ptr<Buffer>> output;
    if (decode_piece(*this, pool, stop, output)) return output;
    for (auto& buffer : output) pool.put_back(std::move(buffer));
    return {};
  } catch (const std::bad_alloc&) {
    return {};  // the decoder will do it in order, which needs less memory
  }
}

std::vector<Bzip2Piece> Bzip2Splitter::cut(const std::shared_ptr<const PackedBlock>& block) {
  if (block->offset - open_.begin > kLongestPiece || open_.blocks.size() == kMostPieceBlocks) open_ = {};
  if (!open_.blocks.empty()) open_.blocks.push_back(block);
  std::vector<Bzip2Piece> pieces;
  const std::string_view bytes = block->bytes;
  for (std::size_t at = bytes.find(kBzip2BlockMagic, kBzip2StreamMagic); at != std::string_view::npos;
       at = bytes.find(kBzip2BlockMagic, at + 1)) {
    const std::size_t header = at - kBzip2StreamMagic;
    if (!bytes.substr(header).starts_with("BZh")) continue;
    open_.end = block->offset + header;
    if (!open_.blocks.empty()) pieces.push_back(std::move(open_));
    open_ = {.begin = block->offset + header, .end = 0, .blocks = {block}};
  }
  return pieces;
}

}  // namespace xsift::input
