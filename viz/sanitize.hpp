// Text from a query or an input must not pass for a line of ours, steer the terminal, or spoil an SVG file.
#pragma once

#include <string>
#include <string_view>

#include "base/unicode.hpp"

namespace xsift::viz {

// The UTF-8 text with a space for each control character, override of direction, or character that XML
// forbids.
inline std::string sanitized(std::string_view text) {
  std::string shown;
  while (!text.empty()) {
    const std::string_view character = text.substr(0, sequence_size(text[0]));
    const bool is_whole = character.size() == sequence_size(text[0]);
    const char32_t code = is_whole ? decode_utf8(character.data()) : 0;
    const bool is_control = code < 0x20 || (code >= 0x7F && code < 0xA0);
    const bool turns_text = (code >= 0x202A && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
    shown += is_control || turns_text || !is_xml_character(code) ? " " : character;
    text.remove_prefix(character.size());
  }
  return shown;
}

}  // namespace xsift::viz
