// UTF-8 to characters and back, for valid text.
#pragma once

#include <string>
#include <string_view>

namespace xsift::oracle {

inline constexpr std::string_view kSpaces = " \t\r\n";

inline std::u32string to_characters(std::string_view text) {
  std::u32string characters;
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    if (byte < 0x80) {
      characters += byte;
    } else if (byte < 0xC0) {
      characters.back() = characters.back() * 64 + byte % 64;
    } else {
      characters += static_cast<char32_t>(byte % (byte < 0xE0 ? 32 : 16));
    }
  }
  return characters;
}

inline std::string to_utf8(std::u32string_view characters) {
  std::string text;
  for (const char32_t c : characters) {
    const int more = int{c >= 0x80} + int{c >= 0x800} + int{c >= 0x10000};
    text += static_cast<char>((more == 0 ? 0U : 0xFF80U >> more) | (c >> (6 * more)));
    for (int i = more - 1; i >= 0; --i) text += static_cast<char>(0x80 + (c >> (6 * i)) % 64);
  }
  return text;
}

}  // namespace xsift::oracle
