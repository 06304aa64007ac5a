// The AstBuilder's part in element constructors: names, and text with its escapes.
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

}  // namespace

void AstBuilder::tag_name(const Parsed& parsed) { push(Ast::Op::literal, parsed.span).text = text(parsed); }

void AstBuilder::end_tag_name(const char* at, std::string_view name, std::size_t first) const {
  const std::string& opened = values_[first].ast.text;
  if (name != opened) expected(at, "the end tag of <" + opened + ">");
}

const char* AstBuilder::characters(const char* at, char quote) {
  const char* const begin = at;
  const char* const end = query_.data() + query_.size();
  std::string decoded;
  while (at != end && *at != '<') {
    const char c = *at;
    const bool doubled = at + 1 != end && at[1] == c;
    if (c == '{' || c == '}' || (c == quote && quote != 0)) {
      if (!doubled && c == '}') fail(at, "found a '}' that closes nothing; write }} for the character");
      if (!doubled) break;
      decoded += c;
      at += 2;
    } else if (c == '&') {
      const char* const semicolon = std::find(at, end, ';');
      const std::uint32_t code = semicolon == end ? 0 : referenced({at + 1, semicolon});
      if (!is_xml_character(code)) fail(at, "expected a reference such as &amp; or &#233; after '&'");
      append_utf8(decoded, code);
      at = semicolon + 1;
    } else {
      if (!is_xml_character(static_cast<unsigned char>(c))) expected(at, "a character that XML allows");
      const bool breaks = c == '\r' || c == '\n';
      if (c != '\r' || at + 1 == end || at[1] != '\n')
        decoded += quote != 0 && (breaks || c == '\t') ? ' ' : breaks ? '\n' : c;
      ++at;
    }
  }
  // White space between tags and braces only lays the query out.
  const bool layout =
      quote == 0 && std::string_view(begin, at).find_first_not_of(kBlanks) == std::string_view::npos;
  if (at != begin && !layout) push(Ast::Op::literal, span(begin, at)).text = std::move(decoded);
  return at;
}

}  // namespace xsift::compiler::grammar
