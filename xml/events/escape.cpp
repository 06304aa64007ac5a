#include "xml/events/escape.hpp"

#include "base/unicode.hpp"

namespace xsift::xml {
namespace {

std::string_view escape_of(char c, bool in_attribute) {
  switch (c) {
    case '&': return "&amp;";
    case '<': return "&lt;";
    case '>': return "&gt;";
    case '\r': return "&#13;";
    case '"': return in_attribute ? "&quot;" : "";
    case '\t': return in_attribute ? "&#9;" : "";
    case '\n': return in_attribute ? "&#10;" : "";
    default: return "";
  }
}

void append_escaped(std::string& out, std::string_view text, bool in_attribute) {
  std::size_t done = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const std::string_view escape = escape_of(text[i], in_attribute);
    const bool control = is_restricted_control(byte_of(text[i]));
    if (escape.empty() && !control) continue;
    out.append(text.substr(done, i - done)).append(escape);
    if (control) out.append("&#").append(std::to_string(byte_of(text[i]))).append(";");
    done = i + 1;
  }
  out.append(text.substr(done));
}

}  // namespace

void append_escaped_text(std::string& out, std::string_view text) { append_escaped(out, text, false); }

void append_escaped_attribute(std::string& out, std::string_view value) { append_escaped(out, value, true); }

void append_attribute(std::string& out, std::string_view name, std::string_view value) {
  append_escaped_attribute(out.append(" ").append(name).append("=\""), value);
  out += '"';
}

void append_declaration(std::string& out, std::string_view prefix, std::string_view uri) {
  append_attribute(out, std::string(prefix.empty() ? "xmlns" : "xmlns:").append(prefix), uri);
}

}  // namespace xsift::xml
