#include "input/codecs/bzip2_reader.hpp"

#include <span>

#include "input/codecs/bzip2_runs.hpp"

// libbz2 has exported this table since 1.0, though its header does not declare it.
extern "C" int BZ2_rNums[512];  // NOLINT(readability-identifier-naming)

namespace xsift::input {
namespace {

// Before 0.9.5, bzip2 flipped a bit in some bytes of a block that was slow to sort. The table has the
// distances.
void undo_randomising(std::span<char> text) {
  std::size_t at = 0;
  for (std::size_t turn = 0;; ++turn) {
    at += static_cast<std::size_t>(BZ2_rNums[turn % std::size(BZ2_rNums)]);
    if (at - 2 >= text.size()) return;
    text[at - 2] ^= 1;
  }
}

}  // namespace

Bzip2BlockReader::Bzip2BlockReader(Bzip2MoveToFront move_to_front)
    : move_to_front_(move_to_front),
      rows_(std::make_unique_for_overwrite<Bzip2Row[]>(kBzip2LargestBlock + Bzip2Column::kSlack)) {}

void Bzip2BlockReader::start(std::size_t largest_block) {
  largest_block_ = largest_block;
  in_header_ = true;
  header_reader_.start(largest_block);
}

Bzip2Verdict Bzip2BlockReader::read(Bzip2Bits& bits, Bzip2Block& block) {
  if (in_header_) {
    const Bzip2Verdict verdict = header_reader_.read(bits);
    if (verdict != Bzip2Verdict::sound) return verdict;
    in_header_ = false;
    symbols_.start(header_reader_.header());
    column_.start(header_reader_.header(), rows_.get(), largest_block_);
  }
  while (!symbols_.ended()) {
    const Bzip2Verdict verdict = symbols_.read(bits);
    if (verdict != Bzip2Verdict::sound) return verdict;
    if (!move_to_front_(symbols_.take_batch(), column_)) return Bzip2Verdict::bad;
  }
  return finish(block) ? Bzip2Verdict::sound : Bzip2Verdict::bad;
}

bool Bzip2BlockReader::finish(Bzip2Block& block) {
  const Bzip2Header& header = header_reader_.header();
  if (header.origin >= column_.size) return false;
  block.size = column_.size;
  block.crc = header.crc;
  // Reserving first keeps a slightly larger block from doubling the vector.
  block.text.reserve(block.size + kBzip2TextPadding);
  block.text.resize(block.size + kBzip2TextPadding);
  inverter_.invert(column_, header.origin, block.text.data());
  if (header.randomised) undo_randomising(std::span(block.text).first(block.size));
  return find_bzip2_runs(block) && bzip2_crc(block) == header.crc;
}

Bzip2Workspace::Bzip2Workspace() : reader_(std::make_unique<Bzip2BlockReader>()) {}

Bzip2Workspace::~Bzip2Workspace() = default;

Bzip2Verdict Bzip2Workspace::decode(std::string_view bytes, std::uint64_t bit, Bzip2Block& block) {
  if (bit + kBzip2MarkBits > std::uint64_t{bytes.size()} * 8) return Bzip2Verdict::needs_input;
  Bzip2Bits bits{.input = bytes.substr((bit + 7) / 8)};
  bits.hold_from(bit, static_cast<std::uint8_t>(bytes[bit / 8]));
  bits.has(kBzip2MarkBits);
  const std::uint64_t high = bits.take(kBzip2MarkBits / 2);
  if ((high << kBzip2MarkBits / 2 | bits.take(kBzip2MarkBits / 2)) != kBzip2BlockMark)
    return Bzip2Verdict::bad;
  reader_->start(kBzip2LargestBlock);
  const Bzip2Verdict verdict = reader_->read(bits, block);
  const std::size_t used = bytes.size() - bits.input.size();
  block.end_bit = std::uint64_t{used} * 8 - bits.count;
  block.last_byte = static_cast<std::uint8_t>(bytes[used - 1]);
  return verdict;
}

}  // namespace xsift::input
