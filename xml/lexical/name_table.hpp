// Interned names. A name is checked and classified when it is first seen; after that, a vector compare
// against its entry proves that some bytes are that name.
//
// A map owns the entries. In front of it stands a small cache of short names, which is all that the walk
// consults: a name that is kept out of the cache always takes the careful route.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <limits>
#include <memory>
#include <string>
#include <string_view>
#include <unordered_map>

#include "xml/events/first_use.hpp"
#include "xml/events/handler.hpp"

namespace xsift::xml {

struct ElementRules;

struct NameEntry {
  static constexpr std::size_t kKeySize = 32;

  std::array<char, kKeySize> key{};  // the name and a '>', if they fit: an end tag is one compare
  std::uint32_t size = std::numeric_limits<std::uint32_t>::max();  // at this default, it matches nothing
  bool declares_namespace = false;                                 // xmlns or xmlns:p
  bool kept = false;                                               // survives the next sweep
  std::uint16_t serial = 0;  // counts names as they are first seen, and wraps around
  Interest interest = kAnyElement;
  std::uint64_t stamp = 0;  // of the last tag that had an attribute of this name
  // The elements that last came first inside this one, and next after it. The walk tries them before it looks
  // in the cache.
  NameEntry* first_child = this;
  NameEntry* next_sibling = this;
  Name name;
  const ElementRules* rules = nullptr;  // see Doctype::rules_of()
  std::uint64_t rules_epoch = 0;
  std::string long_name;  // the text of a name that does not fit the key
};

class NameTable {
 public:
  static constexpr std::size_t kProbes = 4;

  explicit NameTable(Handler& handler) : handler_(handler) {}

  // `name` must be a valid name, followed by sixteen readable bytes.
  NameEntry& intern(std::string_view name, FirstUse use);

  // The kProbes slots where a name shorter than a key may be cached. The first null ends the search.
  [[nodiscard]] NameEntry* const* slots(const char* name, std::size_t size) const {
    return &cache_[slot_of(name, size)];
  }

  // The cached attribute that last came at some point of a tag. It is only a guess: points may share one.
  struct Follower {
    NameEntry* entry = nullptr;
    Follower* next = nullptr;  // for the point after that attribute
  };
  // For the point after `previous` in a tag of this element. The first attribute comes after the element.
  Follower* follower(const NameEntry& element, const NameEntry& previous) {
    return &followers_[(element.serial * 44U + previous.serial) % followers_.size()];
  }

  // Whether it is time to mark the entries in use as `kept` and call sweep().
  [[nodiscard]] bool crowded() const { return bytes_ > allowance_; }
  // Forgets all other entries. Returns the length of the names that remain.
  std::size_t sweep();

 private:
  static constexpr unsigned kSlotBits = 11;
  static constexpr std::size_t kBaseAllowance = std::size_t{2} << 20U;

  // Mixes the first sixteen bytes, the last byte and the size, without a branch.
  static std::size_t slot_of(const char* name, std::size_t size) {
    static constexpr auto kOnesThenZeros = [] {
      std::array<std::uint8_t, 2 * NameEntry::kKeySize> bytes{};
      for (std::size_t i = 0; i < NameEntry::kKeySize; ++i) bytes[i] = 0xFF;
      return bytes;
    }();
    const auto word = [name, size](std::size_t start) {
      std::uint64_t bytes = 0;
      std::uint64_t mask = 0;
      std::memcpy(&bytes, name + start, sizeof bytes);
      std::memcpy(&mask, kOnesThenZeros.data() + (NameEntry::kKeySize + start - size), sizeof mask);
      return bytes & mask;
    };
    const std::uint64_t last = static_cast<std::uint8_t>(*(name + size - 1));
    return ((word(0) + 2 * word(8) + (last << 8U) + size) * 0x9E3779B97F4A7C15ULL) >> (64 - kSlotBits);
  }

  NameEntry& add(std::string_view name, FirstUse use);

  Handler& handler_;
  std::array<NameEntry*, (std::size_t{1} << kSlotBits) + kProbes> cache_{};
  std::array<Follower, 512> followers_{};
  std::uint16_t serial_ = 0;
  std::unordered_map<std::string_view, std::unique_ptr<NameEntry>> entries_;
  std::size_t bytes_ = 0;
  std::size_t allowance_ = kBaseAllowance;
};

}  // namespace xsift::xml
