#include "xml/reader.hpp"

#include <algorithm>

namespace xsift::xml {
namespace {

constexpr auto kAsciiNameCharacters = [] {
  std::array<bool, 256> table{};
  for (char32_t c = 0; c < 0x80; ++c) table[c] = is_name_character(c);
  return table;
}();

// 16 for what is no digit.
char32_t digit_value(char c) {
  if (c >= '0' && c <= '9') return static_cast<char32_t>(c - '0');
  if (c >= 'a' && c <= 'f') return static_cast<char32_t>(c - 'a' + 10);
  if (c >= 'A' && c <= 'F') return static_cast<char32_t>(c - 'A' + 10);
  return 16;
}

}  // namespace

bool Reader::accept(std::string_view word) {
  const char* const from = at_;
  if (std::all_of(word.begin(), word.end(), [this](char c) { return accept(c); })) return true;
  at_ = from;
  return false;
}

void Reader::expected(std::string_view what) {
  if (peek() == '\0') return;
  throw Fault(at_, "expected " + std::string(what) + " but found " + describe_character(decode_utf8(at_)));
}

std::string_view Reader::name(std::string_view what) {
  if (peek() == '\0') return {};
  if (!is_name_start(decode_utf8(at_))) expected(what);
  const char* const start = at_;
  const char* at = start;
  while (true) {
    while (at < end_ && kAsciiNameCharacters[byte_of(*at)]) ++at;
    if (at >= end_ || !is_name_character(decode_utf8(at))) break;
    at += sequence_size(*at);
  }
  at_ = at;
  starved_ = exhausted();
  const std::string_view found(start, at);
  if (found.size() > kMaxNameSize)
    throw Fault(start, "a name is longer than the limit of 64 KiB", Fault::Kind::limit);
  return found;
}

char32_t Reader::reference() {
  constexpr const char* kBare =
      "'&' does not begin a reference that ends with ';'; write a plain '&' as &amp;";
  const char* const start = at_;
  take();
  if (accept('#')) return character_reference(start);
  if (peek() != '\0' && !is_name_start(decode_utf8(at_))) throw Fault(start, kBare);
  const std::string_view entity = name("the name of an entity");
  const bool closed = accept(';');
  if (starved_) return 0;
  if (!closed) throw Fault(start, kBare);
  if (const PredefinedReference* known = predefined_reference({start, at_})) return byte_of(known->character);
  throw Fault(start, "unknown entity &" + excerpt(entity) +
                         "; (only &lt; &gt; &amp; &quot; &apos; and character references are supported)");
}

char32_t Reader::character_reference(const char* start) {
  constexpr char32_t kTooLarge = 0x110000;
  const char32_t base = accept('x') ? 16 : 10;
  if (digit_value(peek()) >= base) expected("a digit in the character reference");
  char32_t code = 0;
  while (digit_value(peek()) < base) {
    code = std::min<char32_t>(code * base + digit_value(take()), kTooLarge);
    if (static_cast<std::size_t>(at_ - start) > kMaxNameSize) {
      throw Fault(start, "a character reference is longer than the limit of 64 KiB", Fault::Kind::limit);
    }
  }
  expect(';', "';' to end the character reference");
  if (!starved_ && !is_xml_character(code)) {
    throw Fault(start, excerpt({start, at_}) + " refers to a character that is not allowed in XML");
  }
  return code;
}

void Reader::equals() {
  skip_space();
  expect('=', "'=' after the attribute's name");
  skip_space();
}

std::string_view Reader::quoted(bool is_value) {
  if (peek() != '"' && peek() != '\'') expected("a value in quotes");
  if (starved_) return {};
  const char quote = take();
  quote_ = quote;
  const char* const start = at_;
  while (!starved_) {
    at_ = std::find_if(at_, end_, [=](char c) { return c == quote || (is_value && (c == '&' || c == '<')); });
    if (accept(quote)) {
      quote_ = '\0';
      return {start, at_ - 1};
    }
    if (peek() == '<')
      throw Fault(at_, "'<' is not allowed in an attribute value; close the quote or write &lt;");
    reference();
  }
  return {};
}

}  // namespace xsift::xml
