#include "xml/lexical/prolog.hpp"

#include <algorithm>
#include <string>

namespace xsift::xml {
namespace {

constexpr bool is_ascii_digit(char c) { return c >= '0' && c <= '9'; }
constexpr bool is_ascii_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }

bool is_version(std::string_view text) {
  return text.size() > 2 && text.starts_with("1.") &&
         std::all_of(text.begin() + 2, text.end(), is_ascii_digit);
}

// Browsers also know labels that XML's grammar rules out, such as "866" and "iso_8859-1:1987".
bool is_encoding_label(std::string_view text) {
  return !text.empty() && (is_ascii_letter(text.front()) || is_ascii_digit(text.front())) &&
         std::all_of(text.begin(), text.end(), [](char c) {
           return is_ascii_letter(c) || is_ascii_digit(c) || c == '.' || c == '_' || c == '-' || c == ':';
         });
}

bool is_encoding_name(std::string_view text) {
  return is_encoding_label(text) && is_ascii_letter(text.front()) && text.find(':') == std::string_view::npos;
}

bool is_yes_or_no(std::string_view text) { return text == "yes" || text == "no"; }

bool is_public_identifier(std::string_view text) {
  constexpr std::string_view kPunctuation = " \r\n-'()+,./:=?;!*#@$_%";
  return std::all_of(text.begin(), text.end(), [kPunctuation](char c) {
    return is_ascii_letter(c) || is_ascii_digit(c) || kPunctuation.find(c) != std::string_view::npos;
  });
}

std::string_view checked(const Lexer& reader, std::string_view text, bool (*valid)(std::string_view),
                         std::string_view what) {
  if (reader.starved() || valid(text)) return text;
  throw Fault(text.data(), "expected " + std::string(what) + " but found \"" + excerpt(text) + "\"");
}

std::string_view read_version(Lexer& reader) {
  reader.equals();
  return checked(reader, reader.value(), is_version, "the version 1.0");
}

std::string_view read_encoding_name(Lexer& reader, bool strict) {
  reader.equals();
  return checked(reader, reader.value(), strict ? is_encoding_name : is_encoding_label,
                 "the name of an encoding");
}

}  // namespace

bool starts_with_declaration(std::string_view text) {
  return text.size() > 5 && text.starts_with("<?xml") && is_space(text[5]);
}

XmlDeclaration read_xml_declaration(Lexer& reader, bool strict) {
  if (!reader.skip_space() || !reader.accept("version"))
    reader.expected("version=\"1.0\" in the XML declaration");
  XmlDeclaration declaration;
  declaration.version = read_version(reader);
  bool spaced = reader.skip_space();
  if (spaced && reader.accept("encoding")) {
    declaration.encoding = read_encoding_name(reader, strict);
    spaced = reader.skip_space();
  }
  if (spaced && reader.accept("standalone")) {
    reader.equals();
    declaration.standalone = checked(reader, reader.value(), is_yes_or_no, "yes or no") == "yes";
    reader.skip_space();
  }
  if (!reader.accept("?>")) reader.expected("'?>' to end the XML declaration");
  return declaration;
}

// The standard asks for the encoding here, but DTDs in use often give only a version.
std::string_view read_text_declaration(Lexer& reader, bool strict) {
  bool spaced = reader.skip_space();
  if (reader.accept("version")) {
    read_version(reader);
    spaced = reader.skip_space();
  }
  const std::string_view encoding =
      spaced && reader.accept("encoding") ? read_encoding_name(reader, strict) : "";
  reader.skip_space();
  if (!reader.accept("?>")) reader.expected("'?>' to end the text declaration");
  return encoding;
}

std::string_view declaration_needed_by(std::string_view markup) {
  for (std::size_t at = markup.find("&#"); at != std::string_view::npos; at = markup.find("&#", at + 1)) {
    // The text is cut so that a long run of digits in a comment does not pass the reader's limit.
    if (Lexer::of_whole(markup.substr(at, kMaxNameSize)).reference().kind == Reference::Kind::control)
      return kVersion11Declaration;
  }
  return {};
}

void read_public_identifier(Lexer& reader) {
  checked(reader, reader.literal(), is_public_identifier, "a public identifier");
}

bool DoctypeEnd::found_in(std::string_view token) {
  if (found_) return false;
  while (!found_ && seen_ < token.size()) step(token.substr(0, ++seen_));
  return found_;
}

// Takes in the last byte of `text`.
void DoctypeEnd::step(std::string_view text) {
  if (!closer_.empty()) {
    found_ = forgiving_ && closer_.size() == 1 && text.ends_with("\n]>");
    if (text.substr(opened_).ends_with(closer_)) closer_ = {};
    return;
  }
  opened_ = seen_;
  const char c = text.back();
  const bool after_open = text.size() > 2 && text[text.size() - 2] == '<';
  if (after_open && (is_ascii_letter(c) || c == '_')) {
    seen_ -= 2;
    found_ = true;
  } else if (c == '"' || c == '\'') {
    if (in_declaration_ || brackets_ == 0) closer_ = c == '"' ? "\"" : "'";
  } else if (after_open && c == '!') {
    in_declaration_ = true;
  } else if (after_open && c == '?') {
    closer_ = "?>";
  } else if (text.ends_with("<!--")) {
    closer_ = "-->";
    in_declaration_ = false;
  } else if (c == '[') {
    ++brackets_;
  } else if (c == ']' && brackets_ > 0) {
    --brackets_;
  } else if (c == '>') {
    in_declaration_ = false;
    found_ = brackets_ == 0;
  }
}

}  // namespace xsift::xml
