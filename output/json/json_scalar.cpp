#include "output/json/json_scalar.hpp"

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>

#include "base/unicode.hpp"

namespace xsift::output {
namespace {

// The compiler's own vectors, which need no choice of target: every one has them at this size.
using ByteLanes [[gnu::vector_size(16)]] = unsigned char;
using Halves [[gnu::vector_size(16)]] = std::uint64_t;

template <class Word>
Word word_at(const char* at) {
  Word word{};
  std::memcpy(&word, at, sizeof word);
  return word;
}

bool needs_escape(char byte) { return static_cast<unsigned char>(byte) < ' ' || byte == '"' || byte == '\\'; }

bool any_needs_escape(Halves halves) {
  const auto bytes = std::bit_cast<ByteLanes>(halves);
  const auto found = std::bit_cast<Halves>((bytes < ' ') | (bytes == '"') | (bytes == '\\'));
  return (found[0] | found[1]) != 0;
}

// How many bytes at the front stand for themselves. Loads overlap, so that none goes past the end.
std::size_t plain_size(std::string_view text) {
  const char* const start = text.data();
  const char* const end = start + text.size();
  std::size_t size = 0;
  if (text.size() >= sizeof(Halves)) {
    const std::size_t last = text.size() - sizeof(Halves);
    while (size < last && !any_needs_escape(word_at<Halves>(start + size))) size += sizeof(Halves);
    if (size >= last && !any_needs_escape(word_at<Halves>(start + last))) return text.size();
  } else if (text.size() >= sizeof(std::uint64_t)) {
    const Halves both{word_at<std::uint64_t>(start), word_at<std::uint64_t>(end - sizeof(std::uint64_t))};
    if (!any_needs_escape(both)) return text.size();
  } else if (text.size() >= sizeof(std::uint32_t)) {
    const std::uint64_t both = std::uint64_t{word_at<std::uint32_t>(start)} << 32U |
                               word_at<std::uint32_t>(end - sizeof(std::uint32_t));
    if (!any_needs_escape(Halves{both, both})) return text.size();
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
