// Any text as a Graphviz label, in its quotes.
#pragma once

#include <string>
#include <string_view>

#include "viz/sanitize.hpp"

namespace xsift::viz {

// Graphviz reads backslash escapes and HTML entities in a label. It refuses a very long string or a very
// wide node, so a text that nobody could read in a picture is cut.
inline std::string dot_label(std::string_view text) {
  constexpr std::size_t kMostCharacters = 200;
  std::string label = "\"";
  std::size_t characters = 0;
  for (const char character : harmless(text)) {
    const auto byte = static_cast<unsigned char>(character);
    const bool continues_character = (byte & 0xC0U) == 0x80U;
    if (!continues_character && ++characters > kMostCharacters) return label + "…\"";
    if (character == '"' || character == '\\') label += '\\';
    label += character;
    if (character == '&') label += "amp;";
  }
  return label + '"';
}

}  // namespace xsift::viz
