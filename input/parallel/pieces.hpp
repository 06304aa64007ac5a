// The stretches of compressed input that can be decoded without what precedes them: whole members (gzip,
// zstd), a block of xz, and a block of bzip2.
//
// A piece is a guess, since its mark may also occur inside other data. It counts only if the decompressor
// that goes in order arrives at its first bit, in the state that the piece assumed. A piece that runs out of
// input or of room hands over its codec, and the decompressor carries on from there. A piece that meets a
// fault is not used, so the decompressor finds every fault itself.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "input/codecs/bzip2_block.hpp"
#include "input/codecs/decompressor.hpp"
#include "input/parallel/buffers.hpp"
#include "input/source/source.hpp"

namespace xsift::input {

struct PieceInput {
  std::uint64_t bit = 0;  // where its mark starts
  std::uint64_t end = 0;  // the byte in which the next mark starts, or the end of the blocks
  std::vector<std::shared_ptr<const PackedBlock>> blocks;
};

// What the pieces of one input share. It must outlast them.
struct PieceSupplies {
  std::uint64_t memory = 0;      // for a codec's window
  std::size_t most_buffers = 0;  // for the output of each piece
  unsigned xz_check = 0;         // the kind of checksum that an xz block is assumed to have
  Spares<Buffer> buffers;
  Spares<Bzip2Workspace> bzip2_workspaces;
  Spares<Bzip2Block> bzip2_blocks;
};

class Piece {
 public:
  Piece(PieceInput input, PieceSupplies& supplies) : input_(std::move(input)), supplies_(supplies) {}
  Piece(const Piece&) = delete;
  Piece& operator=(const Piece&) = delete;
  virtual ~Piece() = default;

  // How many bytes a decompressor has used when it arrives here.
  [[nodiscard]] std::uint64_t begin() const { return (input_.bit + 7) / 8; }
  // Whether a decompressor that has used begin() bytes has arrived. It may be asked while decode() runs.
  [[nodiscard]] virtual bool follows(const Decompressor& decompressor) const = 0;

  // Any thread may call it, once.
  virtual void decode(const std::atomic<bool>& dropped) = 0;
  // Takes a decompressor that has arrived to where decode() stopped, or returns false and changes nothing.
  virtual bool join(Decompressor& decompressor) = 0;
  // After joining, the output is these buffers, and then what take_rest() gives, if anything.
  // That source may outlast the piece.
  Buffers take_output() { return std::move(output_); }
  virtual std::unique_ptr<Source> take_rest() { return nullptr; }

 protected:
  // Calls step(input, buffer) as the decompressor would be called, until `done` or a limit. A step gives the
  // size of its output, or nothing if it needs more input. Returns how many bytes were used.
  template <typename Step, typename Done>
  std::uint64_t feed(const std::atomic<bool>& dropped, Step step, Done done);

  PieceInput input_;
  PieceSupplies& supplies_;
  Buffers output_;
};

std::unique_ptr<Piece> members_piece(PieceInput input, PieceSupplies& supplies);
std::unique_ptr<Piece> xz_piece(PieceInput input, PieceSupplies& supplies);
std::unique_ptr<Piece> bzip2_piece(PieceInput input, PieceSupplies& supplies);

// The kind of checksum in the latest xz header that the decompressor has read.
unsigned xz_check_of(const Decompressor& decompressor);

}  // namespace xsift::input
