// The one XML writer: text goes in, and comes out so that a parser reads the same text back. The control
// characters of XML 1.1 come out as references.
#pragma once

#include <string>
#include <string_view>

namespace xsift::xml {

// For element content: escapes & < > and the carriage return.
void append_escaped_text(std::string& out, std::string_view text);

// For a value between double quotes: escapes & < > " and the white space that a parser would normalise.
void append_escaped_attribute(std::string& out, std::string_view value);

}  // namespace xsift::xml
