// The hot loop (see Kernels::walk). Compiled once for each target, inside that target's namespace.
//
// It goes from mark to mark, so the work on one tag does not wait for the tag before. It accepts only what it
// can prove with a few compares: names that are in the cache, name="value" with no space around the '=', and
// no mark inside the tag. It reports no errors. Whatever it does not accept, the parser reads from the start.

using KeyBytes = hn::CappedTag<std::uint8_t, NameEntry::kKeySize>;

// How many bytes at `at` agree with the entry's key.
HWY_INLINE std::size_t agreement(const char* at, const NameEntry& entry) {
  const KeyBytes tag;
  std::uint64_t same = 0;
  for (std::size_t i = 0; i < NameEntry::kKeySize; i += hn::MaxLanes(tag)) {
    same |= bits_of(tag, hn::Eq(load(tag, at + i), load(tag, entry.key.data() + i))) << i;
  }
  return lowest_bit(~same);
}

// The distance to the first white space, '/' or '>', but less than a key.
HWY_INLINE std::size_t name_size(const char* at) {
  const KeyBytes tag;
  std::uint64_t ends = 1ULL << (NameEntry::kKeySize - 1);
  for (std::size_t i = 0; i < NameEntry::kKeySize; i += hn::MaxLanes(tag)) {
    const auto bytes = load(tag, at + i);
    const auto closes = hn::Or(hn::Eq(bytes, hn::Set(tag, '>')), hn::Eq(bytes, hn::Set(tag, '/')));
    ends |= bits_of(tag, hn::Or(closes, hn::Lt(bytes, hn::Set(tag, ' ' + 1)))) << i;
  }
  return lowest_bit(ends);
}

// Checked text has no controls, so the bytes from 1 to ' ' are white space. The NUL at its end stops the
// loop.
HWY_INLINE const char* skip_space(const char* at) {
  const KeyBytes tag;
  for (;; at += hn::MaxLanes(tag)) {
    const auto shifted = hn::Sub(load(tag, at), hn::Set(tag, 1));
    const std::uint64_t others = bits_of(tag, hn::Gt(shifted, hn::Set(tag, ' ' - 1)));
    if (others != 0) return at + lowest_bit(others);
  }
}

HWY_INLINE NameEntry* cached_name(const NameTable& names, const char* at, std::size_t size) {
  NameEntry* const* const slots = names.slots(at, size);
  for (std::size_t probe = 0; probe < NameTable::kProbes; ++probe) {
    NameEntry* const entry = slots[probe];
    if (HWY_UNLIKELY(entry == nullptr)) break;
    if (HWY_LIKELY(entry->size == size && agreement(at, *entry) >= size)) return entry;
  }
  return nullptr;
}

// Bit i tells whether a quote stands at place + i. At least kQuoteReach bits are filled in.
constexpr std::size_t kQuoteReach = 56;
HWY_INLINE std::uint64_t quotes_from(const std::uint64_t* quotes, std::size_t place) {
  std::uint64_t bits = 0;
  std::memcpy(&bits, reinterpret_cast<const char*>(quotes) + place / 8, sizeof bits);
  return bits >> (place % 8);
}

// The place of the quote that closes the one at `open`, or some place at or past `limit`.
HWY_INLINE std::size_t closing_quote(const char* block, const std::uint64_t* quotes, std::size_t open,
                                     std::size_t limit) {
  std::size_t place = open + 1;
  while (place < limit) {
    const std::uint64_t bits = quotes_from(quotes, place);
    if (bits == 0) {
      place += kQuoteReach;
      continue;
    }
    place += lowest_bit(bits);
    if (block[place] == block[open]) break;
    ++place;
  }
  return place;
}

// Reads from the end of the element's name to the '>' or '/' after the attributes. Returns that byte, which
// comes before the mark at `limit`, or null. Quotes alone say where names end: the cache proves the rest.
HWY_INLINE const char* walk_attributes(State& state, const char* block, const char* at, std::size_t limit,
                                       NameEntry* previous) {
  const std::uint64_t* const quotes = state.input.index().quotes.get();
  const std::uint64_t stamp = ++state.stamp;
  Attribute* const first = state.attributes.room();
  Attribute* out = first;
  while (*at != '>' && *at != '/') {
    if (HWY_LIKELY(*at == ' ' && byte_of(at[1]) > '/' && at[1] != '>')) {
      ++at;
    } else {
      if (!is_space(*at)) return nullptr;
      at = skip_space(at);
      if (*at == '>' || *at == '/') break;
    }
    const auto place = static_cast<std::size_t>(at - block);
    const std::uint64_t bits = quotes_from(quotes, place);
    const auto size = static_cast<std::size_t>(std::countr_zero(bits)) - 1;
    if (HWY_UNLIKELY(size >= NameEntry::kKeySize || at[size] != '=')) return nullptr;
    NameEntry* entry = previous->follower;
    if (HWY_UNLIKELY(entry->size != size || agreement(at, *entry) < size)) {
      entry = cached_name(state.names, at, size);
      if (entry == nullptr) return nullptr;
      previous->follower = entry;
    }
    if (HWY_UNLIKELY(entry->stamp == stamp)) return nullptr;
    previous = entry;
    entry->stamp = stamp;

    const std::size_t open = place + size + 1;
    const std::uint64_t later = bits & (bits - 1);
    std::size_t close = place + static_cast<std::size_t>(std::countr_zero(later));
    if (HWY_UNLIKELY(later == 0 || block[close] != block[open]))
      close = closing_quote(block, quotes, open, limit);
    if (HWY_UNLIKELY(close >= limit || out == first + AttributeList::kLeastRoom)) return nullptr;
    *out++ = {&entry->name, {block + open + 1, close - open - 1}};
    at = block + close + 1;
  }
  state.attributes.reset(static_cast<std::size_t>(out - first));
  return at;
}

// Deals with the text [from, tag) before a tag that is known to be good. False if the walk must stop.
HWY_NOINLINE bool walk_text(State& state, const char* from, const char* tag) {
  if (state.top == state.frames.data()) {
    if (!state.plain_top_level || skip_space(from) != tag) return false;
    if (from != tag) state.omit(from, tag);
    state.in_stray_text = false;
  } else {
    if (from != tag) state.deliver_source_text(from, tag);
    state.end_text(tag);
  }
  return !state.stopped;
}

// `Screened` is State::screens_tags(), which only the parser changes.
template <bool Screened>
HWY_NOINLINE void walk_tags(State& state) {
  const std::uint64_t max_tag = state.options.max_buffer;
  if (max_tag < 2 * NameEntry::kKeySize) return;  // above this, only a tag with attributes can pass the limit
  const char* const block = state.input.block();
  Frame* const root = state.frames.data();
  const Frame* const ceiling = &state.frames.back();
  const char* at = state.at;
  const std::uint32_t* mark = state.mark;
  Frame* top = state.top;  // stored only before a message

  // Trying the name that came here last time spares the wait for its length, its hash and the cache.
  NameEntry** guess = &top->entry->first_child;
  for (;; ++mark) {
    const char* const tag = block + *mark;
    if (HWY_UNLIKELY(*tag != '<')) break;

    if (tag[1] == '/') {
      const NameEntry& entry = *top->entry;
      if (HWY_UNLIKELY(agreement(tag + 2, entry) <= entry.size)) break;
      if ((top->children & kAnyText) != 0) {
        state.top = top;
        if (!walk_text(state, at, tag)) break;
      }
      at = tag + entry.size + 3;
    } else {
      NameEntry* entry = *guess;
      std::size_t size = entry->size;
      if (agreement(tag + 1, *entry) < size || (tag[1 + size] != '>' && tag[1 + size] != ' ')) {
        size = name_size(tag + 1);
        entry = cached_name(state.names, tag + 1, size);
        if (entry != nullptr) *guess = entry;
      }
      if (HWY_UNLIKELY(entry == nullptr || top == ceiling)) break;
      const char* last = tag + 1 + size;
      const bool bare = *last == '>';
      bool empty = false;
      if (!bare) {
        last = walk_attributes(state, block, last, mark[1], entry);
        if (HWY_UNLIKELY(last == nullptr)) break;
        empty = *last == '/';
        last += empty ? 1 : 0;
        if (HWY_UNLIKELY(*last != '>' || static_cast<std::uint64_t>(last - tag) >= max_tag)) break;
      }
      if (Screened &&
          !state.passes_screen(*entry, bare ? std::span<const Attribute>() : state.attributes.as_given()))
        break;
      if ((top->children & kAnyText) != 0 || top == root) {
        state.top = top;
        if (!walk_text(state, at, tag)) break;
      }
      at = last + 1;

      const bool wanted = (top->children & entry->interest) != 0;
      const Interest inherited = top->descendants;
      *++top = {entry, inherited, inherited};
      if (wanted) {
        if (bare) state.attributes.reset(0);
        state.top = top;
        state.message = state.walked_tag = tag;
        state.after_walked_tag = at;
        state.mark_after_walked_tag = block + mark[1];
        state.handler.start_element(entry->name, static_cast<std::uint32_t>(top - root));
        if (HWY_UNLIKELY(state.stopped)) break;
      }
      guess = &entry->first_child;
      if (!empty) continue;
    }

    if (top->end_wanted || top->declares) {
      state.top = top;
      state.end_element(tag, at);
      if (HWY_UNLIKELY(state.stopped)) return;
    }
    guess = &top->entry->next_sibling;
    --top;
  }
  state.at = at;
  state.mark = mark;
  state.top = top;
}

void walk(State& state) {
  if (state.screens_tags()) {
    walk_tags<true>(state);
  } else {
    walk_tags<false>(state);
  }
}
