#include "output/json/json_scalar.hpp"

#include <cstddef>

#include "base/unicode.hpp"

namespace xsift::output {

void append_json_string(std::string& out, std::string_view text) {
  constexpr std::string_view kDigits = "0123456789abcdef";
  out += '"';
  std::size_t start = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const auto byte = static_cast<unsigned char>(text[at]);
    if (byte >= ' ' && byte != '"' && byte != '\\') continue;
    out.append(text.substr(start, at - start)) += '\\';
    start = at + 1;
    switch (byte) {
      case '\n': out += 'n'; break;
      case '\r': out += 'r'; break;
      case '\t': out += 't'; break;
      case '"':
      case '\\': out += text[at]; break;
      default: out += {'u', '0', '0', kDigits[byte >> 4U], kDigits[byte & 15U]};
    }
  }
  out.append(text.substr(start)) += '"';
}

void append_json_number(std::string& out, std::string_view written) {
  out += written == "NaN" || written.ends_with("Infinity") ? "null" : written;
}

std::string as_utf8(std::string_view bytes) {
  std::string text;
  while (!bytes.empty()) {
    const std::size_t size = first_character(bytes).size;
    text += size == 0 ? "\xEF\xBF\xBD" : bytes.substr(0, size);
    bytes.remove_prefix(size == 0 ? 1 : size);
  }
  return text;
}

}  // namespace xsift::output
