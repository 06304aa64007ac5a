// Any text as a Graphviz label, in its quotes.
#pragma once

#include <string>
#include <string_view>

namespace xsift::viz {

// Graphviz reads backslash escapes and HTML entities in a label.
inline std::string dot_label(std::string_view text) {
  std::string label = "\"";
  for (const char character : text) {
    if (character == '"' || character == '\\') label += '\\';
    label += static_cast<unsigned char>(character) < ' ' ? ' ' : character;
    if (character == '&') label += "amp;";
  }
  return label + '"';
}

}  // namespace xsift::viz
