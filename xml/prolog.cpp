#include "xml/prolog.hpp"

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

bool is_encoding_name(std::string_view text) {
  return !text.empty() && is_ascii_letter(text.front()) && std::all_of(text.begin(), text.end(), [](char c) {
    return is_ascii_letter(c) || is_ascii_digit(c) || c == '.' || c == '_' || c == '-';
  });
}

bool is_yes_or_no(std::string_view text) { return text == "yes" || text == "no"; }

bool is_public_identifier(std::string_view text) {
  constexpr std::string_view kPunctuation = " \n-'()+,./:=?;!*#@$_%";
  return std::all_of(text.begin(), text.end(), [kPunctuation](char c) {
    return is_ascii_letter(c) || is_ascii_digit(c) || kPunctuation.find(c) != std::string_view::npos;
  });
}

std::string_view checked(const Reader& reader, std::string_view text, bool (*valid)(std::string_view),
                         std::string_view what) {
  if (reader.starved() || valid(text)) return text;
  throw Fault(text.data(), "expected " + std::string(what) + " but found \"" + excerpt(text) + "\"");
}

void require_space(Reader& reader) {
  if (!reader.skip_space()) reader.expected("a space");
}

void skip_through(Reader& reader, std::string_view closer) {
  while (!reader.starved() && !reader.accept(closer)) reader.take();
}

void skip_markup_declaration(Reader& reader) {
  if (!reader.accept("ELEMENT") && !reader.accept("ATTLIST") && !reader.accept("ENTITY") &&
      !reader.accept("NOTATION")) {
    reader.expected("ELEMENT, ATTLIST, ENTITY, NOTATION or '--' after '<!'");
  }
  require_space(reader);
  while (!reader.starved() && !reader.accept('>')) {
    const char c = reader.peek();
    if (c == '<' || c == '[' || c == ']') reader.expected("'>' to end the declaration");
    if (c == '"' || c == '\'') {
      reader.literal();
    } else {
      reader.take();
    }
  }
}

void skip_internal_subset(Reader& reader) {
  for (reader.skip_space(); !reader.starved() && !reader.accept(']'); reader.skip_space()) {
    if (reader.accept('%')) {
      reader.name("the name of a parameter entity");
      reader.expect(';', "';' to end the reference");
    } else if (reader.accept("<!--")) {
      skip_through(reader, "--");
      reader.expect('>', "'>' after '--' in a comment");
    } else if (reader.accept("<?")) {
      reader.name("the target of an instruction");
      skip_through(reader, "?>");
    } else if (reader.accept("<!")) {
      skip_markup_declaration(reader);
    } else {
      reader.expected("a declaration or ']' in the DOCTYPE");
    }
  }
}

}  // namespace

std::string_view read_xml_declaration(Reader& reader) {
  if (!reader.skip_space() || !reader.accept("version"))
    reader.expected("version=\"1.0\" in the XML declaration");
  reader.equals();
  checked(reader, reader.value(), is_version, "the version 1.0");
  std::string_view encoding;
  bool spaced = reader.skip_space();
  if (spaced && reader.accept("encoding")) {
    reader.equals();
    encoding = checked(reader, reader.value(), is_encoding_name, "the name of an encoding");
    spaced = reader.skip_space();
  }
  if (spaced && reader.accept("standalone")) {
    reader.equals();
    checked(reader, reader.value(), is_yes_or_no, "yes or no");
    reader.skip_space();
  }
  if (!reader.accept("?>")) reader.expected("'?>' to end the XML declaration");
  return encoding;
}

void read_doctype(Reader& reader) {
  require_space(reader);
  reader.name("the name of the document's element");
  reader.skip_space();
  const bool is_public = reader.accept("PUBLIC");
  if (is_public) {
    require_space(reader);
    checked(reader, reader.literal(), is_public_identifier, "a public identifier");
  }
  if (is_public || reader.accept("SYSTEM")) {
    require_space(reader);
    reader.literal();
    reader.skip_space();
  }
  if (reader.accept('[')) {
    skip_internal_subset(reader);
    reader.skip_space();
  }
  reader.expect('>', "'>' to end the DOCTYPE");
}

bool DoctypeEnd::found_in(std::string_view token) {
  while (!found_ && seen_ < token.size()) {
    const std::string_view text = token.substr(0, ++seen_);
    if (!closer_.empty()) {
      if (text.substr(opened_).ends_with(closer_)) closer_ = {};
      continue;
    }
    opened_ = seen_;
    switch (text.back()) {
      case '"': closer_ = "\""; break;
      case '\'': closer_ = "'"; break;
      case '-': closer_ = text.ends_with("<!--") ? "-->" : ""; break;
      case '?': closer_ = text.ends_with("<?") ? "?>" : ""; break;
      case '[': in_subset_ = true; break;
      case ']': in_subset_ = false; break;
      case '>': found_ = !in_subset_; break;
      default: break;
    }
    if (found_) return true;
  }
  return false;
}

}  // namespace xsift::xml
