// What may stand before a document's element: the XML declaration and the DOCTYPE.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "xml/lexical/lexer.hpp"

namespace xsift::xml {

struct XmlDeclaration {
  std::string_view version;
  std::string_view encoding;  // empty if none is given
  bool standalone = false;
};

bool starts_with_declaration(std::string_view text);
// Each reads the rest of a declaration after "<?xml". That of an external subset gives only an encoding.
XmlDeclaration read_xml_declaration(Lexer& reader, bool strict);
std::string_view read_text_declaration(Lexer& reader, bool strict);

// Markup that follows this may refer to control characters.
inline constexpr std::string_view kVersion11Declaration = "<?xml version=\"1.1\"?>";

// The declaration without which this markup could not be read again, since it refers to control characters.
// Empty if it needs none.
std::string_view declaration_needed_by(std::string_view markup);

void read_public_identifier(Lexer& reader);

// Looks for the end of a DOCTYPE in text that comes in pieces, reading each byte once. It is exact for a
// well-formed DOCTYPE. A malformed one ends before the next start tag, so it can be reported or skipped.
class DoctypeEnd {
 public:
  // If `forgiving`, "]>" at the start of a line also ends a literal whose closing quote is missing.
  explicit DoctypeEnd(bool forgiving = false) : forgiving_(forgiving) {}

  // `token` is all of the DOCTYPE so far, and perhaps more. True if it has ended, which is said only once.
  bool found_in(std::string_view token);
  [[nodiscard]] std::size_t size() const { return seen_; }

 private:
  void step(std::string_view text);

  bool forgiving_;
  std::size_t seen_ = 0;
  std::string_view closer_;  // of the literal, comment or instruction that is open
  std::size_t opened_ = 0;   // where its content starts
  std::size_t brackets_ = 0;
  bool in_declaration_ = false;
  bool found_ = false;
};

}  // namespace xsift::xml
