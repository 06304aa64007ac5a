#include "xml/text/encodings.hpp"

#include <algorithm>
#include <array>
#include <initializer_list>
#include <span>

#include "base/unicode.hpp"

namespace xsift::xml {
namespace {

using namespace std::string_view_literals;

struct SignaturePattern {
  std::string_view bytes;  // '<' stands for white space too
  Form form;
};

// A pattern comes before those that it starts with.
constexpr std::size_t kMarkPatterns = 5;
constexpr std::array<SignaturePattern, 10> kSignaturePatterns{{
    {"\xEF\xBB\xBF", Form::utf8},
    {"\xFF\xFE\0\0"sv, Form::utf32le},
    {"\0\0\xFE\xFF"sv, Form::utf32be},
    {"\xFF\xFE", Form::utf16le},
    {"\xFE\xFF", Form::utf16be},
    {"<\0\0\0"sv, Form::utf32le},
    {"\0\0\0<"sv, Form::utf32be},
    {"<\0"sv, Form::utf16le},
    {"\0<"sv, Form::utf16be},
    {"\x4C\x6F\xA7\x94", Form::charset},
}};

Signature match_signature(std::span<const SignaturePattern> patterns, std::string_view bytes, bool at_end) {
  const auto fits = [](char found, char wanted) {
    return found == wanted || (wanted == '<' && is_space(found));
  };
  for (const SignaturePattern& pattern : patterns) {
    const std::string_view start = bytes.substr(0, pattern.bytes.size());
    if (!std::equal(start.begin(), start.end(), pattern.bytes.begin(), fits)) continue;
    if (start.size() == pattern.bytes.size()) return {false, pattern.form};
    if (!at_end) return {true};
  }
  return {};
}

// In lower case and without punctuation, which people write in many ways.
std::string encoding_key(std::string_view name) {
  std::string key;
  for (const char c : name) {
    if (c != '-' && c != '_') key += c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  }
  return key;
}

bool key_among(std::string_view key, std::initializer_list<std::string_view> keys) {
  return std::find(keys.begin(), keys.end(), key) != keys.end();
}

std::optional<Form> unicode_form(std::string_view key, Form seen) {
  if (key == "utf8") return Form::utf8;
  if (key_among(key, {"utf16le", "ucs2le"})) return Form::utf16le;
  if (key_among(key, {"utf16be", "ucs2be"})) return Form::utf16be;
  if (key_among(key, {"utf32le", "ucs4le"})) return Form::utf32le;
  if (key_among(key, {"utf32be", "ucs4be"})) return Form::utf32be;
  if (key_among(key, {"utf16", "ucs2", "iso10646ucs2", "unicode"}))
    return seen == Form::utf16le ? seen : Form::utf16be;
  if (key_among(key, {"utf32", "ucs4", "iso10646ucs4"})) return seen == Form::utf32le ? seen : Form::utf32be;
  return std::nullopt;
}

}  // namespace

std::string Encoding::name() const {
  constexpr std::array<const char*, 5> kNames{"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"};
  return charset ? charset->name() : kNames.at(static_cast<std::size_t>(form));
}

Signature byte_order_mark(std::string_view bytes, bool at_end) {
  return match_signature(std::span(kSignaturePatterns).first(kMarkPatterns), bytes, at_end);
}

Signature first_bytes(std::string_view bytes, bool at_end) {
  return match_signature(kSignaturePatterns, bytes, at_end);
}

std::optional<Encoding> Encodings::find(std::string_view name, Form seen) {
  constexpr std::size_t kMostKept = 32;
  const std::string key = encoding_key(name);
  if (const std::optional<Form> form = unicode_form(key, seen)) return Encoding{*form};
  // Kept by the very name, since iconv may know one spelling and not another.
  const std::string spelling(name);
  if (const auto kept = charsets_.find(spelling); kept != charsets_.end())
    return Encoding{Form::charset, kept->second};

  std::shared_ptr<Charset> charset;
  if (key_among(key, {"usascii", "ascii"})) {
    charset = Charset::identity("US-ASCII", 0x80);
  } else if (key_among(key, {"iso88591", "latin1", "l1"})) {
    charset = Charset::identity("ISO-8859-1", 0x100);
  } else {
    charset = Charset::open(spelling);
  }
  if (!charset) return std::nullopt;
  if (charsets_.size() == kMostKept) charsets_.clear();
  charsets_.emplace(spelling, charset);
  return Encoding{Form::charset, charset};
}

}  // namespace xsift::xml
