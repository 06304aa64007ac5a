#include "input/parallel/pieces.hpp"

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "input/codecs/xz.hpp"

namespace xsift::input {

template <typename Step, typename Done>
std::uint64_t Piece::feed(const std::atomic<bool>& dropped, Step step, Done done) {
  std::uint64_t position = begin();
  auto buffer = supplies_.buffers.take();
  for (auto block = input_.blocks.begin(); block != input_.blocks.end();) {
    if (done() || dropped || output_.size() >= supplies_.most_buffers) break;
    std::string_view input = std::string_view((*block)->bytes).substr(position - (*block)->offset);
    const std::optional<std::size_t> size = step(input, buffer->bytes);
    position = (*block)->end() - input.size();
    if (!size) {
      ++block;
    } else if (*size != 0) {
      buffer->size = *size;
      output_.push_back(std::exchange(buffer, supplies_.buffers.take()));
    }
  }
  supplies_.buffers.put_back(std::move(buffer));
  return position - begin();
}

namespace {

// The codec of the member that the decompressor is in, if it is of this kind and between two blocks.
template <typename BlockCodec>
BlockCodec* codec_between_blocks(const Decompressor& decompressor) {
  auto* const codec = dynamic_cast<BlockCodec*>(decompressor.codec());
  return codec != nullptr && !decompressor.between_members() && codec->between_blocks() ? codec : nullptr;
}

class MembersPiece final : public Piece {
 public:
  using Piece::Piece;

  [[nodiscard]] bool follows(const Decompressor& decompressor) const override {
    return decompressor.between_members();
  }

  void decode(const std::atomic<bool>& dropped) override {
    Decompressor ahead(supplies_.memory);
    feed(
        dropped, [&](std::string_view& input, std::span<char> output) { return ahead.step(input, output); },
        [&] { return ahead.failed() || (ahead.between_members() && begin() + ahead.used() >= input_.end); });
    if (ahead.failed()) return;
    if (ahead.between_members()) ahead.release_codec();
    ahead_ = std::move(ahead);
  }

  bool join(Decompressor& decompressor) override {
    if (ahead_) decompressor.adopt(std::move(*ahead_));
    return ahead_.has_value();
  }

 private:
  std::optional<Decompressor> ahead_;
};

class XzPiece final : public Piece {
 public:
  using Piece::Piece;

  [[nodiscard]] bool follows(const Decompressor& decompressor) const override {
    return codec_between_blocks<XzCodec>(decompressor) != nullptr &&
           xz_check_of(decompressor) == supplies_.xz_check;
  }

  void decode(const std::atomic<bool>& dropped) override {
    auto block =
        std::make_unique<XzBlockCodec>(static_cast<lzma_check>(supplies_.xz_check), supplies_.memory);
    Codec::Status status = Codec::Status::going;
    const auto step = [&](std::string_view& input, std::span<char> output) {
      const bool starved = input.empty();
      const Codec::Step made = block->decode(input, output);
      status = made.status;
      given_ += made.size;
      return starved && made.size == 0 ? std::nullopt : std::optional(made.size);
    };
    used_ = feed(dropped, step, [&] { return status != Codec::Status::going; });
    if (status == Codec::Status::ended) block->release_window();
    if (status == Codec::Status::ended || status == Codec::Status::going) block_ = std::move(block);
  }

  bool join(Decompressor& decompressor) override {
    if (!block_) return false;
    codec_between_blocks<XzCodec>(decompressor)->adopt(std::move(block_));
    decompressor.skip(used_, given_);
    return true;
  }

 private:
  std::unique_ptr<XzBlockCodec> block_;
  std::uint64_t used_ = 0;
  std::uint64_t given_ = 0;
};

// The bytes of a decoded block. It gives the block back when it has been read.
class Bzip2Text final : public Source {
 public:
  Bzip2Text(std::unique_ptr<Bzip2Block> block, Spares<Bzip2Block>& spares)
      : block_(std::move(block)), expander_(*block_), spares_(spares) {}

  std::size_t read(std::span<char> space) override {
    if (!block_) return 0;
    const std::size_t size = expander_.read(space);
    if (expander_.done()) spares_.put_back(std::move(block_));
    return size;
  }

  [[nodiscard]] bool may_block() const override { return false; }
  [[nodiscard]] bool done() const { return !block_; }

 private:
  std::unique_ptr<Bzip2Block> block_;
  Bzip2Expander expander_;
  Spares<Bzip2Block>& spares_;
};

// Expanding a block with few runs costs no more than copying it, so that is left to the reader. So is what
// does not fit in the buffers, since a block may expand fiftyfold.
class Bzip2Piece final : public Piece {
 public:
  using Piece::Piece;

  [[nodiscard]] bool follows(const Decompressor& decompressor) const override {
    const auto* const codec = codec_between_blocks<Bzip2Codec>(decompressor);
    return codec != nullptr && begin() * 8 - codec->spare_bits() == input_.bit;
  }

  void decode(const std::atomic<bool>& /*dropped*/) override {
    std::string bytes;
    bytes.reserve(input_.blocks.back()->end() - origin());
    for (const auto& packed : input_.blocks) bytes += packed->bytes;
    auto block = supplies_.bzip2_blocks.take();
    auto workspace = supplies_.bzip2_workspaces.take();
    if (workspace->decode(bytes, input_.bit - origin() * 8, *block) == Bzip2Verdict::sound)
      keep(std::move(block));
    // This comes last, so that the thread's next piece finds the same workspace, which is in its cache.
    supplies_.bzip2_workspaces.put_back(std::move(workspace));
  }

  bool join(Decompressor& decompressor) override {
    if (!text_ || !codec_between_blocks<Bzip2Codec>(decompressor)->accept(summary_)) return false;
    decompressor.skip(origin() + (summary_.end_bit + 7) / 8 - begin(), summary_.expanded_size);
    return true;
  }

  std::unique_ptr<Source> take_rest() override { return text_->done() ? nullptr : std::move(text_); }

 private:
  static constexpr std::size_t kLeastBytesPerCheapRun = 256;

  [[nodiscard]] std::uint64_t origin() const { return input_.blocks.front()->offset; }

  void keep(std::unique_ptr<Bzip2Block> block) {
    summary_ = {.size = block->size,
                .expanded_size = block->expanded_size,
                .crc = block->crc,
                .end_bit = block->end_bit,
                .last_byte = block->last_byte,
                .text = {},
                .runs = {}};
    const bool many_runs = block->runs.size() * kLeastBytesPerCheapRun > block->expanded_size;
    auto text = std::make_unique<Bzip2Text>(std::move(block), supplies_.bzip2_blocks);
    while (many_runs && !text->done() && output_.size() < supplies_.most_buffers) {
      Buffer& buffer = *output_.emplace_back(supplies_.buffers.take());
      buffer.size = text->read(buffer.bytes);
    }
    text_ = std::move(text);
  }

  Bzip2Block summary_;  // all but its bytes
  std::unique_ptr<Bzip2Text> text_;
};

}  // namespace

std::unique_ptr<Piece> members_piece(PieceInput input, PieceSupplies& supplies) {
  return std::make_unique<MembersPiece>(std::move(input), supplies);
}

std::unique_ptr<Piece> xz_piece(PieceInput input, PieceSupplies& supplies) {
  return std::make_unique<XzPiece>(std::move(input), supplies);
}

std::unique_ptr<Piece> bzip2_piece(PieceInput input, PieceSupplies& supplies) {
  return std::make_unique<Bzip2Piece>(std::move(input), supplies);
}

unsigned xz_check_of(const Decompressor& decompressor) {
  const auto* const codec = dynamic_cast<const XzCodec*>(decompressor.codec());
  return codec != nullptr ? codec->check() : LZMA_CHECK_NONE;
}

}  // namespace xsift::input
