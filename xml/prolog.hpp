// What may stand before a document's element: the XML declaration and the DOCTYPE.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "xml/reader.hpp"

namespace xsift::xml {

// Reads the rest of a declaration after "<?xml". Returns the name of the encoding, if it gives one.
std::string_view read_xml_declaration(Reader& reader);

// Reads the rest of a DOCTYPE after "<!DOCTYPE". The internal subset is stepped over: its declarations are
// told apart, but not read.
void read_doctype(Reader& reader);

// Looks for the end of a DOCTYPE in text that comes in pieces, at each byte once. It is right for those that
// read_doctype() accepts.
class DoctypeEnd {
 public:
  // `token` is all of the DOCTYPE so far, and perhaps more. True if it has ended, which is said only once.
  bool found_in(std::string_view token);

 private:
  std::size_t seen_ = 0;
  std::string_view closer_;  // of the literal, comment or instruction that is open
  std::size_t opened_ = 0;   // where its content starts
  bool in_subset_ = false;
  bool found_ = false;
};

}  // namespace xsift::xml
