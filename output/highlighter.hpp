// Output for a terminal: colours for XML and JSON, and control characters made visible.
//
// It looks at each byte once, so a result may come in any pieces. Taking the colours out gives the bytes
// back.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "output/buffer/output_buffer.hpp"

namespace xsift::output {

// As xsift::escape_controls().
std::string without_controls(std::string_view text);

class Highlighter {
 public:
  enum class Style : std::uint8_t { plain, file, line, xml, json };

  Highlighter(OutputBuffer& out, bool color, bool escape) : out_(out), color_(color), escape_(escape) {}

  // The bytes that are written here are passed on in the current style, at the latest by flush().
  OutputBuffer& input() { return input_; }
  void flush() { input_.flush(); }
  // Ends the current style.
  void set_style(Style style);

 private:
  enum class Place : std::uint8_t { text, bracket, bang, name, tag, quoted, backslash, section };

  void write(std::string_view bytes);
  void read_xml(char byte);
  void read_json(char byte);
  void open_section(std::string_view color, char closer, int needed);
  void paint(std::string_view color);

  OutputBuffer& out_;
  bool color_;
  bool escape_;
  OutputBuffer input_{[this](std::string_view bytes) { write(bytes); }};
  std::string unsure_;  // a last byte that may begin a control character or a CRLF
  std::string painted_;

  Style style_ = Style::plain;
  Place place_ = Place::text;
  std::string_view current_color_;
  char closer_ = 0;  // the quote, or what comes before the '>' of a comment, instruction or CDATA section
  int needed_ = 0;   // how many of those
  int run_ = 0;      // and how many there have been in a row
  std::string brackets_;  // those that are open in JSON
  bool key_is_next_ = false;
};

}  // namespace xsift::output
