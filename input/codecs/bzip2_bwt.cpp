#include "input/codecs/bzip2_bwt.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

namespace xsift::input {
namespace {

constexpr std::uint32_t kLanes = 32;
constexpr std::uint32_t kMarkSpacing = 512;
// A smaller block lies in the nearest caches, and has too few marks for the lanes.
constexpr std::size_t kLeastRowsForLanes = std::size_t{kLanes} * kMarkSpacing;
// While all lanes are busy they take at most a share of the rows each. The last pieces get some more steps.
constexpr std::uint32_t kSpareSteps = 8 * kMarkSpacing;
// An odd number of cache lines, so that the lanes write to different sets of the cache.
constexpr std::uint32_t kLaneSize = ((kBzip2LargestBlock / kLanes + kSpareSteps) / 128 * 2 + 3) * 64;

// An unrolled loop, which GCC does not make for a pragma here.
template <std::uint32_t... Lanes, typename Step>
[[gnu::always_inline]] inline void for_each_lane(std::integer_sequence<std::uint32_t, Lanes...> /*lanes*/,
                                                 const Step& step) {
  (step(Lanes), ...);
}

}  // namespace

void Bzip2Inverter::invert(const Bzip2Column& column, std::uint32_t origin, char* text) {
  std::uint32_t total = 0;
  for (std::size_t byte = 0; byte < first_rows_.size(); ++byte) {
    first_rows_[byte] = total;
    total += column.next_rows[byte] >> 8U;
  }
  const std::uint32_t first_mark = origin % kMarkSpacing;
  const bool in_lanes = column.size >= kLeastRowsForLanes;
  if (in_lanes) walk_in_lanes(column, first_mark);

  // The rows are a permutation whatever the input was, so this returns to the origin within `size` bytes.
  char* const end = text + column.size;
  char* out = end;
  std::uint32_t row = origin;
  do {
    if (in_lanes && row % kMarkSpacing == first_mark && pieces_[row / kMarkSpacing].end != 0) {
      const Piece& piece = pieces_[row / kMarkSpacing];
      out -= piece.end - piece.begin;
      std::memcpy(out, &scratch_[piece.begin], piece.end - piece.begin);
      row = piece.next_row;
    } else {
      const Bzip2Row entry = column.rows[row];
      *--out = static_cast<char>(entry);
      row = (entry >> 8U) + first_rows_[entry & 0xffU];
    }
  } while (row != origin);

  // It returns early if the text is one stretch repeated.
  auto size = static_cast<std::size_t>(end - out);
  if (size < column.size) std::memmove(text, out, size);
  for (; size < column.size; size *= 2) std::memcpy(text + size, text, std::min(size, column.size - size));
}

// A lane that finds no mark left walks on idly, which costs less than asking at each step. What the lanes
// have not reached when their room runs out is left to invert().
void Bzip2Inverter::walk_in_lanes(const Bzip2Column& column, std::uint32_t first_mark) {
  constexpr std::uint32_t kIdle = ~0U;
  if (!scratch_) scratch_ = std::make_unique_for_overwrite<char[]>(std::size_t{kLanes} * kLaneSize);
  const auto marks = static_cast<std::uint32_t>((column.size - first_mark + kMarkSpacing - 1) / kMarkSpacing);
  pieces_.assign(marks, {});
  // Rows are counted from the first mark, so that the test for a mark is one instruction.
  std::array<std::ptrdiff_t, 256> first_rows;
  for (std::size_t byte = 0; byte < first_rows.size(); ++byte)
    first_rows[byte] = std::ptrdiff_t{first_rows_[byte]} - first_mark;
  const Bzip2Row* const rows = column.rows + first_mark;
  char* const scratch = scratch_.get();

  std::array<std::ptrdiff_t, kLanes> lane_rows;
  std::array<std::uint32_t, kLanes> lane_pieces;
  std::uint32_t next_mark = 0;
  std::uint32_t busy = kLanes;
  const auto begin_piece = [&](std::uint32_t lane, const char* out) {
    pieces_[next_mark].end = static_cast<std::uint32_t>(out - scratch) + lane * kLaneSize;
    lane_pieces[lane] = next_mark;
    return std::ptrdiff_t{next_mark++} * kMarkSpacing;
  };
  const auto end_piece = [&](std::uint32_t lane, const char* out, std::ptrdiff_t row) {
    Piece& piece = pieces_[lane_pieces[lane]];
    piece.begin = static_cast<std::uint32_t>(out - scratch) + lane * kLaneSize;
    piece.next_row = static_cast<std::uint32_t>(row + first_mark);
    lane_pieces[lane] = kIdle;
    --busy;
  };

  // It is kept out of line so that the steps of the lanes lie close together.
  const auto reach_mark = [&](std::uint32_t lane, const char* out, std::ptrdiff_t row)
      __attribute__((noinline)) {
    if (lane_pieces[lane] == kIdle) return row;
    end_piece(lane, out, row);
    if (next_mark == marks) return row;
    ++busy;
    return begin_piece(lane, out);
  };

  char* out = scratch + column.size / kLanes + kSpareSteps;
  for (std::uint32_t lane = 0; lane < kLanes; ++lane) lane_rows[lane] = begin_piece(lane, out);
  while (busy != 0 && out != scratch) {
    --out;
    for_each_lane(
        std::make_integer_sequence<std::uint32_t, kLanes>(), [&](std::uint32_t lane) __attribute__((
                                                                 always_inline)) {
          const Bzip2Row entry = rows[lane_rows[lane]];
          out[lane * kLaneSize] = static_cast<char>(entry);
          std::ptrdiff_t row = (entry >> 8U) + first_rows[entry & 0xffU];
          if (row % kMarkSpacing == 0) [[unlikely]]
            row = reach_mark(lane, out, row);
          __builtin_prefetch(rows + row);
          lane_rows[lane] = row;
        });
  }
  for (std::uint32_t lane = 0; lane < kLanes; ++lane) {
    if (lane_pieces[lane] != kIdle) end_piece(lane, out, lane_rows[lane]);
  }
}

}  // namespace xsift::input
