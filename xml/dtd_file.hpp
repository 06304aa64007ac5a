// The bytes of a DTD file, as checked UTF-8 with normalised line ends. The file is small and whole, so none
// of the input's streaming is needed.
#pragma once

#include <string>
#include <string_view>

namespace xsift::xml {

// Reads UTF-16, UTF-8, and Latin-1 if that is declared or the bytes are not UTF-8. A Fault points into
// `text`.
void decode_dtd_file(std::string_view bytes, std::string& text);

}  // namespace xsift::xml
