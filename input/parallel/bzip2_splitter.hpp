// bzip2 streams in a row, as in Wikipedia's dumps, cut apart so that each can be decoded on its own.
//
//   BZh91AY&SY...... BZh91AY&SY... BZh91AY&SY.....
//   [    piece     ) [   piece   )
//
// A piece is a guess, since the ten bytes of a header may also occur inside a stream. It counts only if it is
// exactly one sound stream, and the stream before it ends where it begins.
#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <vector>

#include "input/parallel/buffers.hpp"

namespace xsift::input {

struct Bzip2Piece {
  std::uint64_t begin = 0;
  std::uint64_t end = 0;
  std::vector<std::shared_ptr<const PackedBlock>> blocks;

  // Gives nothing if the piece is not exactly one sound stream, if its output is too long, or on `stop`.
  std::vector<std::unique_ptr<Buffer>> decode(BufferPool& pool, const std::atomic<bool>& stop) const noexcept;
};

class Bzip2Splitter {
 public:
  // Takes the next block, and gives the pieces that end in it. A header that two blocks share is missed,
  // which only makes a wrong guess.
  std::vector<Bzip2Piece> cut(const std::shared_ptr<const PackedBlock>& block);

 private:
  Bzip2Piece open_;  // the piece being gathered; it has no blocks if there is none
};

}  // namespace xsift::input
