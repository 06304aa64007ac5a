// Deflate64, which Windows writes into a zip for a file of over 2 GB. It is Deflate (RFC 1951) with two
// changes: distance codes 30 and 31 reach back 64 KiB, and length code 285 is 3 plus 16 extra bits.
//
// Input may be cut anywhere. Each step of the format takes its bits all at once or not at all, so the bits
// that are kept between calls belong to the next step, and no byte after the end of the data is ever used.

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <vector>

#include "input/codecs/codec.hpp"

namespace xsift::input {
namespace {

class DeflateBits {
 public:
  void lend(std::string_view input) {
    begin_ = next_ = input.data();
    end_ = begin_ + input.size();
  }

  // Returns how many of the lent bytes it keeps: all if it is starved, and otherwise those that it has begun.
  std::size_t settle(bool starved) {
    const auto taken = static_cast<std::size_t>(next_ - begin_);
    const std::size_t spare = starved ? 0 : std::min<std::size_t>(count_ / 8, taken);
    count_ -= static_cast<unsigned>(8 * spare);
    bits_ &= (std::uint64_t{1} << count_) - 1;
    return taken - spare;
  }

  // Afterwards it holds at least 48 bits, or all that there are. Above those lie zeros or the input's next
  // bits.
  void refill() {
    if (end_ - next_ >= 8) {
      std::uint64_t word = 0;
      std::memcpy(&word, next_, 8);
      if constexpr (std::endian::native == std::endian::big) word = __builtin_bswap64(word);
      bits_ |= word << count_;
      next_ += (63 - count_) / 8;
      count_ |= 56U;
      return;
    }
    for (; count_ < 48 && next_ != end_; count_ += 8)
      bits_ |= std::uint64_t{static_cast<std::uint8_t>(*next_++)} << count_;
  }

  [[nodiscard]] bool has(unsigned count) const { return count_ >= count; }
  [[nodiscard]] std::uint32_t peek() const { return static_cast<std::uint32_t>(bits_); }
  std::uint32_t take(unsigned count) {
    const auto value = static_cast<std::uint32_t>(bits_ & ((std::uint64_t{1} << count) - 1));
    bits_ >>= count;
    count_ -= count;
    return value;
  }
  void align() { take(count_ % 8); }

 private:
  const char* begin_ = nullptr;
  const char* next_ = nullptr;
  const char* end_ = nullptr;
  std::uint64_t bits_ = 0;
  unsigned count_ = 0;
};

// It takes four bytes, so that the tables stay in the nearest cache.
class DeflateSymbol {
 public:
  enum class Kind : std::uint8_t { invalid, literal, number, end_of_block };

  constexpr explicit DeflateSymbol(Kind kind = Kind::invalid, unsigned base = 0, unsigned extra_bits = 0)
      : bits_(base << 16U | static_cast<unsigned>(kind) << 13U | extra_bits << 8U) {}

  [[nodiscard]] DeflateSymbol with_code_bits(unsigned count) const {
    DeflateSymbol symbol = *this;
    symbol.bits_ |= count;
    return symbol;
  }

  [[nodiscard]] unsigned code_bits() const { return bits_ & 0xffU; }
  [[nodiscard]] unsigned extra_bits() const { return (bits_ >> 8U) & 31U; }
  [[nodiscard]] Kind kind() const { return static_cast<Kind>((bits_ >> 13U) & 3U); }
  [[nodiscard]] unsigned base() const { return bits_ >> 16U; }

 private:
  std::uint32_t bits_;
};

constexpr DeflateSymbol deflate_number(unsigned base, unsigned extra_bits) {
  return DeflateSymbol(DeflateSymbol::Kind::number, base, extra_bits);
}

constexpr DeflateSymbol literal_or_length(unsigned symbol) {
  if (symbol < 256) return DeflateSymbol(DeflateSymbol::Kind::literal, symbol);
  if (symbol == 256) return DeflateSymbol(DeflateSymbol::Kind::end_of_block);
  if (symbol < 265) return deflate_number(symbol - 254, 0);
  if (symbol > 285) return DeflateSymbol();
  if (symbol == 285) return deflate_number(3, 16);
  const unsigned extra_bits = (symbol - 261) / 4;
  return deflate_number(3 + ((4 + (symbol - 261) % 4) << extra_bits), extra_bits);
}

constexpr DeflateSymbol match_distance(unsigned symbol) {
  if (symbol < 4) return deflate_number(symbol + 1, 0);
  const unsigned extra_bits = symbol / 2 - 1;
  return deflate_number(1 + ((2 + symbol % 2) << extra_bits), extra_bits);
}

// Symbols 16 to 18 are repeats, whose count is in the extra bits.
constexpr DeflateSymbol code_length(unsigned symbol) {
  return deflate_number(symbol, symbol < 16 ? 0 : symbol == 18 ? 7 : symbol - 14);
}

// A canonical Huffman code. Short codes are looked up, and the rare long ones are searched by length.
class DeflateCode {
 public:
  // Returns false unless the lengths fill the space of codes. As in zlib, a code of one 1-bit symbol, or of
  // none, is allowed too.
  bool assign(std::span<const std::uint8_t> lengths, DeflateSymbol (*meaning)(unsigned)) {
    counts_.fill(0);
    for (const std::uint8_t length : lengths) ++counts_[length];
    std::array<unsigned, kLongest + 2> places{};
    std::array<unsigned, kLongest + 2> codes{};
    for (unsigned length = 1; length <= kLongest; ++length) {
      places[length + 1] = places[length] + counts_[length];
      codes[length + 1] = (codes[length] + counts_[length]) * 2;
    }
    const bool full = codes.back() == 2U << kLongest;
    if (!full && (counts_[1] > 1 || places.back() != counts_[1])) return false;
    table_.fill(DeflateSymbol().with_code_bits(full ? 0 : 1));
    for (unsigned index = 0; index < lengths.size(); ++index) {
      const std::uint8_t length = lengths[index];
      if (length == 0) continue;
      const DeflateSymbol symbol = meaning(index).with_code_bits(length);
      sorted_[places[length]++] = symbol;
      if (length > kTableBits) continue;
      for (std::size_t at = reversed(codes[length]++, length); at < table_.size(); at += 1U << length)
        table_[at] = symbol;
    }
    return true;
  }

  [[nodiscard]] DeflateSymbol find(std::uint32_t bits) const {
    const DeflateSymbol symbol = table_[bits % table_.size()];
    return symbol.code_bits() != 0 ? symbol : find_long(bits);
  }

 private:
  static constexpr unsigned kLongest = 15;
  static constexpr unsigned kTableBits = 11;

  static unsigned reversed(unsigned code, unsigned length) {
    unsigned result = 0;
    for (; length != 0; --length, code >>= 1U) result = result << 1U | (code & 1U);
    return result;
  }

  // Only a full code has long symbols, so the search ends.
  [[nodiscard]] DeflateSymbol find_long(std::uint32_t bits) const {
    unsigned place = 0;
    unsigned rank = 0;  // among the codes of this length and the prefixes of longer ones
    for (unsigned length = 1;; ++length, bits >>= 1U) {
      rank = rank << 1U | (bits & 1U);
      if (rank < counts_[length]) return sorted_[place + rank];
      place += counts_[length];
      rank -= counts_[length];
    }
  }

  std::array<DeflateSymbol, std::size_t{1} << kTableBits> table_;
  std::array<DeflateSymbol, 288> sorted_;
  std::array<unsigned, kLongest + 1> counts_{};
};

class Deflate64Codec final : public Codec {
 public:
  void restart() override {
    bits_ = {};
    stage_ = Stage::block_header;
    given_ = end_ = 0;
  }

  Step decode(std::string_view& input, std::span<char> output) override {
    if (given_ == end_) {
      slide();
      const std::size_t limit = end_ + std::min(output.size(), kWindow);
      bits_.lend(input);
      bool fed = true;
      while (fed && end_ < limit && stage_ < Stage::ended) fed = advance(limit);
      input.remove_prefix(bits_.settle(!fed));
    }
    const std::size_t size = std::min(end_ - given_, output.size());
    std::copy_n(history_.data() + given_, size, output.data());
    given_ += size;
    if (given_ != end_ || stage_ < Stage::ended) return {size, Status::going};
    return {size, stage_ == Stage::ended ? Status::ended : Status::damaged};
  }

 private:
  enum class Stage : std::uint8_t {
    block_header,
    stored_size,
    stored_bytes,
    code_counts,
    length_code,
    code_lengths,
    symbols,
    ended,
    damaged
  };
  using Kind = DeflateSymbol::Kind;

  static constexpr std::size_t kWindow = std::size_t{64} << 10U;
  static constexpr std::size_t kSlideAt = 5 * kWindow;
  static constexpr std::size_t kCopyStride = 16;

  void slide() {
    if (end_ < kSlideAt) return;
    std::copy_n(history_.data() + end_ - kWindow, kWindow, history_.data());
    given_ = end_ = kWindow;
  }

  // This and the functions that it calls return false if they need more input.
  bool advance(std::size_t limit) {
    bits_.refill();
    switch (stage_) {
      case Stage::block_header: return read_block_header();
      case Stage::stored_size: return read_stored_size();
      case Stage::stored_bytes: return read_stored_bytes(limit);
      case Stage::code_counts: return read_code_counts();
      case Stage::length_code: return read_length_code();
      case Stage::code_lengths: return read_code_length();
      default: return read_symbols(limit);
    }
  }

  bool enter(Stage stage) {
    stage_ = stage;
    return true;
  }
  [[nodiscard]] Stage after_block() const { return last_block_ ? Stage::ended : Stage::block_header; }

  bool read_block_header() {
    if (!bits_.has(3)) return false;
    last_block_ = bits_.take(1) != 0;
    switch (bits_.take(2)) {
      case 0: bits_.align(); return enter(Stage::stored_size);
      case 1: return use_fixed_codes();
      case 2: return enter(Stage::code_counts);
      default: return enter(Stage::damaged);
    }
  }

  bool read_stored_size() {
    if (!bits_.has(32)) return false;
    stored_left_ = bits_.take(16);
    return enter((stored_left_ ^ bits_.take(16)) == 0xffff ? Stage::stored_bytes : Stage::damaged);
  }

  bool read_stored_bytes(std::size_t limit) {
    for (; stored_left_ != 0 && end_ < limit; --stored_left_) {
      if (!bits_.has(8)) bits_.refill();
      if (!bits_.has(8)) return false;
      history_[end_++] = static_cast<char>(bits_.take(8));
    }
    return stored_left_ != 0 || enter(after_block());
  }

  bool use_fixed_codes() {
    literal_count_ = 288;
    distance_count_ = 32;
    for (unsigned symbol = 0; symbol < lengths_.size(); ++symbol)
      lengths_[symbol] = symbol < 144 ? 8 : symbol < 256 ? 9 : symbol < 280 ? 7 : symbol < 288 ? 8 : 5;
    return use_lengths();
  }

  bool read_code_counts() {
    if (!bits_.has(14)) return false;
    literal_count_ = 257 + bits_.take(5);
    distance_count_ = 1 + bits_.take(5);
    length_code_count_ = 4 + bits_.take(4);
    lengths_.fill(0);
    lengths_read_ = 0;
    return enter(literal_count_ <= 286 ? Stage::length_code : Stage::damaged);
  }

  // The lengths of the two codes are themselves coded. That third code borrows the place of the distances.
  bool read_length_code() {
    static constexpr std::array<std::uint8_t, 19> kOrder{16, 17, 18, 0, 8,  7, 9,  6, 10, 5,
                                                         11, 4,  12, 3, 13, 2, 14, 1, 15};
    if (!bits_.has(3)) return false;
    lengths_[kOrder[lengths_read_++]] = static_cast<std::uint8_t>(bits_.take(3));
    if (lengths_read_ < length_code_count_) return true;
    lengths_read_ = 0;
    const bool sound = distances_.assign(std::span(lengths_).first(kOrder.size()), code_length);
    return enter(sound ? Stage::code_lengths : Stage::damaged);
  }

  bool read_code_length() {
    const DeflateSymbol symbol = distances_.find(bits_.peek());
    if (!bits_.has(symbol.code_bits() + symbol.extra_bits())) return false;
    bits_.take(symbol.code_bits());
    const unsigned meaning = symbol.base();
    const unsigned repeats = bits_.take(symbol.extra_bits()) + (meaning < 16 ? 1 : meaning < 18 ? 3 : 11);
    const unsigned total = literal_count_ + distance_count_;
    if (symbol.kind() == Kind::invalid || repeats > total - lengths_read_ ||
        (meaning == 16 && lengths_read_ == 0))
      return enter(Stage::damaged);
    const unsigned length = meaning < 16 ? meaning : meaning == 16 ? lengths_[lengths_read_ - 1] : 0;
    std::fill_n(lengths_.begin() + lengths_read_, repeats, static_cast<std::uint8_t>(length));
    lengths_read_ += repeats;
    return lengths_read_ < total || use_lengths();
  }

  bool use_lengths() {
    const std::span<const std::uint8_t> lengths(lengths_);
    const bool sound = lengths[256] != 0 &&
                       literals_.assign(lengths.first(literal_count_), literal_or_length) &&
                       distances_.assign(lengths.subspan(literal_count_, distance_count_), match_distance);
    match_length_ = 0;
    return enter(sound ? Stage::symbols : Stage::damaged);
  }

  // The loop works on copies of the members, since the compiler must assume that writing a char changes them.
  bool read_symbols(std::size_t limit) {
    DeflateBits bits = bits_;
    char* const history = history_.data();
    std::size_t end = end_;
    std::size_t length = match_length_;
    bool fed = true;
    while (end < limit) {
      bits.refill();
      const DeflateSymbol symbol = length == 0 ? literals_.find(bits.peek()) : distances_.find(bits.peek());
      fed = bits.has(symbol.code_bits() + symbol.extra_bits());
      if (!fed) break;
      bits.take(symbol.code_bits());
      if (symbol.kind() == Kind::literal) {
        history[end++] = static_cast<char>(symbol.base());
        continue;
      }
      const std::size_t number = symbol.base() + bits.take(symbol.extra_bits());
      if (symbol.kind() != Kind::number || (length != 0 && number > end)) {
        stage_ = symbol.kind() == Kind::end_of_block ? after_block() : Stage::damaged;
        break;
      }
      if (length != 0) copy_match(history + end, number, length);
      end += length;
      length = length == 0 ? number : 0;
    }
    bits_ = bits;
    end_ = end;
    match_length_ = length;
    return fed;
  }

  // It may write up to kCopyStride bytes too many.
  static void copy_match(char* to, std::size_t distance, std::size_t length) {
    const char* const from = to - distance;
    if (distance >= kCopyStride) {
      for (std::size_t at = 0; at < length; at += kCopyStride) std::memcpy(to + at, from + at, kCopyStride);
    } else {
      for (std::size_t at = 0; at < length; ++at) to[at] = from[at];
    }
  }

  DeflateBits bits_;
  Stage stage_ = Stage::block_header;
  bool last_block_ = false;
  std::uint32_t stored_left_ = 0;
  std::size_t match_length_ = 0;  // of a match whose distance comes next

  unsigned literal_count_ = 0;
  unsigned distance_count_ = 0;
  unsigned length_code_count_ = 0;
  unsigned lengths_read_ = 0;
  std::array<std::uint8_t, 288 + 32> lengths_{};
  DeflateCode literals_;
  DeflateCode distances_;

  // A call starts below kSlideAt, and adds at most a window and one match, which is 2 bytes longer than a
  // window.
  std::vector<char> history_ = std::vector<char>(kSlideAt + 2 * kWindow + 2 + kCopyStride);
  std::size_t given_ = 0;
  std::size_t end_ = 0;
};

}  // namespace

std::unique_ptr<Codec> deflate64_codec() { return std::make_unique<Deflate64Codec>(); }

}  // namespace xsift::input
