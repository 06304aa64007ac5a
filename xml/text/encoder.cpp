#include "xml/text/encoder.hpp"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <utility>

#include "base/unicode.hpp"

namespace xsift::xml {
namespace {

void append_code_unit(std::string& out, char32_t unit, std::size_t size, bool is_big_endian) {
  for (std::size_t byte = 0; byte < size; ++byte)
    out += static_cast<char>(unit >> (8 * (is_big_endian ? size - 1 - byte : byte)));
}

// Empty if iconv does not know the name or the character.
std::string converted(const std::string& name, char32_t code) {
  iconv_t handle = iconv_open(name.c_str(), "UTF-8");
  if (reinterpret_cast<std::intptr_t>(handle) == -1) return {};
  std::string text;
  append_utf8(text, code);
  std::array<char, Converter::kLongest> bytes{};
  char* in = text.data();
  char* out = bytes.data();
  std::size_t left = text.size();
  std::size_t room = bytes.size();
  const bool is_exact =
      iconv(handle, &in, &left, &out, &room) == 0 && iconv(handle, nullptr, nullptr, &out, &room) == 0;
  iconv_close(handle);
  return is_exact ? std::string(bytes.data(), out) : std::string();
}

// XML 1.1 would read these as line ends, or refuse them.
bool needs_reference(char32_t code) { return (code >= 0x7F && code <= 0x9F) || code == 0x2028; }

}  // namespace

// The document's own decoder is in mid-input, so it is asked only if it has no state.
std::string Encoder::spell(char32_t code) const {
  Charset& charset = *encoding_.charset;
  // The shift state may be that of JIS X 0201, which has other characters in these two places.
  if (charset.is_stateful() && (code == '\\' || code == '~')) return {};
  if (code < 0x80 && (charset.extends_ascii() || charset.is_stateful())) return {static_cast<char>(code)};
  if (charset.is_stateful()) return {};
  const std::string bytes = converted(charset.name(), code);
  if (bytes.empty()) return {};
  const DecodedBytes read = charset.read(bytes, true);
  return read.size == bytes.size() && read.text() == std::u32string_view(&code, 1) ? bytes : std::string();
}

bool Encoder::append(std::string& out, char32_t code) {
  const Form form = encoding_.form;
  const bool is_big_endian = form == Form::utf16be || form == Form::utf32be;
  if (form == Form::utf8) {
    append_utf8(out, code);
  } else if (form == Form::charset) {
    auto found = spellings_.find(code);
    if (found == spellings_.end()) found = spellings_.emplace(code, spell(code)).first;
    out += found->second;
    return !found->second.empty();
  } else if (encoding_.unit() == 2 && code > 0xFFFF) {
    append_code_unit(out, 0xD800 + ((code - 0x10000) >> 10U), 2, is_big_endian);
    append_code_unit(out, 0xDC00 + (code & 0x3FFU), 2, is_big_endian);
  } else {
    append_code_unit(out, code, encoding_.unit(), is_big_endian);
  }
  return true;
}

void Encoder::append_text(std::string& out, std::string_view text) {
  for (std::size_t at = 0; at < text.size(); at += sequence_size(text[at])) {
    const char32_t code = decode_utf8(&text[at]);
    if (needs_reference(code) || !append(out, code)) append_exactly(out, "&#" + std::to_string(code) + ';');
  }
}

std::optional<char32_t> Encoder::append_exactly(std::string& out, std::string_view text) {
  if (encoding_.form == Form::utf8) {
    out += text;
    return std::nullopt;
  }
  for (std::size_t at = 0; at < text.size(); at += sequence_size(text[at])) {
    if (const char32_t code = decode_utf8(&text[at]); !append(out, code)) return code;
  }
  return std::nullopt;
}

// References may stand in text and between the quotes of a tag.
std::optional<char32_t> Encoder::append_markup(std::string& out, std::string_view markup) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 3> kLiteral{
      {{"<!--", "-->"}, {"<![CDATA[", "]]>"}, {"<?", "?>"}}};
  const auto take = [&markup](std::size_t size) {
    const std::string_view taken = markup.substr(0, size);
    markup.remove_prefix(taken.size());
    return taken;
  };
  for (append_text(out, take(markup.find('<'))); !markup.empty(); append_text(out, take(markup.find('<')))) {
    const auto* literal =
        std::ranges::find_if(kLiteral, [&](const auto& ends) { return markup.starts_with(ends.first); });
    if (literal != kLiteral.end()) {
      const std::size_t size = markup.find(literal->second, literal->first.size()) + literal->second.size();
      const std::string_view whole = take(size);
      // A value from XML 1.1 may have a control character, which only a reference can stand for.
      for (const char byte : whole) {
        if (static_cast<unsigned char>(byte) < ' ' && !is_space(byte)) return static_cast<char32_t>(byte);
      }
      if (const auto lacking = append_exactly(out, whole)) return lacking;
      continue;
    }
    for (char last = '<'; last != '>';) {
      const std::string_view piece = take(markup.find_first_of("\"'>") + 1);
      if (const auto lacking = append_exactly(out, piece)) return lacking;
      last = piece.back();
      if (last != '>') append_text(out, take(markup.find(last) + 1));
    }
  }
  return std::nullopt;
}

}  // namespace xsift::xml
