// One of iconv's converters, from a few bytes at a time to characters.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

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

  [[nodiscard]] std::u32string_view text() const { return {codes.data(), count}; }

  Status status;
  std::uint8_t size;   // in bytes
  std::uint8_t count;  // of characters: none for a shift, and several for some ligatures
  std::array<char32_t, 6> codes;
};

class Converter {
 public:
  static constexpr std::size_t kLongest = 8;  // the most bytes that one call takes

  // Nothing if iconv does not know the name.
  static std::optional<Converter> open(const std::string& name);

  // Converts as many of the bytes as it can. A shift takes effect, and a letter may be held back in case an
  // accent follows.
  DecodedBytes convert(std::string_view bytes);
  // The same for bytes that stand alone: nothing is held back, and the initial shift state returns.
  DecodedBytes convert_alone(std::string_view bytes);
  void reset();

 private:
  struct Closer {
    void operator()(void* handle) const;
  };

  std::unique_ptr<void, Closer> handle_;
};

}  // namespace xsift::xml
