// From bytes to bits, and from bits to places. Compiled once for each target, inside that target's namespace.

using Bytes = hn::CappedTag<std::uint8_t, BlockIndex::kChunk>;
using Vector = hn::Vec<Bytes>;
using Mask = hn::Mask<Bytes>;

template <typename Tag>
HWY_INLINE hn::Vec<Tag> load(Tag tag, const char* at) {
  return hn::LoadU(tag, reinterpret_cast<const std::uint8_t*>(at));
}

template <typename Tag>
HWY_INLINE std::uint64_t bits_of(Tag tag, hn::Mask<Tag> mask) {
  // To read more bytes than were written would stall the processor.
  constexpr std::size_t kSize = (hn::MaxLanes(Tag()) + 7) / 8;
  std::array<std::uint8_t, 8> bytes;  // only kSize are read
  hn::StoreMaskBits(tag, mask, bytes.data());
  hwy::UnsignedFromSize<kSize> bits = 0;
  std::memcpy(&bits, bytes.data(), kSize);
  return bits;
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

HWY_INLINE std::size_t lowest_bit(std::uint64_t bits) { return hwy::Num0BitsBelowLS1Bit_Nonzero64(bits); }

// A stretch is as many chunks as a word has bits. This has a word for each of them.
constexpr std::size_t kStretch = 64;
using Words = std::array<std::uint64_t, kStretch>;

// A bit for each word that has one of the `wanted` bits.
HWY_INLINE std::uint64_t words_with(const Words& words, std::uint64_t wanted = ~0ULL) {
  const hn::Repartition<std::uint64_t, Bytes> tag;
  std::uint64_t without = 0;
#pragma GCC unroll 8
  for (std::size_t i = 0; i < kStretch; i += hn::MaxLanes(tag)) {
    without |= bits_of(tag, hn::Eq(hn::And(hn::LoadU(tag, &words[i]), hn::Set(tag, wanted)), hn::Zero(tag)))
               << i;
  }
  return ~without;
}

// list_bits() writes the place of each bit, counted from `base`, and returns the end of the list. The first
// `Eager` are written whether or not they exist, which spares a branch that could not be predicted. So there
// must be room for a chunk's worth.
#if HWY_TARGET == HWY_AVX3_DL

// Highway's Compress() does not take bytes in all the versions that we support.
HWY_INLINE Vector compress(Vector bytes, std::uint64_t kept) {
  return Vector{_mm512_mask_compress_epi8(bytes.raw, kept, bytes.raw)};
}

template <int Eager>
HWY_INLINE std::uint32_t* list_bits(std::uint64_t bits, std::size_t base, std::uint32_t* out) {
  const hn::Repartition<std::uint32_t, Bytes> tag;
  const hn::Rebind<std::uint8_t, decltype(tag)> narrow;
  alignas(BlockIndex::kChunk) static constexpr auto kPlaces = [] {
    std::array<std::uint8_t, BlockIndex::kChunk> places{};
    std::iota(places.begin(), places.end(), 0);
    return places;
  }();
  const std::size_t count = hwy::PopCount(bits);
  if (HWY_LIKELY(count <= hn::MaxLanes(tag))) {
    const auto places =
        hn::LowerHalf(narrow, hn::LowerHalf(compress(hn::Load(Bytes(), kPlaces.data()), bits)));
    hn::StoreU(hn::Add(hn::PromoteTo(tag, places), hn::Set(tag, static_cast<std::uint32_t>(base))), tag, out);
    return out + count;
  }
  for (; bits != 0; bits &= bits - 1) *out++ = static_cast<std::uint32_t>(base + lowest_bit(bits));
  return out;
}

#else

template <int Eager>
HWY_INLINE std::uint32_t* list_bits(std::uint64_t bits, std::size_t base, std::uint32_t* out) {
  std::uint32_t* const end = out + hwy::PopCount(bits);
  do {
#pragma GCC unroll 8
    for (int i = 0; i < Eager; ++i) {
      // With std::countr_zero(), GCC branches on whether any bit is left.
      out[i] = static_cast<std::uint32_t>(base + lowest_bit(bits | (1ULL << 63U)));
      bits &= bits - 1;
      asm("" ::: "memory");  // gathering these stores into a vector, as compilers like to, is slower
    }
    out += Eager;
  } while (HWY_UNLIKELY(bits != 0));
  return end;
}

#endif

// Lists the places of bits, a stretch at a time.
class PlaceList {
 public:
  explicit PlaceList(std::uint32_t* places) : first_(places), end_(places) {}

  // Returns the places that were added.
  HWY_INLINE std::span<const std::uint32_t> add(const Words& words, std::size_t base) {
    const std::uint64_t filled = words_with(words);
    const std::uint32_t* const before = end_;
    if (HWY_TARGET == HWY_AVX3_DL || density_ < 2) {
      add<3>(words, filled, base);
    } else if (density_ < 4) {
      add<6>(words, filled, base);
    } else {
      add<10>(words, filled, base);
    }
    const std::span<const std::uint32_t> added(before, end_);
    density_ =
        static_cast<std::uint32_t>(added.size()) / static_cast<std::uint32_t>(hwy::PopCount(filled | 1U));
    return added;
  }

  // Makes `size` the last place.
  HWY_INLINE void end_at(std::size_t size) {
    while (end_ != first_ && end_[-1] >= size) --end_;
    *end_ = static_cast<std::uint32_t>(size);
  }

 private:
  template <int Eager>
  HWY_INLINE void add(const Words& words, std::uint64_t filled, std::size_t base) {
    std::uint32_t* end = end_;
    for (; filled != 0; filled &= filled - 1)
      end = list_bits<Eager>(words[lowest_bit(filled)], base + lowest_bit(filled) * BlockIndex::kChunk, end);
    end_ = end;
  }

  std::uint32_t* const first_;
  std::uint32_t* end_;
  std::uint32_t density_ = 0;  // bits to a word that had any, in the last stretch
};
