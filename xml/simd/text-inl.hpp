// Copying and searching text (see Kernels). Compiled once for each target, inside that target's namespace.

HWY_INLINE Mask is_carriage_return(const char* at) { return is(at, '\r'); }
HWY_INLINE Mask is_high(const char* at) { return is_below(at, 0); }

// Copies a chunk without the bytes that have a bit in `dropped`, and lists their places as list_bits() does.
HWY_INLINE void copy_without(const char* chunk, std::uint64_t dropped, char* out, std::size_t base,
                             std::uint32_t* places) {
#if HWY_TARGET == HWY_AVX3_DL
  hn::StoreU(compress(load(Bytes(), chunk), ~dropped), Bytes(), reinterpret_cast<std::uint8_t*>(out));
  list_bits<1>(dropped, base, places);
#else
  // The chunk is copied whole, and again from after each of those bytes, a byte further down.
  std::memcpy(out, chunk, BlockIndex::kChunk);
  for (; dropped != 0; dropped &= dropped - 1) {
    const std::size_t at = lowest_bit(dropped);
    std::memcpy(out-- + at, chunk + at + 1, BlockIndex::kChunk);
    *places++ = static_cast<std::uint32_t>(base + at);
  }
#endif
}

void copy_lines(std::string_view source, char* out, bool keep_high, CopiedLines& copied) {
  constexpr std::size_t kChunk = BlockIndex::kChunk;
  std::size_t read = 0;
  std::size_t joined = 0;
  while (read + 2 * kChunk <= source.size() && joined + kChunk <= copied.ends.size()) {
    const char* const chunk = source.data() + read;
    std::uint64_t returns = chunk_bits<is_carriage_return>(chunk);
    const std::uint64_t stops =
        (returns & ~chunk_bits<is_line_end>(chunk + 1)) | (keep_high ? 0 : chunk_bits<is_high>(chunk));
    returns &= ~stops & (stops - 1);
    copy_without(chunk, returns, out + read - joined, read, &copied.ends[joined]);
    joined += hwy::PopCount(returns);
    if (HWY_UNLIKELY(stops != 0)) {
      read += lowest_bit(stops);
      break;
    }
    read += kChunk;
  }
  // The places are those of the CRs in the source so far.
  for (std::size_t i = 0; i < joined; ++i) copied.ends[i] += 1 - static_cast<std::uint32_t>(i);
  // A CR at the end of the last chunk has gone, and its LF is put in place.
  if (read > 0 && source[read - 1] == '\r') out[read++ - joined] = '\n';
  copied.read = read;
  copied.joined = joined;
}

constexpr std::size_t kLongestWanted = 32;  // with a longer one, false starts could cost too much

HWY_NOINLINE std::size_t find_scalar(std::string_view text, std::string_view wanted) {
  return available_kernels().back().find(text, wanted);
}

#if !HWY_MEM_OPS_MIGHT_FAULT
// Tries the places where the first, the middle and the last byte fit. Masked loads take most nodes' texts in
// one step, with no branch on their length.
std::size_t find(std::string_view text, std::string_view wanted) {
  if (HWY_UNLIKELY(text.empty() || wanted.empty() || wanted.size() > kLongestWanted))
    return find_scalar(text, wanted);
  const std::size_t lanes = hn::MaxLanes(Bytes());
  const std::size_t starts = std::max(text.size() + 1, wanted.size()) - wanted.size();
  std::size_t start = 0;
  do {
    const char* const at = text.data() + start;
    const Mask inside = hn::FirstN(Bytes(), std::min(starts - start, lanes));
    Mask all = inside;
    for (const std::size_t place : {std::size_t{0}, wanted.size() / 2, wanted.size() - 1}) {
      const Vector bytes = hn::MaskedLoad(inside, Bytes(), reinterpret_cast<const std::uint8_t*>(at + place));
      all = hn::And(all, hn::Eq(bytes, splat(byte_of(wanted[place]))));
    }
    for (std::uint64_t fits = bits_of(Bytes(), all); fits != 0; fits &= fits - 1) {
      // A call of memcmp here would make every search spill its vectors.
      if (std::mismatch(wanted.begin(), wanted.end(), at + lowest_bit(fits)).first == wanted.end())
        return start + lowest_bit(fits);
    }
    start += lanes;
  } while (start < starts);
  return std::string_view::npos;
}
#else
// Tries the places where both the first and the last byte fit. Short vectors suit most nodes' short texts.
std::size_t find(std::string_view text, std::string_view wanted) {
  const hn::CappedTag<std::uint8_t, 16> tag;
  const std::size_t lanes = hn::MaxLanes(tag);
  if (wanted.empty() || wanted.size() > kLongestWanted || text.size() + 1 < wanted.size() + lanes) {
    return find_scalar(text, wanted);
  }
  const auto first = hn::Set(tag, byte_of(wanted.front()));
  const auto last = hn::Set(tag, byte_of(wanted.back()));
  const std::size_t final_start = text.size() + 1 - wanted.size() - lanes;
  for (std::size_t start = 0;; start = std::min(start + lanes, final_start)) {
    const char* const at = text.data() + start;
    std::uint64_t fits =
        bits_of(tag, hn::And(hn::Eq(load(tag, at), first), hn::Eq(load(tag, at + wanted.size() - 1), last)));
    for (; fits != 0; fits &= fits - 1) {
      if (std::memcmp(at + lowest_bit(fits), wanted.data(), wanted.size()) == 0)
        return start + lowest_bit(fits);
    }
    if (start == final_start) return std::string_view::npos;
  }
}
#endif
