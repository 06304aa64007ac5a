// An encoding other than Unicode's own, read a character at a time so that each one's size is known.
//
// iconv is asked once about each byte, and once about each pair that occurs; after that a table answers. Only
// longer sequences, letters with separate accents (windows-1258) and encodings with shift states
// (ISO-2022-JP, UTF-7) cost calls for every character.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "xml/text/converter.hpp"
#include "xml/text/labels.hpp"

namespace xsift::xml {

class Charset {
 public:
  // Null if iconv does not know the name.
  static std::shared_ptr<Charset> open(const std::string& name);
  // Null if iconv lacks the superset's converter. Messages call the encoding `name`.
  static std::shared_ptr<Charset> open(const std::string& name, const Superset& superset);
  // The encoding in which each byte below `limit` is its own code. It needs no iconv.
  static std::shared_ptr<Charset> identity(const std::string& name, char32_t limit);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] bool single_byte() const { return single_byte_; }
  // Whether it has shift states, and whether one of them is base64, as in UTF-7.
  [[nodiscard]] bool is_stateful() const { return stateful_; }
  [[nodiscard]] bool is_base64() const { return base64_; }
  // Whether a byte below 0x80 that starts a character is always that ASCII character.
  [[nodiscard]] bool extends_ascii() const { return extends_ascii_; }
  // Whether it spells "<?xml" as ASCII does, or as EBCDIC does.
  [[nodiscard]] bool starts_like_ascii() const { return starts_like_ascii_; }
  [[nodiscard]] bool starts_like_ebcdic() const { return starts_like_ebcdic_; }

  // Reads the start of `source`, which is not empty. A shift takes effect. An invalid sequence has the size
  // of the whole bad character, so that the next one is read from its first byte. That size is 0 if the bad
  // character ended before `source`, and then the next call reads something.
  DecodedBytes read(std::string_view source, bool at_end) {
    const auto first = static_cast<std::uint8_t>(source[0]);
    if (singles_[first] != 0) return DecodedBytes::of(singles_[first], 1);
    if (!pairs_.empty() && source.size() > 1) {
      if (const char32_t code = pairs_[pair_index(source)]; code != 0)
        return DecodedBytes::of(code, single_byte_ ? 1 : 2);
    }
    return held_[first] ? read_with_accents(source, at_end) : learn(source, at_end);
  }
  // Goes back to the initial shift state.
  void reset();

 private:
  static std::size_t pair_index(std::string_view source) {
    return static_cast<std::uint8_t>(source[0]) * std::size_t{256} + static_cast<std::uint8_t>(source[1]);
  }
  void probe();
  void probe_widths();
  bool spells_declaration(std::string_view bytes);
  DecodedBytes learn(std::string_view source, bool at_end);
  DecodedBytes read_with_accents(std::string_view source, bool at_end);
  DecodedBytes convert(std::string_view bytes);
  std::optional<DecodedBytes> addition(std::string_view pair);
  DecodedBytes bad_character(std::string_view source, bool at_end);
  DecodedBytes bad_shifted_character(std::string_view source, std::size_t refused, bool at_end);

  std::string name_;
  std::optional<Converter> converter_;
  std::optional<Converter> additions_;
  bool additions_in_shift_jis_ = false;
  std::span<const Amendment> amendments_;
  std::array<char32_t, 256> singles_{};  // 0 where iconv must be asked, in both tables
  // In a single-byte encoding, this has the held letter of each pair whose second byte does not change it.
  std::vector<char32_t> pairs_;
  std::array<bool, 256> held_{};            // the letters that an accent may follow
  std::array<std::uint8_t, 256> widths_{};  // the size of the characters that each byte leads
  std::uint8_t least_trail_ = 0x80;         // a smaller byte is no part of a bad character
  bool stateful_ = false;
  bool base64_ = false;  // as in UTF-7
  bool single_byte_ = true;
  bool extends_ascii_ = true;
  bool starts_like_ascii_ = true;
  bool starts_like_ebcdic_ = false;
};

}  // namespace xsift::xml
