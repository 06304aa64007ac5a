// What browsers make of the name of an encoding, after the WHATWG Encoding Standard. Files that say Shift_JIS
// or ISO-8859-1 are mostly written in a vendor's larger encoding, so a name stands for that superset.
#pragma once

#include <span>
#include <string>
#include <string_view>

namespace xsift::xml {

// A character that iconv lacks, or reads otherwise than browsers do.
struct Amendment {
  std::string_view bytes;
  char32_t code;
};

struct Superset {
  std::string_view labels;  // as label_key() gives them, with spaces between
  // The name that iconv knows. If it is empty, each byte is its own code, plus `high_offset` from 0x80 on.
  std::string_view converter;
  std::span<const Amendment> amendments{};
  // Whether a byte from 0x80 to 0x9F that has no character is the control of that number.
  bool fills_controls = false;
  // A second converter, for the pairs of bytes that the first refuses or leaves to private use.
  std::string_view additions{};
  // Whether such a pair is a row and a cell of JIS X 0208, which the second converter spells in Shift_JIS.
  bool additions_in_shift_jis = false;
  char32_t high_offset = 0;
};

// In lower case and without punctuation, which people write in many ways.
std::string encoding_key(std::string_view name);
// The same without "x-", and with "cp" for each way to name a code page: "x-Win-1251" gives "cp1251".
std::string label_key(std::string_view name);

// Null if browsers do not know the key, or read it just as iconv does.
const Superset* find_superset(std::string_view key);

}  // namespace xsift::xml
