// Copying and searching text (see Kernels). Compiled once for each target, inside that target's namespace.

HWY_INLINE Mask is_carriage_return(const char* at) { return is(at, '\r'); }
HWY_INLINE Mask is_high(const char* at) { return is_below(at, 0); }

// Each chunk is copied whole, and again from after each of its CRs, a byte further down.
void copy_lines(std::string_view source, char* out, bool keep_high, CopiedLines& copied) {
  constexpr std::size_t kChunk = BlockIndex::kChunk;
  std::size_t read = 0;
  std::size_t joined = 0;
  while (read + 2 * kChunk <= source.size() && joined + kChunk <= copied.ends.size()) {
    const char* const chunk = source.data() + read;
    std::uint64_t returns = chunk_bits<is_carriage_return>(chunk);
    const std::uint64_t stops =
        (returns & ~chunk_bits<is_line_end>(chunk + 1)) | (keep_high ? 0 : chunk_bits<is_high>(chunk));
    std::memcpy(out + read - joined, chunk, kChunk);
    for (returns &= ~stops & (stops - 1); returns != 0; returns &= returns - 1) {
      const std::size_t at = lowest_bit(returns);
      std::memcpy(out + read + at - joined, chunk + at + 1, kChunk);
      copied.ends[joined] = static_cast<std::uint32_t>(read + at - joined + 1);
      ++joined;
    }
    if (stops != 0) {
      read += lowest_bit(stops);
      break;
    }
    read += kChunk;
  }
  // A CR at the end of the last chunk has gone, and its LF is in place.
  if (read > 0 && source[read - 1] == '\r') ++read;
  copied.read = read;
  copied.joined = joined;
}

// Tries the places where both the first and the last byte fit. Short vectors suit most nodes' short texts.
std::size_t find(std::string_view text, std::string_view wanted) {
  const hn::CappedTag<std::uint8_t, 16> tag;
  constexpr std::size_t kLongestWanted = 32;  // with a longer one, false starts could cost too much
  const std::size_t lanes = hn::MaxLanes(tag);
  if (wanted.empty() || wanted.size() > kLongestWanted || text.size() + 1 < wanted.size() + lanes) {
    return available_kernels().back().find(text, wanted);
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
