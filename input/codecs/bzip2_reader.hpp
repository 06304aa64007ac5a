// Takes one bzip2 block through its stages, from the bit after its mark:
//
//   bzip2_header -> bzip2_huffman -> bzip2_mtf -> bzip2_bwt -> bzip2_runs
//
// The first three keep up with the input as it arrives, so no input is kept or read twice.
#pragma once

#include <cstddef>
#include <memory>

#include "input/codecs/bzip2_bits.hpp"
#include "input/codecs/bzip2_block.hpp"
#include "input/codecs/bzip2_bwt.hpp"
#include "input/codecs/bzip2_header.hpp"
#include "input/codecs/bzip2_huffman.hpp"
#include "input/codecs/bzip2_mtf.hpp"

namespace xsift::input {

class Bzip2BlockReader {
 public:
  explicit Bzip2BlockReader(Bzip2MoveToFront move_to_front = bzip2_move_to_front_kernels().front());

  void start(std::size_t largest_block);
  // After `needs_input`, another call goes on where this one stopped. It sets all of a sound block but its
  // end_bit and last_byte.
  Bzip2Verdict read(Bzip2Bits& bits, Bzip2Block& block);

 private:
  bool finish(Bzip2Block& block);

  Bzip2MoveToFront move_to_front_;
  std::size_t largest_block_ = 0;
  bool in_header_ = true;
  std::unique_ptr<Bzip2Row[]> rows_;
  Bzip2HeaderReader header_reader_;
  Bzip2SymbolReader symbols_;
  Bzip2Column column_;
  Bzip2Inverter inverter_;
};

}  // namespace xsift::input
