#include "output/json/json_scalar.hpp"

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>

#include "base/unicode.hpp"

namespace xsift::output {
namespace {

constexpr std::size_t kWordSize = sizeof(std::uint64_t);

bool needs_escape(char byte) { return static_cast<unsigned char>(byte) < ' ' || byte == '"' || byte == '\\'; }

// The same for any of the eight bytes at `at`. A subtraction sets the top bit of an ASCII byte that is less.
bool word_needs_escape(const char* at) {
  constexpr std::uint64_t kOnes = 0x0101010101010101;
  std::uint64_t word = 0;
  std::memcpy(&word, at, kWordSize);
  const std::uint64_t borrows =
      (word - kOnes * ' ') | ((word ^ (kOnes * '"')) - kOnes) | ((word ^ (kOnes * '\\')) - kOnes);
  return (borrows & ~word & (kOnes * 0x80)) != 0;
}

// How many bytes at the front stand for themselves.
std::size_t plain_size(std::string_view text) {
  std::size_t size = 0;
  if (text.size() >= kWordSize) {
    // The last word may overlap the one before.
    const std::size_t last = text.size() - kWordSize;
    while (size < last && !word_needs_escape(text.data() + size)) size += kWordSize;
    if (size >= last && !word_needs_escape(text.data() + last)) return text.size();
  }
  while (size < text.size() && !needs_escape(text[size])) ++size;
  return size;
}

template <class Bytes>
void append_json_escape(Bytes& out, char byte) {
  constexpr std::string_view kDigits = "0123456789abcdef";
  out += '\\';
  switch (byte) {
    case '\n': out += 'n'; break;
    case '\r': out += 'r'; break;
    case '\t': out += 't'; break;
    case '"':
    case '\\': out += byte; break;
    default: {
      const auto code = static_cast<unsigned char>(byte);
      const std::array escape{'u', '0', '0', kDigits[code >> 4U], kDigits[code & 15U]};
      out += std::string_view(escape.data(), escape.size());
    }
  }
}

template <class Bytes>
void append_in_json_quotes(Bytes& out, std::string_view text) {
  out += '"';
  for (;;) {
    const std::size_t plain = plain_size(text);
    out += text.substr(0, plain);
    if (plain == text.size()) break;
    append_json_escape(out, text[plain]);
    text.remove_prefix(plain + 1);
  }
  out += '"';
}

}  // namespace

void append_json_string(std::string& out, std::string_view text) { append_in_json_quotes(out, text); }

void append_json_string(ByteBuffer& out, std::string_view text) {
  if (plain_size(text) == text.size()) {
    out.append("\"", text, "\"");
  } else {
    append_in_json_quotes(out, text);
  }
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
