#include "input/codecs/bzip2_mtf.hpp"

#if defined(__x86_64__)
#include <immintrin.h>
#endif

#include <algorithm>
#include <cstring>
#include <vector>

namespace xsift::input {
namespace {

constexpr unsigned mtf_place(unsigned symbol) { return symbol - static_cast<unsigned>(symbol != 0); }

// Runs and single bytes alternate in no pattern that a processor could predict. So both take the same path,
// which writes eight rows, of which the next symbol overwrites those that were too many.
class RowWriter {
 public:
  explicit RowWriter(Bzip2Column& column)
      : column_(column), out_(column.rows + column.size), digits_(column.digits) {}

  [[gnu::always_inline]] bool add(unsigned symbol, std::uint8_t byte) {
    const unsigned in_run = 0U - static_cast<unsigned>(symbol < 2);
    const std::uint32_t copies = 1U << ((digits_ + symbol) & in_run);
    digits_ = (digits_ + 1) & in_run;
    const Bzip2Row first = column_.next_rows[byte];
    column_.next_rows[byte] = first + (copies << 8U);
    const Rows rows = first + Rows{0, 0x100, 0x200, 0x300, 0x400, 0x500, 0x600, 0x700};
    std::memcpy(out_, &rows, sizeof rows);
    if (copies > 8) [[unlikely]] {
      if (static_cast<std::size_t>(out_ - column_.rows) + copies > column_.limit) return false;
      Rows more = rows;
      for (Bzip2Row* out = out_ + 8; out < out_ + copies;) {
        for (int part = 0; part < 4; ++part, out += 8) {
          more += 0x800;
          std::memcpy(out, &more, sizeof more);
        }
      }
    }
    out_ += copies;
    return true;
  }

  [[gnu::always_inline]] bool finish() {
    column_.size = static_cast<std::size_t>(out_ - column_.rows);
    column_.digits = digits_;
    return column_.size <= column_.limit;
  }

 private:
  using Rows = Bzip2Row __attribute__((vector_size(32)));

  Bzip2Column& column_;
  Bzip2Row* out_;
  unsigned digits_;
};

// The first eight bytes of the list stay in a word, with the front byte lowest.
bool move_to_front_portably(std::span<const std::uint8_t> symbols, Bzip2Column& column) {
  RowWriter writer(column);
  std::uint8_t* const list = column.list.data();
  std::uint64_t front = 0;
  for (unsigned at = 0; at < 8; ++at) front |= std::uint64_t{list[at]} << (8 * at);
  for (auto next = symbols.begin(); next != symbols.end();) {
    unsigned symbol = *next++;
    if (symbol <= 8) [[likely]] {
      const unsigned shift = 8 * mtf_place(symbol);
      const std::uint64_t stays = ~std::uint64_t{0xff} << shift;
      front = (front & stays) | (front << 8U & ~stays) | (front >> shift & 0xffU);
    } else {
      if (symbol == kBzip2Escape) symbol += *next++;
      const unsigned place = mtf_place(symbol);
      const std::uint8_t byte = list[place];
      std::memmove(list + 9, list + 8, place - 8);
      list[8] = static_cast<std::uint8_t>(front >> 56U);
      front = front << 8U | byte;
    }
    if (!writer.add(symbol, static_cast<std::uint8_t>(front))) return false;
  }
  for (unsigned at = 0; at < 8; ++at) list[at] = static_cast<std::uint8_t>(front >> (8 * at));
  return writer.finish();
}

#if defined(__x86_64__)

struct alignas(64) FrontShuffle {
  std::array<std::uint8_t, 16> low_from_low;
  std::array<std::uint8_t, 16> low_from_high;
  std::array<std::uint8_t, 16> high_moves;
};

constexpr auto kFrontShuffles = [] {
  constexpr std::uint8_t kZero = 0x80;
  std::array<FrontShuffle, 33> shuffles{};
  for (unsigned symbol = 0; symbol < shuffles.size(); ++symbol) {
    const unsigned place = mtf_place(symbol);
    for (unsigned at = 0; at < 16; ++at) {
      const unsigned from = at == 0 ? place : at <= place ? at - 1 : at;
      shuffles[symbol].low_from_low[at] = from < 16 ? from : kZero;
      shuffles[symbol].low_from_high[at] = from < 16 ? kZero : from - 16;
      shuffles[symbol].high_moves[at] = at + 16 <= place ? 0xff : 0;
    }
  }
  return shuffles;
}();

// The first 32 bytes of the list stay in two registers.
[[gnu::target("avx2,bmi2")]] bool move_to_front_avx2(std::span<const std::uint8_t> symbols,
                                                     Bzip2Column& column) {
  RowWriter writer(column);
  auto* const list = reinterpret_cast<__m128i*>(column.list.data());
  const __m128i places = _mm_setr_epi8(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  __m128i low = list[0];
  __m128i high = list[1];
  for (auto next = symbols.begin(); next != symbols.end();) {
    unsigned symbol = *next++;
    const __m128i moved = _mm_alignr_epi8(high, low, 15);
    if (symbol < kFrontShuffles.size()) [[likely]] {
      const auto* const shuffle = reinterpret_cast<const __m128i*>(&kFrontShuffles[symbol]);
      low = _mm_or_si128(_mm_shuffle_epi8(low, shuffle[0]), _mm_shuffle_epi8(high, shuffle[1]));
      high = _mm_blendv_epi8(high, moved, shuffle[2]);
    } else {
      if (symbol == kBzip2Escape) symbol += *next++;
      const unsigned place = symbol - 1;
      low = _mm_insert_epi8(_mm_slli_si128(low, 1), column.list[place], 0);
      // The rest moves in whole vectors, since a load must wait long for a store that it only overlaps.
      __m128i before = high;
      for (unsigned part = 2; part <= place / 16; ++part) {
        const __m128i old = list[part];
        const __m128i stays =
            _mm_cmpgt_epi8(places, _mm_set1_epi8(static_cast<char>(std::min(place - part * 16, 15U))));
        list[part] = _mm_blendv_epi8(_mm_alignr_epi8(old, before, 15), old, stays);
        before = old;
      }
      high = moved;
    }
    if (!writer.add(symbol, static_cast<std::uint8_t>(_mm_cvtsi128_si32(low)))) return false;
  }
  list[0] = low;
  list[1] = high;
  return writer.finish();
}

#endif

}  // namespace

void Bzip2Column::start(const Bzip2Header& header, Bzip2Row* space, std::size_t largest_block) {
  list = header.bytes;
  for (Bzip2Row byte = 0; byte < next_rows.size(); ++byte) next_rows[byte] = byte;
  rows = space;
  size = 0;
  limit = largest_block;
  digits = 0;
}

std::span<const Bzip2MoveToFront> bzip2_move_to_front_kernels() {
  static const std::vector<Bzip2MoveToFront> kernels = [] {
    std::vector<Bzip2MoveToFront> usable;
#if defined(__x86_64__)
    __builtin_cpu_init();
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2"))
      usable.push_back(move_to_front_avx2);
#endif
    usable.push_back(move_to_front_portably);
    return usable;
  }();
  return kernels;
}

}  // namespace xsift::input
