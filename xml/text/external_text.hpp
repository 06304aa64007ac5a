// Decoding of a text that is held whole, such as an external DTD.
#pragma once

#include <string>
#include <string_view>

namespace xsift::xml {

// Checked UTF-8 with LF line ends, from bytes in the encoding that their byte-order mark, first bytes or text
// declaration tell. The mark is left out. Throws InputError, with a place in `bytes`.
// With `strict`, the name of its encoding does not stand for a superset.
std::string decode_external_text(std::string_view bytes, bool strict = false);

}  // namespace xsift::xml
