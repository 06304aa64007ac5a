// Cuts compressed input into pieces at the marks of its format, as the blocks are read.
//
//   ...mark........mark.....mark......
//      [  piece    [ piece  [ open
//
// It needs to have seen nothing before the first mark. A mark that two blocks share is missed, and the
// decompressor that goes in order then decodes that stretch itself.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "input/parallel/buffers.hpp"
#include "input/parallel/pieces.hpp"

namespace xsift::input {

struct PieceMark {
  std::uint64_t bit = 0;
  bool starts_piece = true;  // otherwise it only ends one
};

struct PieceFormat {
  std::string_view name;
  // The first mark that starts at or after this bit, and lies wholly in the bytes.
  std::optional<PieceMark> (*find_mark)(std::string_view bytes, std::uint64_t from_bit);
  std::unique_ptr<Piece> (*make)(PieceInput, PieceSupplies&);
  std::size_t least_input;  // marks within this many bytes are passed over, since a task has its cost
  std::size_t most_input;
  std::size_t most_output;
  bool quick;  // whether a piece takes so little time that results and interrupts can wait for it
};

// `name` is one that Decompressor::format() gives.
const PieceFormat& piece_format(std::string_view name);

class Splitter {
 public:
  using Pieces = std::vector<std::unique_ptr<Piece>>;

  // Borrows the supplies.
  Splitter(const PieceFormat& format, PieceSupplies& supplies) : format_(format), supplies_(supplies) {}

  // Takes the next block, and gives the pieces that end in it.
  Pieces cut(const std::shared_ptr<const PackedBlock>& block);
  // Gives the piece that the end of the input ends, if there is one.
  Pieces finish();
  [[nodiscard]] bool has_open_piece() const { return !open_.blocks.empty(); }

 private:
  void close(std::uint64_t end, Pieces& pieces);

  const PieceFormat& format_;
  PieceSupplies& supplies_;
  PieceInput open_;
  std::size_t open_weight_ = 0;
};

}  // namespace xsift::input
