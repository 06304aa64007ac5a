// The vector scan of a block (see BlockIndex). Compiled once for each target, inside that target's namespace.
//
// Whether 64 bytes hold a '&' or a non-ASCII character is as good as random, so a branch on it would cost
// more than the work it saves. The first pass over a stretch of 64 chunks therefore only notes such chunks, a
// bit for each, and later passes go through the bits while the stretch is still in the nearest cache.

HWY_INLINE Mask opens_markup(const char* at) { return is(at, '<'); }
HWY_INLINE Mask opens_reference(const char* at) { return is(at, '&'); }
HWY_INLINE Mask is_quote(const char* at) { return is(at, '"'); }
HWY_INLINE Mask is_line_end(const char* at) { return is(at, '\n'); }
HWY_INLINE Mask continues(const char* at) { return is_below(at, -0x40); }

HWY_INLINE Mask is_control_or_high(const char* at) {
  return hn::AndNot(hn::Or(is(at, '\n'), is(at, '\t')), is_below(at, ' '));
}

HWY_INLINE Mask ends_section(const char* at) {
  return hn::And(is(at, '>'), hn::And(is(at - 1, ']'), is(at - 2, ']')));
}

// The predefined references differ in the low nibble of their first two letters' exclusive or. For each value
// of it, this gives the byte at `Place` of the one reference that may fit, or 0 past its end.
template <std::size_t Place>
HWY_INLINE Vector reference_byte(Vector nibbles) {
  alignas(16) static constexpr auto kTable = [] {
    std::array<std::uint8_t, 16> table{};
    table.fill(Place);  // no nibble but 3, which is in use, goes with the bytes 1 and 2
    for (const std::string_view source : {"&lt;", "&gt;", "&amp;", "&quot;", "&apos;"}) {
      table[(byte_of(source[1]) ^ byte_of(source[2])) & 0x0FU] = Place < source.size() ? source[Place] : 0;
    }
    return table;
  }();
  return hn::TableLookupBytes(hn::LoadDup128(Bytes(), kTable.data()), nibbles);
}

// Zero where the byte at `Place` is as the reference has it, or does not matter.
template <std::size_t Place>
HWY_INLINE Vector misfit(const char* at, Vector nibbles) {
  constexpr std::size_t kShortestReference = 4;
  const Vector expected = reference_byte<Place>(nibbles);
  const Vector difference = hn::Xor(load(Bytes(), at + Place), expected);
  return Place < kShortestReference ? difference : hn::Min(difference, expected);
}

// Whether the bytes after this one would make it a predefined reference.
HWY_INLINE Mask has_predefined_name(const char* at) {
  const Vector nibbles = hn::And(hn::Xor(load(Bytes(), at + 1), load(Bytes(), at + 2)), splat(0x0F));
  const Vector first = hn::Or(hn::Or(misfit<1>(at, nibbles), misfit<2>(at, nibbles)), misfit<3>(at, nibbles));
  return hn::Eq(hn::Or(first, hn::Or(misfit<4>(at, nibbles), misfit<5>(at, nibbles))), splat(0));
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

// The block's plain_prefix(), given that shows_bad_character() is set nowhere before `doubt`.
HWY_INLINE std::size_t settle_plain_prefix(std::string_view block, std::size_t doubt) {
  std::size_t from = doubt - std::min<std::size_t>(doubt, 3);
  while (from > 0 && is_continuation(block[from])) --from;
  return from + plain_prefix(block.substr(from));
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

// What the first pass finds in a stretch.
struct Survey {
  alignas(BlockIndex::kChunk) Words marks;
  alignas(BlockIndex::kChunk) Words quotes;
  alignas(BlockIndex::kChunk) Words references;
  alignas(BlockIndex::kChunk) Words unusual;  // control and non-ASCII bytes
  std::size_t line_ends;
  bool may_end_section;
};

HWY_INLINE void survey(const char* text, std::size_t chunks, Survey& found) {
  std::size_t line_ends = 0;
  Vector least = splat(0xFF);  // gets a zero from "]>"
  for (std::size_t i = 0; i < chunks; ++i) {
    const char* const chunk = text + i * BlockIndex::kChunk;
    const std::uint64_t opens = chunk_bits<opens_markup>(chunk);
    const std::uint64_t quoted = chunk_bits<is_quote>(chunk);
    const std::uint64_t references = chunk_bits<opens_reference>(chunk);
    const std::uint64_t unusual = chunk_bits<is_control_or_high>(chunk);
    line_ends += hwy::PopCount(chunk_bits<is_line_end>(chunk));
#pragma GCC unroll 4
    for (std::size_t lane = 0; lane < BlockIndex::kChunk; lane += hn::MaxLanes(Bytes())) {
      least = hn::Min(least, hn::Or(hn::Xor(load(Bytes(), chunk + lane), splat('>')),
                                    hn::Xor(load(Bytes(), chunk + lane - 1), splat(']'))));
    }
    found.marks[i] = opens;
    found.references[i] = references;
    found.unusual[i] = unusual;
    found.quotes[i] = quoted;
  }
  for (std::size_t i = chunks; i < kStretch; ++i)
    found.marks[i] = found.quotes[i] = found.references[i] = found.unusual[i] = 0;
  found.line_ends = line_ends;
  found.may_end_section = !hn::AllFalse(Bytes(), hn::Eq(least, splat(0)));
}

// Adds the marks other than '<'. Returns whether there is any '&'.
HWY_INLINE bool add_other_marks(const char* text, std::size_t chunks, Survey& found) {
  const std::uint64_t referring = words_with(found.references);
  for (std::uint64_t left = referring; left != 0; left &= left - 1) {
    const std::size_t i = lowest_bit(left);
    found.marks[i] |= found.references[i] & ~chunk_bits<has_predefined_name>(text + i * BlockIndex::kChunk);
  }
  if (found.may_end_section) {
    for (std::size_t i = 0; i < chunks; ++i)
      found.marks[i] |= chunk_bits<ends_section>(text + i * BlockIndex::kChunk);
  }
  return referring != 0;
}

// Whether a stretch has many quotes that seem to be text, as in embedded JSON. To list such would be a waste.
HWY_INLINE bool are_text(std::span<const std::uint32_t> quotes, const char* block) {
  constexpr std::size_t kSample = 16;
  if (quotes.size() < kStretch) return false;
  for (const std::uint32_t place : quotes.last(kSample)) {
    if (*(block + place - 1) == '=') return false;
  }
  return true;
}

// The list of quotes may end early, but has no gaps.
void scan(std::string_view block, BlockIndex& index) {
  constexpr std::size_t kChunk = BlockIndex::kChunk;
  const std::size_t chunks = (block.size() + kChunk - 1) / kChunk;
  PlaceList marks(index.marks.get());
  PlaceList quotes(index.quotes.get());
  std::size_t doubt = block.size();
  std::size_t first_unusual = block.size();
  std::size_t line_ends = 0;
  std::uint64_t spill = 0;
  bool listing_quotes = true;
  index.has_references = false;
  Survey found;  // survey() fills it
  std::size_t done = 0;
  while (done * kChunk < doubt) {
    const std::size_t count = std::min(chunks - done, kStretch);
    const std::size_t base = done * kChunk;
    const char* const text = block.data() + base;
    survey(text, count, found);
    done += count;
    line_ends += found.line_ends;
    index.has_references |= add_other_marks(text, count, found);

    // An unusual byte at the end of a chunk is judged with the byte after it.
    std::uint64_t unusual = words_with(found.unusual) | std::exchange(spill, 0);
    if (unusual != 0) {
      const std::uint64_t spilling = words_with(found.unusual, 1ULL << (kChunk - 1));
      unusual |= (spilling << 1U) & (~0ULL >> (kStretch - count));
      spill = spilling >> (kStretch - 1);
      first_unusual = std::min(first_unusual, base + lowest_bit(unusual) * kChunk);
    }
    for (; unusual != 0; unusual &= unusual - 1) {
      const std::size_t start = lowest_bit(unusual) * kChunk;
      const std::uint64_t bad = chunk_bits<shows_bad_character>(text + start);
      if (HWY_UNLIKELY(bad != 0)) doubt = std::min(doubt, base + start + lowest_bit(bad));
    }
    marks.add(found.marks, base);
    if (listing_quotes) listing_quotes = !are_text(quotes.add(found.quotes, base), block.data());
  }

  index.size = settle_plain_prefix(block, doubt);
  const std::string_view surveyed = block.substr(0, done * kChunk);
  index.line_ends = line_ends - count_line_ends(surveyed.substr(index.size));
  // The padding makes the last chunk unusual, whatever it holds.
  const std::string_view tail = block.substr(first_unusual);
  index.ascii =
      tail.size() < kChunk && std::all_of(tail.begin(), tail.end(), [](char c) { return byte_of(c) < 0x80; });
  marks.end_at(index.size);
  quotes.end_at(index.size);
}
