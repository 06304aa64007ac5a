// The recorded form of an element: its tokens one after another, with references replaced and values
// normalised. It is read back without being checked or tokenized again.
//
//   <a xmlns:p="u" k="1">x<b/></a>     start a, declaration p u, attribute k 1, text x, start b, end, end
//
// A token is a byte for its kind and then its strings, each after its size. None refers to an earlier one, so
// an inner element is a range of the outer one's bytes. Comments and instructions are left out, a text node
// may be several tokens, and the root node is an element with an empty name.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string_view>

#include "xml/cursor.hpp"

namespace xsift::runtime {

enum class TokenKind : std::uint8_t { start, end, text, declaration, attribute };

struct Token {
  TokenKind kind = TokenKind::end;
  std::string_view name;   // as written; for a declaration, the prefix
  std::string_view value;  // of a text or an attribute; for a declaration, the URI
};

// A smaller size takes one byte. Any other follows a byte of this value.
inline constexpr std::size_t kLongTokenString = 255;

// `Bytes::extend(size)` makes room for so many more bytes, and says where they are.
template <class Bytes>
class TokenWriter {
 public:
  explicit TokenWriter(Bytes& bytes) : bytes_(bytes) {}

  void start_root() { put(TokenKind::start, ""); }
  // The start tag that the cursor is at.
  void start_element(const xml::Name& name, std::uint32_t depth, xml::Cursor& cursor) {
    put(TokenKind::start, name.qualified);
    for (const xml::Binding& binding : cursor.own_declarations(depth))
      put(TokenKind::declaration, binding.prefix, binding.uri);
    if (cursor.attribute_names().empty()) return;
    for (const xml::Attribute& attribute : cursor.attributes())
      put(TokenKind::attribute, attribute.name->qualified, attribute.value);
  }
  // The same in pieces, from a tree.
  void start_element(std::string_view name) { put(TokenKind::start, name); }
  void declaration(std::string_view prefix, std::string_view uri) {
    put(TokenKind::declaration, prefix, uri);
  }
  void attribute(std::string_view name, std::string_view value) { put(TokenKind::attribute, name, value); }
  void text(std::string_view piece) { put(TokenKind::text, piece); }
  void end() { put(TokenKind::end); }

 private:
  template <class... Strings>
  void put(TokenKind kind, const Strings&... strings) {
    char* out = bytes_.extend((1 + ... + room_for(strings)));
    *out++ = static_cast<char>(kind);
    ((out = put_string(out, strings)), ...);
  }

  static std::size_t room_for(std::string_view text) {
    return 1 + (text.size() < kLongTokenString ? 0 : sizeof(std::size_t)) + text.size();
  }

  static char* put_string(char* out, std::string_view text) {
    const std::size_t size = text.size();
    if (size < kLongTokenString) [[likely]] {
      *out++ = static_cast<char>(size);
    } else {
      *out++ = static_cast<char>(kLongTokenString);
      std::memcpy(out, &size, sizeof size);
      out += sizeof size;
    }
    return out + text.copy(out, size);
  }

  Bytes& bytes_;
};

// Its views are of the recorded bytes.
class TokenReader {
 public:
  TokenReader() = default;
  explicit TokenReader(std::string_view tokens) : at_(tokens.data()), end_(at_ + tokens.size()) {}

  [[nodiscard]] bool at_end() const { return at_ == end_; }
  // The kind of the next token, which must exist.
  [[nodiscard]] TokenKind peek() const { return static_cast<TokenKind>(*at_); }
  // Whether the next token is a part of the latest start tag.
  [[nodiscard]] bool in_tag() const { return peek() >= TokenKind::declaration; }
  [[nodiscard]] const char* place() const { return at_; }

  Token next() {
    Token token{.kind = static_cast<TokenKind>(*at_++)};
    if (token.kind == TokenKind::end) return token;
    if (token.kind != TokenKind::text) token.name = take_string();
    if (token.kind != TokenKind::start) token.value = take_string();
    return token;
  }

 private:
  std::string_view take_string() {
    std::size_t size = static_cast<unsigned char>(*at_++);
    if (size == kLongTokenString) [[unlikely]] {
      std::memcpy(&size, at_, sizeof size);
      at_ += sizeof size;
    }
    at_ += size;
    return {at_ - size, size};
  }

  const char* at_ = nullptr;
  const char* end_ = nullptr;
};

}  // namespace xsift::runtime
