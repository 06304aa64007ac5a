// UTF-8, and the character classes of XML 1.0 (fifth edition).
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

namespace xsift {

constexpr std::uint8_t byte_of(char c) { return static_cast<std::uint8_t>(c); }

constexpr bool is_space(char c) { return c == ' ' || c == '\n' || c == '\t' || c == '\r'; }

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }

constexpr bool is_continuation(char c) { return (byte_of(c) & 0xC0U) == 0x80U; }

// The length of the sequence that starts with this byte; 1 for a byte that starts none.
constexpr std::size_t sequence_size(char lead) {
  const std::uint8_t byte = byte_of(lead);
  if (byte < 0xC2 || byte > 0xF4) return 1;
  if (byte < 0xE0) return 2;
  return byte < 0xF0 ? 3 : 4;
}

// The character at `at`, where sequence_size() bytes must be readable.
constexpr char32_t decode_utf8(const char* at) {
  const std::size_t size = sequence_size(*at);
  if (size == 1) return byte_of(*at);
  char32_t code = byte_of(*at) & (0x7FU >> size);
  for (std::size_t i = 1; i < size; ++i) code = (code << 6U) | (byte_of(at[i]) & 0x3FU);
  return code;
}

constexpr std::size_t utf8_size(char32_t code) {
  if (code < 0x800) return code < 0x80 ? 1 : 2;
  return code < 0x10000 ? 3 : 4;
}

constexpr bool is_scalar_value(char32_t c) { return c < 0xD800 || (c >= 0xE000 && c <= 0x10FFFF); }

struct Character {
  char32_t code = 0;
  std::size_t size = 0;
};

// Decodes bytes that may be anything. The size is 0 unless they start with a whole character of valid UTF-8.
constexpr Character first_character(std::string_view bytes) {
  if (bytes.empty()) return {};
  const std::size_t size = sequence_size(bytes[0]);
  for (std::size_t i = 1; i < size; ++i) {
    if (i == bytes.size() || !is_continuation(bytes[i])) return {};
  }
  const char32_t code = decode_utf8(&bytes.front());
  return is_scalar_value(code) && utf8_size(code) == size ? Character{code, size} : Character{};
}

constexpr bool is_xml_character(char32_t c) {
  if (c < 0x20) return c == '\t' || c == '\n' || c == '\r';
  return c < 0xD800 || (c >= 0xE000 && c <= 0xFFFD) || (c >= 0x10000 && c <= 0x10FFFF);
}

// Whether this is a control character that only XML 1.1 has, and only by reference.
constexpr bool is_restricted_control(char32_t c) { return c != 0 && c < 0x20 && !is_xml_character(c); }

constexpr bool is_surrogate(char32_t c) { return c >= 0xD800 && c < 0xE000; }

constexpr bool is_name_start(char32_t c) {
  if (c < 0x80) return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || c == ':';
  return (c >= 0xC0 && c <= 0x2FF && c != 0xD7 && c != 0xF7) || (c >= 0x370 && c <= 0x1FFF && c != 0x37E) ||
         c == 0x200C || c == 0x200D || (c >= 0x2070 && c <= 0x218F) || (c >= 0x2C00 && c <= 0x2FEF) ||
         (c >= 0x3001 && c <= 0xD7FF) || (c >= 0xF900 && c <= 0xFDCF) || (c >= 0xFDF0 && c <= 0xFFFD) ||
         (c >= 0x10000 && c <= 0xEFFFF);
}

constexpr bool is_name_character(char32_t c) {
  return is_name_start(c) || (c >= '0' && c <= '9') || c == '-' || c == '.' || c == 0xB7 ||
         (c >= 0x300 && c <= 0x36F) || c == 0x203F || c == 0x2040;
}

// The size in bytes of the name without a colon (NCName) that starts the text, or 0. `stop` ends it too.
std::size_t unprefixed_name_size(std::string_view text, char32_t stop = ':');

inline bool is_unprefixed_name(std::string_view text) {
  return !text.empty() && unprefixed_name_size(text) == text.size();
}

// Whether a name has no colon, or one between two names.
bool is_qualified_name(std::string_view name);

void append_utf8(std::string& out, char32_t code);

// The length of the longest prefix that is whole UTF-8 characters, all allowed in XML and none of them a
// carriage return.
std::size_t plain_prefix(std::string_view bytes);

// The offset of the first byte that starts no valid character, or npos.
std::size_t find_invalid_utf8(std::string_view bytes);

std::size_t count_characters(std::string_view text);

// A text of more than `most` bytes is cut between two characters, and the ellipsis is added.
std::string shortened(std::string_view text, std::size_t most, std::string_view ellipsis = "…");

// A character as an error message shows it: 'x', or U+0009.
std::string describe_character(char32_t code);

// A name or value as an error message shows it: on one line, and cut short if it is long.
std::string excerpt(std::string_view text);

// `lower` must be in lower case. Only ASCII letters are folded.
bool equals_ignoring_case(std::string_view text, std::string_view lower);

std::string hexadecimal(std::uint32_t value, std::size_t least_digits);

}  // namespace xsift
