// A bzip2 stream: its header, its marks and its combined CRC. bzip2_reader decodes the blocks.

#include <bit>

#include "input/codecs/bzip2_bits.hpp"
#include "input/codecs/bzip2_block.hpp"
#include "input/codecs/bzip2_reader.hpp"
#include "input/codecs/codec.hpp"

namespace xsift::input {
namespace {

class Bzip2Stream final : public Bzip2Codec {
 public:
  void restart() override {
    bits_ = {};
    crc_ = 0;
    has_gap_ = false;
    expander_ = {};
    go_to(Part::header);
  }

  Step decode(std::string_view& input, std::span<char> output) override {
    bits_.input = input;
    const Status status = expander_.done() ? advance() : Status::going;
    input = bits_.input;
    return {expander_.read(output), status};
  }

  bool pass_damage() override {
    if (part_ == Part::header) return false;
    has_gap_ = true;
    // After a bad trailer, the next mark may be that of a stream of another level.
    largest_block_ = kBzip2LargestBlock;
    go_to(Part::gap);
    return true;
  }

  [[nodiscard]] bool between_blocks() const override {
    return part_ == Part::mark && bytes_read_ == 0 && expander_.done();
  }

  [[nodiscard]] unsigned spare_bits() const override { return bits_.count; }

  bool accept(const Bzip2Block& block) override {
    if (block.size > largest_block_) return false;
    combine_crc(block);
    bits_.hold_from(block.end_bit, block.last_byte);
    return true;
  }

 private:
  enum class Part : std::uint8_t { header, mark, block, trailer, gap };

  void go_to(Part part) {
    part_ = part;
    bytes_read_ = 0;
    mark_ = 0;
  }

  void combine_crc(const Bzip2Block& block) { crc_ = std::rotl(crc_, 1) ^ block.crc; }

  Status advance() {
    if (part_ == Part::header) return read_header();
    if (part_ == Part::gap) find_mark();
    if (part_ == Part::mark && !read_mark()) return Status::damaged;
    if (part_ == Part::block) return read_block();
    if (part_ != Part::trailer || !bits_.has(32)) return Status::going;
    return bits_.take(32) == crc_ || has_gap_ ? Status::ended : Status::damaged;
  }

  Status read_header() {
    constexpr std::string_view kMagic = "BZh";
    for (; bits_.has(8); ++bytes_read_) {
      const auto byte = static_cast<char>(bits_.take(8));
      if (bytes_read_ == kMagic.size()) {
        if (byte < '1' || byte > '9') return Status::damaged;
        largest_block_ = static_cast<std::size_t>(byte - '0') * kBzip2LevelSize;
        go_to(Part::mark);
        break;
      }
      if (byte != kMagic[bytes_read_]) return Status::damaged;
    }
    return Status::going;
  }

  // Returns false at the first eight bits that fit neither mark.
  bool read_mark() {
    while (part_ == Part::mark && bits_.has(8)) {
      mark_ = mark_ << 8U | bits_.take(8);
      const unsigned missing = kBzip2MarkBits - 8 * ++bytes_read_;
      if (mark_ != kBzip2BlockMark >> missing && mark_ != kBzip2EndMark >> missing) return false;
      follow_mark();
    }
    return true;
  }

  void find_mark() {
    while (part_ == Part::gap && bits_.has(1)) {
      mark_ = (mark_ << 1U | bits_.take(1)) & ((std::uint64_t{1} << kBzip2MarkBits) - 1);
      follow_mark();
    }
  }

  void follow_mark() {
    if (mark_ == kBzip2EndMark) {
      go_to(Part::trailer);
    } else if (mark_ == kBzip2BlockMark) {
      if (!reader_) reader_ = std::make_unique<Bzip2BlockReader>();
      reader_->start(largest_block_);
      go_to(Part::block);
    }
  }

  Status read_block() {
    const Bzip2Verdict verdict = reader_->read(bits_, block_);
    if (verdict == Bzip2Verdict::sound) {
      combine_crc(block_);
      expander_ = Bzip2Expander(block_);
      go_to(Part::mark);
    }
    return verdict == Bzip2Verdict::bad ? Status::damaged : Status::going;
  }

  Bzip2Bits bits_;
  Part part_ = Part::header;
  unsigned bytes_read_ = 0;  // of the header or the mark
  std::uint64_t mark_ = 0;
  std::size_t largest_block_ = 0;
  std::uint32_t crc_ = 0;
  bool has_gap_ = false;  // so that the combined CRC cannot be right
  std::unique_ptr<Bzip2BlockReader> reader_;
  Bzip2Block block_;
  Bzip2Expander expander_;
};

}  // namespace

std::unique_ptr<Codec> bzip2_codec(std::uint64_t /*memory*/) { return std::make_unique<Bzip2Stream>(); }

}  // namespace xsift::input
