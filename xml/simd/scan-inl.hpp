// The vector scan of a block (see BlockIndex). Compiled once for each target, inside that target's namespace.
//
// Whether 64 bytes hold a '&' or a non-ASCII character is as good as random, so a branch on it would cost
// more than the work it saves. The first pass over a stretch of 64 chunks therefore only notes such chunks, a
// bit for each, and later passes go through the bits while the stretch is still in the nearest cache.

using Bytes = hn::CappedTag<std::uint8_t, BlockIndex::kChunk>;
using Vector = hn::Vec<Bytes>;
using Mask = hn::Mask<Bytes>;

template <typename Tag>
HWY_INLINE hn::Vec<Tag> load(Tag tag, const char* at) {
  return hn::LoadU(tag, reinterpret_cast<const std::uint8_t*>(at));
}

template <typename Tag>
HWY_INLINE std::uint64_t bits_of(Tag tag, hn::Mask<Tag> mask) {
  std::array<std::uint8_t, 8> bytes{};
  hn::StoreMaskBits(tag, mask, bytes.data());
  return std::bit_cast<std::uint64_t>(bytes);
}

HWY_INLINE Vector splat(std::uint8_t byte) { return hn::Set(Bytes(), byte); }
HWY_INLINE Mask is(const char* at, std::uint8_t byte) { return hn::Eq(load(Bytes(), at), splat(byte)); }

// Compares as signed bytes, which every target can do in one step: 0x80 is the least.
HWY_INLINE Mask is_below(const char* at, std::int8_t bound) {
  const hn::RebindToSigned<Bytes> tag;
  return hn::RebindMask(Bytes(), hn::Lt(hn::BitCast(tag, load(Bytes(), at)), hn::Set(tag, bound)));
}

// One bit for each byte of a chunk.
template <Mask (*Test)(const char*)>
HWY_INLINE std::uint64_t chunk_bits(const char* chunk) {
  std::uint64_t bits = 0;
#pragma GCC unroll 4
  for (std::size_t i = 0; i < BlockIndex::kChunk; i += hn::MaxLanes(Bytes())) {
    bits |= bits_of(Bytes(), Test(chunk + i)) << i;
  }
  return bits;
}

HWY_INLINE Mask opens_markup(const char* at) { return is(at, '<'); }
HWY_INLINE Mask is_quote(const char* at) { return hn::Or(is(at, '"'), is(at, '\'')); }
HWY_INLINE Mask is_line_end(const char* at) { return is(at, '\n'); }
HWY_INLINE Mask continues(const char* at) { return is_below(at, -0x40); }

HWY_INLINE Mask is_control_or_high(const char* at) {
  return hn::AndNot(hn::Or(is(at, '\n'), is(at, '\t')), is_below(at, ' '));
}

HWY_INLINE Mask may_be_other_mark(const char* at) {
  return hn::Or(is(at, '&'), hn::And(is(at, '>'), is(at - 1, ']')));
}

HWY_INLINE Mask is_other_mark(const char* at) {
  const Mask lt_gt =
      hn::And(hn::Or(is(at + 1, 'l'), is(at + 1, 'g')), hn::And(is(at + 2, 't'), is(at + 3, ';')));
  const Mask amp =
      hn::And(hn::And(is(at + 1, 'a'), is(at + 2, 'm')), hn::And(is(at + 3, 'p'), is(at + 4, ';')));
  const Mask quot_apos = hn::And(hn::Or(hn::And(hn::And(is(at + 1, 'q'), is(at + 2, 'u')), is(at + 4, 't')),
                                        hn::And(hn::And(is(at + 1, 'a'), is(at + 2, 'p')), is(at + 4, 's'))),
                                 hn::And(is(at + 3, 'o'), is(at + 5, ';')));
  return hn::Or(hn::AndNot(hn::Or(lt_gt, hn::Or(amp, quot_apos)), is(at, '&')),
                hn::And(is(at, '>'), hn::And(is(at - 1, ']'), is(at - 2, ']'))));
}

// The pairs of bytes that may not occur, each as three sets of nibbles: the first byte's high and low one,
// and the second byte's high one. Three table look-ups test all eight rules at once (Keiser and Lemire,
// "Validating UTF-8 In Less Than One Instruction Per Byte").
constexpr std::array<std::array<std::uint16_t, 3>, 8> kForbiddenPairs{{
    {0x0001, 0xF9FF, 0xFFFF},  // 00 to 0F, but for tab and line feed
    {0x0002, 0xFFFF, 0xFFFF},  // 10 to 1F
    {0x1000, 0x0003, 0xFFFF},  // C0 and C1: overlong
    {0x4000, 0x0001, 0x0300},  // E0 80 to E0 9F: overlong
    {0x4000, 0x2000, 0x0C00},  // ED A0 to ED BF: surrogates
    {0x8000, 0x0001, 0x0100},  // F0 80 to F0 8F: overlong
    {0x8000, 0x0010, 0x0E00},  // F4 90 to F4 BF: past U+10FFFF
    {0x8000, 0xFFE0, 0xFFFF},  // F5 to FF
}};

// For each value of a nibble, the rules that it fits.
template <std::size_t Nibble>
HWY_INLINE Vector rules_for(Vector nibbles) {
  alignas(16) static constexpr auto kTable = [] {
    std::array<std::uint8_t, 16> table{};
    for (unsigned value = 0; value < 16; ++value) {
      for (unsigned rule = 0; rule < 8; ++rule) {
        if ((kForbiddenPairs[rule][Nibble] & (1U << value)) != 0) table[value] |= 1U << rule;
      }
    }
    return table;
  }();
  return hn::TableLookupBytes(hn::LoadDup128(Bytes(), kTable.data()), nibbles);
}

// The mask is set at most three bytes after the start of a character that is not plain.
HWY_INLINE Mask shows_bad_character(const char* at) {
  const Vector here = load(Bytes(), at);
  const Vector before = load(Bytes(), at - 1);
  const Vector broken =
      hn::And(hn::And(rules_for<0>(hn::ShiftRight<4>(before)), rules_for<1>(hn::And(before, splat(0x0F)))),
              rules_for<2>(hn::ShiftRight<4>(here)));
  const Vector owed = hn::Or(hn::SaturatedSub(before, splat(0xBF)),
                             hn::Or(hn::SaturatedSub(load(Bytes(), at - 2), splat(0xDF)),
                                    hn::SaturatedSub(load(Bytes(), at - 3), splat(0xEF))));
  const Mask misplaced = hn::Xor(hn::Ne(owed, splat(0)), continues(at));
  const Mask non_character =
      hn::And(hn::And(is(at - 2, 0xEF), is(at - 1, 0xBF)), hn::Eq(hn::Or(here, splat(1)), splat(0xBF)));
  return hn::Or(hn::Or(hn::Ne(broken, splat(0)), misplaced), non_character);
}

HWY_INLINE std::size_t lowest_bit(std::uint64_t bits) { return hwy::Num0BitsBelowLS1Bit_Nonzero64(bits); }

// The block's plain_prefix(), given that shows_bad_character() is set nowhere before `doubt`.
HWY_INLINE std::size_t settle_plain_prefix(std::string_view block, std::size_t doubt) {
  std::size_t from = doubt - std::min<std::size_t>(doubt, 3);
  while (from > 0 && is_continuation(block[from])) --from;
  return from + plain_prefix(block.substr(from));
}

// Turns bits into places. The first `Eager` of each chunk are written whether or not they exist, and those
// that do not are overwritten, which spares a branch that could not be predicted.
template <int Eager>
HWY_INLINE std::uint32_t* list_marks(std::span<const std::uint64_t> words, std::uint32_t base,
                                     std::uint32_t* out) {
  for (std::uint64_t bits : words) {
    std::uint32_t* const next = out + hwy::PopCount(bits);
    do {
#pragma GCC unroll 8
      for (int i = 0; i < Eager; ++i) {
        out[i] = base + static_cast<std::uint32_t>(std::countr_zero(bits));
        bits &= bits - 1;
        asm("" ::: "memory");  // gathering these stores into a vector, as compilers like to, is slower
      }
      out += Eager;
    } while (HWY_UNLIKELY(bits != 0));
    out = next;
    base += BlockIndex::kChunk;
  }
  return out;
}

// What the first pass finds in up to 64 chunks.
struct Stretch {
  static constexpr std::size_t kChunks = 64;

  std::array<std::uint64_t, kChunks> marks;
  std::size_t tags;
  std::uint64_t unusual;    // a bit for each chunk with a control or a non-ASCII byte
  std::uint64_t referring;  // and for each that may hold a mark other than '<'
};

// `spill` says that the last chunk ended in an unusual byte, which is judged with the byte after it.
HWY_INLINE void survey(const char* text, std::size_t chunks, std::uint64_t* quotes, std::uint64_t& spill,
                       Stretch& stretch) {
  std::size_t tags = 0;
  std::uint64_t unusual = 0;
  std::uint64_t referring = 0;
  for (std::size_t i = 0; i < chunks; ++i) {
    const char* const chunk = text + i * BlockIndex::kChunk;
    const std::uint64_t opens = chunk_bits<opens_markup>(chunk);
    const std::uint64_t quoted = chunk_bits<is_quote>(chunk);
    const std::uint64_t odd = chunk_bits<is_control_or_high>(chunk);
    const std::uint64_t other = chunk_bits<may_be_other_mark>(chunk);
    stretch.marks[i] = opens;
    quotes[i] = quoted;
    tags += hwy::PopCount(opens);
    unusual |= static_cast<std::uint64_t>((odd | spill) != 0) << i;
    referring |= static_cast<std::uint64_t>(other != 0) << i;
    spill = odd >> 63U;
  }
  stretch.tags = tags;
  stretch.unusual = unusual;
  stretch.referring = referring;
}

void scan(std::string_view block, BlockIndex& index) {
  constexpr std::size_t kChunk = BlockIndex::kChunk;
  const std::size_t chunks = (block.size() + kChunk - 1) / kChunk;
  std::uint32_t* out = index.marks.get();
  std::size_t doubt = block.size();
  std::size_t first_unusual = block.size();
  std::uint64_t spill = 0;
  index.has_references = false;
  Stretch stretch;  // survey() fills it
  std::size_t done = 0;
  while (done * kChunk < doubt) {
    const std::size_t count = std::min(chunks - done, Stretch::kChunks);
    const auto base = static_cast<std::uint32_t>(done * kChunk);
    const char* const text = block.data() + base;
    survey(text, count, &index.quotes[done], spill, stretch);
    done += count;

    if (stretch.unusual != 0)
      first_unusual = std::min(first_unusual, base + lowest_bit(stretch.unusual) * kChunk);
    for (std::uint64_t left = stretch.unusual; left != 0; left &= left - 1) {
      const std::size_t start = lowest_bit(left) * kChunk;
      const std::uint64_t bad = chunk_bits<shows_bad_character>(text + start);
      if (HWY_UNLIKELY(bad != 0)) doubt = std::min(doubt, base + start + lowest_bit(bad));
    }
    index.has_references |= stretch.referring != 0;
    for (std::uint64_t left = stretch.referring; left != 0; left &= left - 1) {
      stretch.marks[lowest_bit(left)] |= chunk_bits<is_other_mark>(text + lowest_bit(left) * kChunk);
    }

    const std::span<const std::uint64_t> marks(stretch.marks.data(), count);
    if (2 * stretch.tags < count) {
      out = list_marks<2>(marks, base, out);
    } else if (stretch.tags < 2 * count) {
      out = list_marks<4>(marks, base, out);
    } else {
      out = list_marks<6>(marks, base, out);
    }
  }
  std::fill_n(&index.quotes[done], 3, 0);

  index.size = settle_plain_prefix(block, doubt);
  // The padding makes the last chunk unusual, whatever it holds.
  const std::string_view tail = block.substr(first_unusual);
  index.ascii =
      tail.size() < kChunk && std::all_of(tail.begin(), tail.end(), [](char c) { return byte_of(c) < 0x80; });
  while (out != index.marks.get() && out[-1] >= index.size) --out;
  *out = static_cast<std::uint32_t>(index.size);
}

template <Mask (*Test)(const char*)>
HWY_INLINE std::size_t count(std::string_view text) {
  std::size_t total = 0;
  std::size_t at = 0;
  for (; at + BlockIndex::kChunk <= text.size(); at += BlockIndex::kChunk) {
    total += hwy::PopCount(chunk_bits<Test>(text.data() + at));
  }
  return total + hwy::PopCount(chunk_bits<Test>(text.data() + at) & ((1ULL << (text.size() - at)) - 1));
}

std::size_t count_line_ends(std::string_view text) { return count<is_line_end>(text); }
std::size_t count_characters(std::string_view text) { return text.size() - count<continues>(text); }
