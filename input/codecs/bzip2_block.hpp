// bzip2, a block at a time. A stream is a header, blocks that start at any bit, and a trailer:
//
//   "BZh9"   mark crc data...   mark crc data...   end-mark combined-crc padding
//
// A block depends on no other, so any thread can decode it from its mark. The bits of a mark may also occur
// inside a block's data, so such a block is a guess until Bzip2Codec arrives at its first bit.
//
// Bits count from the highest bit of the first byte.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "input/codecs/codec.hpp"

namespace xsift::input {

inline constexpr std::uint64_t kBzip2BlockMark = 0x314159265359;
inline constexpr std::uint64_t kBzip2EndMark = 0x177245385090;
inline constexpr unsigned kBzip2MarkBits = 48;
// A stream of level n has blocks of at most n times this size.
inline constexpr std::size_t kBzip2LevelSize = 100'000;
inline constexpr std::size_t kBzip2LargestBlock = 9 * kBzip2LevelSize;

struct Bzip2Mark {
  std::uint64_t bit = 0;
  bool ends_stream = false;
};

// The first mark that starts at or after `from_bit` and lies wholly in `bytes`.
std::optional<Bzip2Mark> find_bzip2_mark(std::string_view bytes, std::uint64_t from_bit);

// A block whose CRC is right, before its runs are expanded. It holds under 2 MB, though it may expand to 46
// MB. Decoding into the same one again saves allocating.
struct Bzip2Block {
  std::size_t size = 0;           // before expansion, which is what a stream's level limits
  std::size_t expanded_size = 0;  // never 0
  std::uint32_t crc = 0;
  std::uint64_t end_bit = 0;   // the first bit after it, in the bytes that it was decoded from
  std::uint8_t last_byte = 0;  // the compressed byte that holds its last bit

  std::vector<char> text;           // `size` bytes and some padding
  std::vector<std::uint32_t> runs;  // where `text` has a count of further copies of the byte before
};

// Gives a block's bytes in pieces. The block must stay where it is meanwhile.
class Bzip2Expander {
 public:
  Bzip2Expander() = default;
  explicit Bzip2Expander(const Bzip2Block& block) : block_(&block), left_(block.expanded_size) {}

  // Fills `output`, unless the block ends first, and returns the size. It may overwrite the rest of `output`.
  std::size_t read(std::span<char> output);
  [[nodiscard]] bool done() const { return left_ == 0; }

 private:
  char* read_short_runs(char* out, const char* end);

  const Bzip2Block* block_ = nullptr;
  std::size_t left_ = 0;
  std::size_t position_ = 0;  // in the block's text
  std::size_t run_ = 0;       // the next of the block's runs
  std::size_t copies_ = 0;    // what is still to give of the run before it
};

enum class Bzip2Verdict : std::uint8_t { sound, needs_input, bad };

class Bzip2BlockReader;

// What one thread needs to decode blocks: about 5 MB, which are touched only as far as a block needs them.
class Bzip2Workspace {
 public:
  Bzip2Workspace();
  Bzip2Workspace(const Bzip2Workspace&) = delete;
  Bzip2Workspace& operator=(const Bzip2Workspace&) = delete;
  ~Bzip2Workspace();

  // Decodes the block whose mark starts at `bit`. It needs no byte after the block's last. Each call starts
  // afresh, and `block` means nothing unless the verdict is `sound`.
  Bzip2Verdict decode(std::string_view bytes, std::uint64_t bit, Bzip2Block& block);

 private:
  std::unique_ptr<Bzip2BlockReader> reader_;
};

// One stream. bzip2_codec() makes one of these.
//
// It uses no byte before it needs a bit of it, and gives nothing of a block until its CRC is found right. So
// what it gives, and where it places a fault, do not depend on how its input and output are cut. A step ends
// after the stream's header and after the last byte of each block, where between_blocks() is true.
class Bzip2Codec : public Codec {
 public:
  // Whether a mark comes next, with nothing left to give.
  [[nodiscard]] virtual bool between_blocks() const = 0;
  // Between blocks, the mark starts this many bits (0 to 7) before the first byte that is not yet used.
  [[nodiscard]] virtual unsigned spare_bits() const = 0;
  // Between blocks, goes on after `block`, which was decoded from that very bit. The caller gives the block's
  // bytes, and next offers the input from byte (end_bit + 7) / 8. If the block is too large for the stream's
  // level, this returns false and changes nothing, and decode() will find the fault.
  virtual bool accept(const Bzip2Block& block) = 0;
};

}  // namespace xsift::input
