// The third stage of a bzip2 block: the inverse of the Burrows-Wheeler transform.
//
// A row's byte and count tell which row has the byte before it in the text. Following them is a chain of
// cache misses, each of which waits for the last. So many lanes walk at once, each from one marked row to the
// next, and their pieces are then joined. See Kärkkäinen, Kempa and Puglisi, "Slashing the Time for BWT
// Inversion".
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "input/codecs/bzip2_mtf.hpp"

namespace xsift::input {

class Bzip2Inverter {
 public:
  // Writes `column.size` bytes. `origin` must be one of the column's rows.
  void invert(const Bzip2Column& column, std::uint32_t origin, char* text);

 private:
  // The text that a lane found, walking backwards from a marked row.
  struct Piece {
    std::uint32_t begin = 0;  // in scratch_
    std::uint32_t end = 0;
    std::uint32_t next_row = 0;  // where the lane stopped
  };

  void walk_in_lanes(const Bzip2Column& column, std::uint32_t first_mark);

  std::array<std::uint32_t, 256> first_rows_;  // for each byte, the first row that begins with it
  std::vector<Piece> pieces_;                  // for each marked row
  std::unique_ptr<char[]> scratch_;
};

}  // namespace xsift::input
