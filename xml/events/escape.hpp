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

// Appends ` name="value"`.
void append_attribute(std::string& out, std::string_view name, std::string_view value);

// Appends ` xmlns:prefix="uri"`, or ` xmlns="uri"` for the empty prefix.
void append_declaration(std::string& out, std::string_view prefix, std::string_view uri);

}  // namespace xsift::xml
