// The one JSON writer, for plain values.
#pragma once

#include <string>
#include <string_view>

#include "base/byte_buffer.hpp"

namespace xsift::output {

// In quotes. The text is UTF-8.
void append_json_string(std::string& out, std::string_view text);
void append_json_string(ByteBuffer& out, std::string_view text);

// From XPath's string() of a number. JSON has no NaN or infinity, so they are null.
void append_json_number(std::string& out, std::string_view written);

// For a file's name, which may be any bytes: those that are not UTF-8 become U+FFFD.
std::string as_utf8(std::string_view bytes);

}  // namespace xsift::output
