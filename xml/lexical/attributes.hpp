// The attributes of the current start tag. They are noted as views of the source, and their values are
// normalised only if someone asks for them.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "xml/events/handler.hpp"

namespace xsift::xml {

struct Attribute {
  const Name* name = nullptr;
  std::string_view value;  // normalised, references replaced
};

// Whether there is a '&', a tab or a line end, eight bytes at a time.
inline bool needs_normalising(std::string_view source) {
  constexpr std::uint64_t kOnes = 0x0101010101010101ULL;
  for (std::size_t at = 0; at < source.size(); at += 8) {
    std::uint64_t word = 0;
    std::memcpy(&word, source.data() + at, sizeof word);
    const std::uint64_t others = word ^ (kOnes * '&');
    std::uint64_t found = (((word - kOnes * ' ') & ~word) | ((others - kOnes) & ~others)) & (kOnes * 0x80);
    // A borrow, or a byte past the end, can only raise a false alarm, which costs a needless copy.
    const std::size_t left = source.size() - at;
    if (std::endian::native == std::endian::little && left < 8) found <<= 8 * (8 - left);
    if (found != 0) return true;
  }
  return false;
}

// Appends the value of an attribute whose source text, between the quotes, is known to be well-formed.
void append_normalised(std::string& out, std::string_view source);

// Whether being of a tokenised type would surely not change the value. Eight readable bytes must follow it.
bool is_plainly_tokenised(std::string_view source);

class AttributeList {
 public:
  static constexpr std::size_t kLeastRoom = 64;

  // Room for kLeastRoom attributes, to be filled and then passed to reset().
  Attribute* room() { return items_.data(); }
  // Starts a tag with the first `size` attributes of room(). Eight readable bytes must follow each value.
  void reset(std::size_t size) {
    size_ = size;
    ready_ = size == 0;
  }
  void add(const Name& name, std::string_view source);

  // In a tag that was rewritten, notes where the attribute with this value came from. The calls must come in
  // order, and are forgotten before the next tag.
  void note_origin(const char* value, const char* place) { origins_.push_back({value, place}); }
  void forget_origins() { origins_.clear(); }

  // Before normalised() is called, the values are source text.
  [[nodiscard]] std::span<const Attribute> as_given() const { return {items_.data(), size_}; }
  std::span<const Attribute> normalised() {
    if (!ready_) normalise();
    return {items_.data(), size_};
  }
  // The normalised value of one of as_given(). The others are left alone unless this one needs the work.
  std::string_view value_of(const Attribute& given) {
    if (!ready_ && needs_normalising(given.value)) normalise();
    return given.value;
  }
  // Where the name of one of normalised() stands in the tag.
  [[nodiscard]] const char* source_of(const Attribute& attribute) const;

 private:
  struct Rewritten {
    std::size_t item;
    std::size_t start;  // in values_
    const char* source;
  };

  struct Origin {
    const char* value;
    const char* place;
  };

  void normalise();

  std::vector<Attribute> items_ = std::vector<Attribute>(kLeastRoom);
  std::size_t size_ = 0;
  bool ready_ = true;
  std::string values_;  // those that differ from their source
  std::vector<Rewritten> rewritten_;
  std::vector<Origin> origins_;
};

}  // namespace xsift::xml
