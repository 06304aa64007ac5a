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
  const std::string shown = sanitized(text);
  std::size_t most = 0;
  for (std::size_t n = 0; n < kMostCharacters && most < shown.size(); ++n) most += sequence_size(shown[most]);
  std::string label = "\"";
  for (const char character : shortened(shown, most)) {
    if (character == '"' || character == '\\') label += '\\';
    label += character;
    if (character == '&') label += "amp;";
  }
  return label + '"';
}

}  // namespace xsift::viz
