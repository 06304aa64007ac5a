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

// The first `byte` at or after `at`, or some place at or past `limit`.
HWY_INLINE const char* find_byte(const char* at, char byte, const char* limit) {
  const KeyBytes tag;
  do {
    const std::uint64_t bits = bits_of(tag, hn::Eq(load(tag, at), hn::Set(tag, byte_of(byte))));
    if (HWY_LIKELY(bits != 0)) return at + lowest_bit(bits);
    at += hn::MaxLanes(tag);
  } while (at < limit);
  return at;
}

// The cached name that starts at `at` and ends before a '=', or null.
HWY_INLINE NameEntry* attribute_name(const NameTable& names, const char* at) {
  const char* const most = at + NameEntry::kKeySize;
  const char* const end = find_byte(at, '=', most);
  return end < most ? cached_name(names, at, static_cast<std::size_t>(end - at)) : nullptr;
}

// Reads from the end of the element's name to the '>' or '/' after the attributes. Returns that byte, which
// comes before the mark at `limit`, or null. The index says where a value in double quotes ends, so the work
// on one attribute does not wait for the one before.
HWY_INLINE const char* walk_attributes(State& state, const char* block, const char* at, const char* limit,
                                       const NameEntry& element) {
  const std::uint64_t stamp = ++state.stamp;
  const std::uint32_t* quote = state.quote;
  Attribute* const first = state.attributes.room();
  std::size_t count = 0;
  for (NameTable::Follower* guess = state.names.follower(element, element);; guess = guess->next) {
    if (HWY_LIKELY(*at == ' ' && byte_of(at[1]) > '>')) {
      ++at;
    } else {
      if (HWY_LIKELY(*at == '>' || *at == '/')) break;
      if (!is_space(*at)) return nullptr;
      if (*++at == '/') break;
      at = skip_space(at);
      if (*at == '>' || *at == '/') break;
    }
    NameEntry* entry = guess->entry;
    if (HWY_UNLIKELY(entry == nullptr || agreement(at, *entry) < entry->size || at[entry->size] != '=')) {
      entry = attribute_name(state.names, at);
      if (entry == nullptr) return nullptr;
      *guess = {entry, state.names.follower(element, *entry)};
    }
    const char* const open = at + entry->size + 1;
    if (HWY_UNLIKELY(block + *quote < open)) {
      while (block + *quote < open) ++quote;
      state.quote = quote;  // even if the tag is refused, these are not passed over again
    }
    const char* close = *open == '"' && block + *quote == open ? block + quote[1] : limit;
    if (HWY_LIKELY(close < limit)) {
      quote += 2;
    } else {
      if (*open == '"' || *open == '\'') close = find_byte(open + 1, *open, limit);
      if (close >= limit) return nullptr;
    }
    if (HWY_UNLIKELY(entry->stamp == stamp || count == AttributeList::kLeastRoom)) return nullptr;
    entry->stamp = stamp;
    first[count++] = {&entry->name, {open + 1, close}};
    at = close + 1;
  }
  state.quote = quote;
  state.attributes.reset(count);
  return at;
}

// Deals with the text [from, tag) before a tag that is known to be good. False if the walk must stop.
HWY_NOINLINE bool walk_text(State& state, const char* from, const char* tag) {
  if (state.top == state.frames.data()) {
    if (!state.plain_top_level || state.in_stray_text || skip_space(from) != tag) return false;
    if (from != tag) state.omit(from, tag);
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
      // The key ends with '>', so one compare proves a tag without attributes.
      const std::size_t agreed = agreement(tag + 1, *entry);
      bool bare = agreed > size;
      if (!bare && HWY_UNLIKELY(agreed < size || tag[1 + size] != ' ')) {
        size = name_size(tag + 1);
        entry = cached_name(state.names, tag + 1, size);
        if (HWY_UNLIKELY(entry == nullptr)) break;
        *guess = entry;
        bare = tag[1 + size] == '>';
      }
      if (HWY_UNLIKELY(top == ceiling)) break;
      const char* last = tag + 1 + size;
      bool empty = false;
      if (!bare) {
        last = walk_attributes(state, block, last, block + mark[1], *entry);
        if (HWY_UNLIKELY(last == nullptr)) break;
        if (*last == '/') {
          if (HWY_UNLIKELY(*++last != '>')) break;
          empty = true;
        }
        if (HWY_UNLIKELY(static_cast<std::uint64_t>(last - tag) >= max_tag)) break;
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
      if (!wanted) {
        // Most elements are leaves, and one of which nothing is wanted needs no frame.
        guess = &entry->next_sibling;
        if (empty) continue;
        const char* const next = block + mark[1];
        if (std::memcmp(next, "</", 2) == 0 &&
            HWY_LIKELY((inherited & kAnyText) == 0 && agreement(next + 2, *entry) > size)) {
          at = next + size + 3;
          ++mark;
          continue;
        }
      }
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
