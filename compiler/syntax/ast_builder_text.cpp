// The AstBuilder's part in text: comments, names, strings and the content of constructors, with their
// escapes.
//
//   <a>x &lt; {{1}}</a>    element('a', 'x < {1}')
#include <algorithm>
#include <array>
#include <charconv>
#include <utility>

#include "base/unicode.hpp"
#include "compiler/syntax/ast_builder.hpp"
#include "compiler/syntax/query_characters.hpp"

namespace xsift::compiler::grammar {
namespace {

// The character that &name; stands for, or 0.
std::uint32_t referenced(std::string_view name) {
  static constexpr std::array<std::pair<std::string_view, std::uint32_t>, 5> kEntities = {
      {{"lt", '<'}, {"gt", '>'}, {"amp", '&'}, {"quot", '"'}, {"apos", '\''}}};
  for (const auto& [entity, code] : kEntities) {
    if (name == entity) return code;
  }
  if (!name.starts_with('#')) return 0;
  const bool hex = name.starts_with("#x");
  name.remove_prefix(hex ? 2 : 1);
  std::uint32_t code = 0;
  const char* const end = name.data() + name.size();
  return std::from_chars(name.data(), end, code, hex ? 16 : 10).ptr == end ? code : 0;
}

constexpr std::string_view kCdata = "<![CDATA[";

}  // namespace

const char* AstBuilder::skip(const char* at) {
  const char* opened = at;
  std::size_t depth = 0;
  while (at != end()) {
    const std::string_view rest(at, end());
    if (rest.starts_with("(:")) {
      if (depth++ == 0) opened = at;
      at += 2;
    } else if (depth != 0 && rest.starts_with(":)")) {
      at += 2;
      if (--depth == 0) comments_[at] = opened;
    } else if (depth != 0 || is_space(*at)) {
      ++at;
    } else {
      break;
    }
  }
  if (depth != 0) fail(opened, "expected a closing :) for the comment that starts here");
  return at;
}

const char* AstBuilder::string_end(const char* at) const {
  if (at == end() || (*at != '"' && *at != '\'')) return at;
  const char* next = at;
  // A doubled quote reads as the end of one string and the start of another.
  while (next != end() && *next == *at) {
    next = std::find(next + 1, end(), *at);
    if (next == end())
      fail(at, std::string("expected a closing ") + *at + " for the string that starts here");
    ++next;
  }
  return next;
}

void AstBuilder::set_name(WrittenTest& test, std::string_view name) const {
  if (const std::size_t length = braced_uri_length(name); length != 0) {
    test.uri = collapse_blanks(decoded(name.substr(2, length - 3), 0, settings_.expands_references));
    name.remove_prefix(length);
  } else if (const std::size_t colon = name.find(':'); colon != std::string_view::npos) {
    test.prefix = name.substr(0, colon);
    name.remove_prefix(colon + 1);
  }
  test.local = name;
}

const char* AstBuilder::characters(const char* at, char quote) {
  const char* const begin = at;
  std::string out;
  while (at != end()) {
    const char c = *at;
    const bool doubled = at + 1 != end() && at[1] == c;
    if (c == '<') {
      if (quote != 0 || !std::string_view(at, end()).starts_with(kCdata)) break;
      at = append_cdata(out, at);
    } else if (c == '{' || c == '}' || (c == quote && quote != 0)) {
      if (!doubled && c == '}') fail(at, "found a '}' that closes nothing; write }} for the character");
      if (!doubled) break;
      out += c;
      at += 2;
    } else if (c == '&') {
      at = append_reference(out, at);
    } else {
      at = append_character(out, at);
      if (quote != 0 && is_space(c)) out.back() = ' ';
    }
  }
  // White space between tags and braces only lays the query out.
  const bool layout = quote == 0 && !settings_.keeps_boundary_space && std::all_of(begin, at, is_space);
  if (!out.empty() && !layout) push(Ast::Op::literal, span(begin, at)).text = std::move(out);
  return at;
}

void AstBuilder::verbatim(std::string_view text) {
  const char* const stop = text.data() + text.size();
  std::string& out = push(Ast::Op::literal, span(text.data(), stop)).text;
  for (const char* at = text.data(); at < stop;) at = append_character(out, at);
}

const char* AstBuilder::append_reference(std::string& out, const char* at) const {
  const char* const semicolon = std::find(at, end(), ';');
  const std::uint32_t code = semicolon == end() ? 0 : referenced({at + 1, semicolon});
  if (!is_xml_character(code)) fail(at, "expected a reference such as &amp; or &#233; after '&'");
  append_utf8(out, code);
  return semicolon + 1;
}

// Appends one byte, or a line feed for any kind of line end.
const char* AstBuilder::append_character(std::string& out, const char* at) const {
  if (!is_xml_character(byte_of(*at))) expected(at, "a character that XML allows");
  out += *at == '\r' ? '\n' : *at;
  return at + (std::string_view(at, end()).starts_with("\r\n") ? 2 : 1);
}

const char* AstBuilder::append_cdata(std::string& out, const char* at) const {
  const std::size_t length = std::string_view(at, end()).find("]]>");
  if (length == std::string_view::npos)
    fail(at, "expected a closing ]]> for the CDATA section that starts here");
  const char* const stop = at + length;
  for (at += kCdata.size(); at < stop;) at = append_character(out, at);
  return stop + 3;
}

// `text` is a part of the query, in which each `quote` is doubled.
std::string AstBuilder::decoded(std::string_view text, char quote, bool expands) const {
  std::string out;
  const char* const stop = text.data() + text.size();
  for (const char* at = text.data(); at < stop;) {
    if (expands && *at == '&') {
      at = append_reference(out, at);
    } else if (expands && *at == '\r') {
      at = append_character(out, at);
    } else {
      out += *at;
      at += *at == quote && quote != 0 ? 2 : 1;
    }
  }
  return out;
}

}  // namespace xsift::compiler::grammar
