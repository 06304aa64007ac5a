#include "input/parallel/splitter.hpp"

#include <isa-l/crc.h>

#include <algorithm>
#include <array>
#include <utility>

#include "input/codecs/bzip2_block.hpp"
#include "input/source/detect_packing.hpp"

namespace xsift::input {
namespace {

// The magic number, the method, and flags without a reserved bit. BGZF is such members of 64 KiB each.
std::optional<PieceMark> next_gzip_mark(std::string_view bytes, std::uint64_t from_bit) {
  for (std::size_t at = (from_bit + 7) / 8;; ++at) {
    at = bytes.find("\x1f\x8b\x08", at);
    if (at == std::string_view::npos || at + 3 == bytes.size()) return std::nullopt;
    if (little_endian(bytes, at + 3, 1) < 0x20) return PieceMark{at * 8};
  }
}

std::optional<PieceMark> next_zstd_mark(std::string_view bytes, std::uint64_t from_bit) {
  const std::size_t at = bytes.find("\x28\xb5\x2f\xfd", (from_bit + 7) / 8);
  return at != std::string_view::npos ? std::optional(PieceMark{at * 8}) : std::nullopt;
}

// Whether the bytes start with a sound header of at least this size. Its first byte gives the size, and it
// ends with its CRC.
bool starts_xz_block(std::string_view bytes, std::size_t least) {
  constexpr std::size_t kLongestUsualHeader = 64;
  const std::size_t covered = little_endian(bytes, 0, 1) * 4;
  return covered >= least && covered + 4 <= std::min(bytes.size(), kLongestUsualHeader) &&
         crc32_gzip_refl(0, reinterpret_cast<const unsigned char*>(bytes.data()), covered) ==
             little_endian(bytes, covered, 4);
}

// An xz block has no magic number, but the last filter in its header is LZMA2 with one byte of options.
std::optional<PieceMark> next_xz_mark(std::string_view bytes, std::uint64_t from_bit) {
  constexpr std::size_t kMostBeforeFilter = 40;
  const std::size_t from = (from_bit + 7) / 8;
  for (std::size_t filter = from; (filter = bytes.find("\x21\x01", filter)) != std::string_view::npos;
       ++filter) {
    for (std::size_t at = filter - std::min(filter - from, kMostBeforeFilter); at < filter; ++at) {
      if (starts_xz_block(bytes.substr(at), filter + 3 - at)) return PieceMark{at * 8};
    }
  }
  return std::nullopt;
}

std::optional<PieceMark> next_bzip2_mark(std::string_view bytes, std::uint64_t from_bit) {
  const auto mark = find_bzip2_mark(bytes, from_bit);
  return mark ? std::optional(PieceMark{mark->bit, !mark->ends_stream}) : std::nullopt;
}

constexpr std::size_t kPieceKiB = 1024;
constexpr std::size_t kPieceMiB = 1024 * kPieceKiB;

// The limits hold a frame of `pzstd -19`, and a block of `xz -7 -T0`.
constexpr std::array kPieceFormats{
    PieceFormat{"gzip", next_gzip_mark, members_piece, 128 * kPieceKiB, 2 * kPieceMiB, 8 * kPieceMiB, true},
    PieceFormat{"bzip2", next_bzip2_mark, bzip2_piece, 0, 2 * kPieceMiB, 2 * kPieceMiB, true},
    PieceFormat{"xz", next_xz_mark, xz_piece, 0, 16 * kPieceMiB, 64 * kPieceMiB, false},
    PieceFormat{"zstd", next_zstd_mark, members_piece, 128 * kPieceKiB, 12 * kPieceMiB, 36 * kPieceMiB, true},
};

}  // namespace

const PieceFormat& piece_format(std::string_view name) {
  return *std::find_if(kPieceFormats.begin(), kPieceFormats.end(),
                       [&](const PieceFormat& format) { return format.name == name; });
}

Splitter::Pieces Splitter::cut(const std::shared_ptr<const PackedBlock>& block) {
  Pieces pieces;
  if (has_open_piece()) {
    open_.blocks.push_back(block);
    open_weight_ += block->weight();
  }
  const std::uint64_t origin = block->offset * 8;
  for (std::uint64_t from = origin;;) {
    if (has_open_piece()) from = std::max(from, open_.bit + format_.least_input * 8);
    if (from >= block->end() * 8) break;
    const auto mark = format_.find_mark(block->bytes, from - origin);
    if (!mark) break;
    const std::uint64_t bit = origin + mark->bit;
    close(bit / 8, pieces);
    if (mark->starts_piece) open_ = {.bit = bit, .end = 0, .blocks = {block}};
    from = bit + 1;
  }
  if (open_weight_ > format_.most_input) close(block->end(), pieces);
  return pieces;
}

Splitter::Pieces Splitter::finish() {
  Pieces pieces;
  if (has_open_piece()) close(open_.blocks.back()->end(), pieces);
  return pieces;
}

void Splitter::close(std::uint64_t end, Pieces& pieces) {
  if (!has_open_piece()) return;
  open_.end = end;
  open_weight_ = 0;
  pieces.push_back(format_.make(std::exchange(open_, {}), supplies_));
}

}  // namespace xsift::input
