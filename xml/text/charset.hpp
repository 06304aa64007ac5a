// An encoding other than Unicode's own, read a character at a time so that each one's size is known.
//
// iconv is asked once about each byte, and once about each pair that occurs; after that a table answers. Only
// longer sequences and encodings with shift states (ISO-2022-JP) cost a call for every character.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace xsift::xml {

// What the bytes at some place stand for.
struct DecodedBytes {
  enum class Status : std::uint8_t { good, invalid, incomplete };

  static DecodedBytes of(char32_t code, std::size_t size) {
    return {Status::good, static_cast<std::uint8_t>(size), 1, {code}};
  }
  static DecodedBytes invalid(std::size_t size) {
    return {Status::invalid, static_cast<std::uint8_t>(size), 0, {}};
  }
  static DecodedBytes incomplete() { return {Status::incomplete, 0, 0, {}}; }

  Status status;
  std::uint8_t size;   // in bytes
  std::uint8_t count;  // of characters: none for a shift, and several for some ligatures
  std::array<char32_t, 4> codes;
};

class Charset {
 public:
  // Null if iconv does not know the name.
  static std::shared_ptr<Charset> open(const std::string& name);
  // The encoding in which each byte below `limit` is its own code. It needs no iconv.
  static std::shared_ptr<Charset> identity(const std::string& name, char32_t limit);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] bool single_byte() const { return single_byte_; }
  // Whether a byte below 0x80 that starts a character is always that ASCII character.
  [[nodiscard]] bool extends_ascii() const { return extends_ascii_; }
  // Whether it spells "<?xml" as ASCII does, or as EBCDIC does.
  [[nodiscard]] bool starts_like_ascii() const { return starts_like_ascii_; }
  [[nodiscard]] bool starts_like_ebcdic() const { return starts_like_ebcdic_; }

  // Reads the start of `source`, which is not empty. A shift takes effect.
  DecodedBytes read(std::string_view source) {
    const auto first = static_cast<std::uint8_t>(source[0]);
    if (singles_[first] != 0) return DecodedBytes::of(singles_[first], 1);
    if (!pairs_.empty() && source.size() > 1) {
      if (const char32_t code = pairs_[pair_index(source)]; code != 0) return DecodedBytes::of(code, 2);
    }
    return learn(source);
  }
  // Goes back to the initial shift state.
  void reset();

 private:
  struct Closer {
    void operator()(void* converter) const;
  };

  static std::size_t pair_index(std::string_view source) {
    return static_cast<std::uint8_t>(source[0]) * std::size_t{256} + static_cast<std::uint8_t>(source[1]);
  }
  void probe();
  bool spells_declaration(std::string_view bytes);
  DecodedBytes learn(std::string_view source);
  DecodedBytes convert(std::string_view bytes);

  std::string name_;
  std::unique_ptr<void, Closer> converter_;
  std::array<char32_t, 256> singles_{};  // 0 where iconv must be asked, in both tables
  std::vector<char32_t> pairs_;
  bool stateful_ = false;
  bool single_byte_ = true;
  bool extends_ascii_ = true;
  bool starts_like_ascii_ = true;
  bool starts_like_ebcdic_ = false;
};

}  // namespace xsift::xml
