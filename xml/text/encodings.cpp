#include "xml/text/encodings.hpp"

#include <algorithm>
#include <array>
#include <initializer_list>
#include <span>

#include "base/unicode.hpp"
#include "xml/text/labels.hpp"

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
  if (key_among(key, {"utf32", "ucs4", "iso10646ucs4", "wchart"}))
    return seen == Form::utf32le ? seen : Form::utf32be;
  return std::nullopt;
}

// The further names that browsers have for Unicode's forms.
std::optional<Form> browser_form(std::string_view key, Form seen) {
  if (key_among(key, {"unicode11utf8", "unicode20utf8"})) return Form::utf8;
  if (key == "unicodefffe") return Form::utf16be;
  if (key_among(key, {"unicodefeff", "csunicode"})) return Form::utf16le;
  return unicode_form(key, seen);
}

std::shared_ptr<Charset> exact_charset(const std::string& name) {
  const std::string key = encoding_key(name);
  if (key_among(key, {"usascii", "ascii"})) return Charset::identity("US-ASCII", 0x80);
  if (key_among(key, {"iso88591", "latin1", "l1"})) return Charset::identity("ISO-8859-1", 0x100);
  return Charset::open(name);
}

std::shared_ptr<Charset> browser_charset(const std::string& name) {
  const std::string key = label_key(name);
  const Superset* const superset = find_superset(key);
  std::shared_ptr<Charset> charset = superset != nullptr ? Charset::open(name, *superset) : nullptr;
  if (!charset) charset = Charset::open(name);
  return charset ? charset : Charset::open(key);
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
  const std::optional<Form> form =
      strict_ ? unicode_form(encoding_key(name), seen) : browser_form(label_key(name), seen);
  if (form) return Encoding{*form};
  // Kept by the very name, since iconv may know one spelling and not another.
  const std::string spelling(name);
  if (const auto kept = charsets_.find(spelling); kept != charsets_.end())
    return Encoding{Form::charset, kept->second};

  const std::shared_ptr<Charset> charset = strict_ ? exact_charset(spelling) : browser_charset(spelling);
  if (!charset) return std::nullopt;
  if (charsets_.size() == kMostKept) charsets_.clear();
  charsets_.emplace(spelling, charset);
  return Encoding{Form::charset, charset};
}

}  // namespace xsift::xml
