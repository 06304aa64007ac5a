#include "xml/lexical/lexer.hpp"

#include <algorithm>

#include "base/wording.hpp"

namespace xsift::xml {
namespace {

constexpr auto kAsciiNameCharacters = [] {
  std::array<bool, 256> table{};
  for (char32_t c = 0; c < 0x80; ++c) table[c] = is_name_character(c);
  return table;
}();

// Returns 16 for a character that is no hexadecimal digit.
char32_t digit_value(char c) {
  if (c >= '0' && c <= '9') return static_cast<char32_t>(c - '0');
  if (c >= 'a' && c <= 'f') return static_cast<char32_t>(c - 'a' + 10);
  if (c >= 'A' && c <= 'F') return static_cast<char32_t>(c - 'A' + 10);
  return 16;
}

}  // namespace

Fault Fault::too_large(const char* place, std::string_view what, std::uint64_t limit) {
  return {place,
          std::string(what) + " is larger than the buffer limit of " + std::to_string(limit) +
              " bytes; raise it with " + remedy::max_buffer(),
          Kind::limit};
}

Fault Fault::inside(std::string_view reference) const {
  return {reference.data(), "in " + excerpt(reference) + " " + cause, kind};
}

void Lexer::back_to(const char* at) {
  at_ = at;
  if (whole_) starved_ = false;
}

bool Lexer::accept(std::string_view word) {
  const char* const from = at_;
  if (std::all_of(word.begin(), word.end(), [this](char c) { return accept(c); })) return true;
  back_to(from);
  return false;
}

void Lexer::expected(std::string_view what) {
  if (peek() == '\0' && !whole_) return;
  throw Fault(at_, "expected " + std::string(what) + " but found " +
                       (starved_ ? "the end of the text" : describe_character(decode_utf8(at_))));
}

std::string_view Lexer::name(std::string_view what) {
  if (peek() == '\0' || !is_name_start(decode_utf8(at_))) expected(what);
  return name_token(what);
}

std::string_view Lexer::name_token(std::string_view what) {
  if (starved_ && !whole_) return {};
  const char* const start = at_;
  const char* at = start;
  while (true) {
    while (at < end_ && kAsciiNameCharacters[byte_of(*at)]) ++at;
    if (at >= end_ || !is_name_character(decode_utf8(at))) break;
    at += sequence_size(*at);
  }
  if (at == start) expected(what);
  at_ = at;
  starved_ = exhausted();
  const std::string_view found(start, at);
  if (found.size() > kMaxNameSize)
    throw Fault(start, "a name is longer than the limit of 64 KiB", Fault::Kind::limit);
  return found;
}

Reference Lexer::reference() {
  const char* const start = at_;
  take();
  if (accept('#')) {
    if (char32_t code = 0; character_number(start, code)) return numbered(start, code);
  } else if (peek() != '\0' && is_name_start(decode_utf8(at_))) {
    name_token("the name of an entity");
    if (accept(';')) {
      const PredefinedReference* const known = predefined_reference({start, at_});
      if (known == nullptr) return {Reference::Kind::entity, {start, at_}};
      return {Reference::Kind::character, {start, at_}, byte_of(known->character)};
    }
  }
  back_to(start + 1);
  return {Reference::Kind::bare, {start, 1}};
}

// The reference that was just read. A high surrogate takes a low one that follows it at once.
Reference Lexer::numbered(const char* start, char32_t code) {
  if (is_xml_character(code)) return {Reference::Kind::character, {start, at_}, code};
  if (is_restricted_control(code)) return {Reference::Kind::control, {start, at_}, code};
  if (is_surrogate(code) && code < 0xDC00) {
    const char* const second = at_;
    char32_t low = 0;
    if (accept("&#") && character_number(second, low) && is_surrogate(low) && low >= 0xDC00) {
      return {
          Reference::Kind::surrogate_pair, {start, at_}, 0x10000 + (code - 0xD800) * 0x400 + (low - 0xDC00)};
    }
    back_to(second);
  }
  return {Reference::Kind::forbidden, {start, at_}, code};
}

bool Lexer::character_number(const char* start, char32_t& code) {
  constexpr char32_t kTooLarge = 0x110000;
  const char32_t base = accept('x') ? 16 : 10;
  if (digit_value(peek()) >= base) return false;
  while (digit_value(peek()) < base) {
    code = std::min<char32_t>(code * base + digit_value(take()), kTooLarge);
    if (static_cast<std::size_t>(at_ - start) > kMaxNameSize) {
      throw Fault(start, "a character reference is longer than the limit of 64 KiB", Fault::Kind::limit);
    }
  }
  return accept(';');
}

void Lexer::equals() {
  skip_space();
  expect('=', "'=' after the attribute's name");
  skip_space();
}

std::string_view Lexer::quoted(bool is_value) {
  if (peek() != '"' && peek() != '\'') expected("a value in quotes");
  if (starved_) return {};
  const char quote = take();
  quote_ = quote;
  irregular_ = false;
  const char* const start = at_;
  while (!starved_) {
    at_ = std::find_if(at_, end_, [=](char c) { return c == quote || (is_value && (c == '&' || c == '<')); });
    if (accept(quote)) {
      quote_ = '\0';
      return {start, at_ - 1};
    }
    if (peek() == '<')
      throw Fault(at_, "'<' is not allowed in an attribute value; close the quote or write &lt;");
    if (!starved_) irregular_ |= reference().kind != Reference::Kind::character;
  }
  expected("the closing quote");
  return {};
}

bool Lexer::skip_to(std::string_view word) {
  const std::size_t found = std::string_view(at_, end_).find(word);
  back_to(found == std::string_view::npos ? end_ : at_ + found);
  return !exhausted();
}

std::string_view Lexer::text() {
  const char* const start = at_;
  for (; at_ < end_ && *at_ != '<' && *at_ != '&'; ++at_) {
    if (*at_ == '>' && std::string_view(start, at_).ends_with("]]")) break;
  }
  return {start, at_};
}

std::string_view Lexer::rest_of_comment() {
  const char* const start = at_;
  if (!skip_to("--")) expected("'-->' to end the comment");
  const std::string_view content(start, at_);
  if (!accept("-->")) throw Fault(at_, "'--' is not allowed inside a comment");
  return content;
}

std::string_view Lexer::rest_of_instruction() {
  const bool spaced = skip_space();
  const char* const start = at_;
  if (spaced) skip_to("?>");
  const std::string_view content(start, at_);
  if (!accept("?>"))
    expected(spaced ? "'?>' to end the processing instruction" : "a space or '?>' after the target");
  return content;
}

}  // namespace xsift::xml
